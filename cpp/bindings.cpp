// commutepool._core: the types that all solvers share, then each solver's submodule.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "common/binding.hpp"
#include "common/deadline.hpp"
#include "common/timing.hpp"

using namespace commutepool;
using namespace nanobind::literals;

namespace {

Legs dense_legs(const Array<int, 2>& time, const Array<int, 2>& distance) {
    require(time.shape(0) == time.shape(1) && distance.shape(0) == distance.shape(1),
            "matrices must be square");
    return Legs::dense(static_cast<int>(time.shape(0)), values<int, 2>(time), values<int, 2>(distance));
}

Legs sparse_legs(int size, const Array<int64_t>& keys, const Array<int>& time, const Array<int>& distance) {
    return Legs::sparse(size, values(keys), values(time), values(distance));
}

void make_instance(Instance* self, const Array<int, 2>& table, const Legs& legs, int depot, int capacity,
                   int stop_time) {
    require(table.shape(1) == 9 || table.shape(1) == 10, "the table of trips must have nine columns or ten");
    std::vector<Trip> trips;
    for (size_t trip = 0; trip < table.shape(0); ++trip) {
        const int* row = table.data() + table.shape(1) * trip;
        trips.push_back({row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8]});
        if (table.shape(1) == 10) trips.back().needs = row[9];
    }
    new (self) Instance(std::move(trips), legs, depot, capacity, stop_time);
}

void set_meeting_points(Instance& instance, const Array<int, 2>& places) {
    instance.set_meeting_points(values<int, 2>(places), static_cast<int>(places.shape(1)));
}

Instance by_time(Instance instance, int meters_per_second) {
    instance.legs = instance.legs.by_time(meters_per_second);
    return instance;
}

std::optional<Timing> checked_timing(const Instance& instance, const std::vector<int>& pickups,
                                     const std::vector<int>& dropoffs) {
    require(!pickups.empty() && pickups.size() <= kMaxSeats, "a mini route has 1 to 80 trips");
    require(std::ranges::all_of(pickups, [&](int trip) { return instance.has_trip(trip); }), "no such trip");
    require(std::ranges::is_permutation(pickups, dropoffs), "drop-offs must be the pickups in some order");
    return time_mini_route(instance, pickups.data(), dropoffs.data(), static_cast<int>(pickups.size()));
}

}  // namespace

NB_MODULE(_core, module) {
    nb::set_leak_warnings(false);  // A second Ctrl-C exits while threads still hold their objects.
    nb::class_<StopFlag>(module, "StopFlag")
        .def(nb::init<std::shared_ptr<StopFlag>>(), "parent"_a.none() = nb::none())
        .def("set", &StopFlag::set)
        .def("is_set", &StopFlag::is_set);
    nb::class_<Legs>(module, "Legs")
        .def_static("dense", dense_legs, "time_s"_a, "distance_m"_a)
        .def_static("sparse", sparse_legs, "size"_a, "keys"_a, "time_s"_a, "distance_m"_a);
    nb::class_<Timing>(module, "Timing")
        .def_ro("latest_start", &Timing::latest_start)
        .def_ro("duration", &Timing::duration)
        .def_ro("earliest_finish", &Timing::earliest_finish)
        .def_ro("distance", &Timing::distance);
    nb::class_<VehicleType>(module, "VehicleType")
        .def(nb::init<int, int, int, double, double, int, int, int, int, int, double, std::vector<int>>(),
             nb::kw_only(), "seats"_a, "count"_a, "depot"_a, "cost_per_day"_a, "cost_per_km"_a, "from_s"_a,
             "to_s"_a, "max_s"_a, "features"_a, "range_m"_a, "charge_m_per_s"_a, "chargers"_a);
    nb::class_<Instance>(module, "Instance")
        .def("__init__", make_instance, "trips"_a, "legs"_a, "depot"_a, "capacity"_a, "stop_time"_a)
        .def("set_types", &Instance::set_types, "types"_a)
        .def("set_meeting_points", set_meeting_points, "places"_a)
        .def("by_time", by_time, "meters_per_second"_a)
        .def("time_mini_route", checked_timing, "pickups"_a, "dropoffs"_a);

    for (const Submodule* submodule : Submodule::all()) {
        nb::module_ made = module.def_submodule(submodule->name);
        submodule->bind(made);
    }
}
