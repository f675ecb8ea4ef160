#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "common/binding.hpp"
#include "level/level.hpp"

namespace commutepool::level {
namespace {

using namespace nanobind::literals;

template <class Pair>
std::vector<Pair> pairs(const Array<int, 2>& table) {
    require(table.shape(1) == 2, "a table must have two columns");
    std::vector<Pair> rows;
    for (size_t row = 0; row < table.shape(0); ++row) rows.push_back({table(row, 0), table(row, 1)});
    return rows;
}

// Of each mini route: the latest start, the duration and the earliest finish.
auto timings(const Instance& instance, const std::vector<Route>& mini_routes) {
    std::vector<int> times;
    search::Order order;
    for (const Route& route : mini_routes) {
        const Timing timing = read_mini_route(instance, route, order, [](int) { return false; });
        times.insert(times.end(), {timing.latest_start, timing.duration, timing.earliest_finish});
    }
    return to_numpy(std::move(times));
}

// Narrows the pickup window of each trip's first option after the door.
void hold_first_options(Instance& instance, const Array<int>& trips, const Array<int>& earliest,
                        const Array<int>& latest) {
    require(earliest.size() == trips.size() && latest.size() == trips.size(), "each trip needs a window");
    for (size_t at = 0; at < trips.size(); ++at) {
        require(instance.has_trip(trips(at)) && instance.options_end(trips(at)) > trips(at) + instance.size(),
                "no such option");
        Trip& option = instance.trips[trips(at) + instance.size()];
        require(option.earliest_pickup <= earliest(at) && earliest(at) <= latest(at) &&
                    latest(at) <= option.latest_pickup,
                "a window may only be narrowed");
        option.earliest_pickup = earliest(at);
        option.latest_pickup = latest(at);
    }
}

void bind(nb::module_& module) {
    module.def("hold_first_options", hold_first_options, "instance"_a, "trips"_a, "earliest_s"_a,
               "latest_s"_a);
    module.def("timings", timings, "instance"_a, "mini_routes"_a);
    module.attr("STEP_S") = kStep;
    module.attr("WHOLE_PEAK") = kWholePeak;
    nb::class_<Leveling>(module, "Leveling")
        .def(nb::init<int64_t, double, double, double, double, double, double, uint64_t>(), nb::kw_only(),
             "iterations"_a, "first_temperature"_a, "last_temperature"_a, "meter_price"_a,
             "meters_per_second"_a, "off_peak_effort"_a, "fine"_a, "seed"_a);
    module.def(
        "level",
        [](const search::Partners& partners, const std::vector<Route>& mini_routes,
           const Array<int, 2>& spans, const Array<int, 2>& approach, const Array<int, 2>& onward,
           int first_s, const Array<double>& load, const Array<double>& pressure, double pieces,
           const Leveling& leveling, const StopFlag& stop, double seconds) {
            require(std::abs(first_s) < kForever && 1 <= pieces && pieces < 1e6, "a number is out of range");
            LoadPrices prices(first_s, values(load), values(pressure), pieces);
            Leveled leveled;
            {
                const nb::gil_scoped_release released;
                const Deadline deadline(stop, seconds);
                leveled = level(partners, mini_routes, pairs<Span>(spans),
                                {pairs<Leg>(approach), pairs<Leg>(onward)}, prices, leveling, deadline);
            }
            std::vector<int> times;
            for (const Span span : leveled.spans) times.insert(times.end(), {span.begin, span.end});
            return std::tuple(std::move(leveled.mini_routes), to_numpy(std::move(times)),
                              to_numpy(prices.pressure()), leveled.iterations);
        },
        "partners"_a, "mini_routes"_a, "spans"_a, "approach"_a, "onward"_a, "first_s"_a, "load"_a,
        "pressure"_a, "pieces"_a, "leveling"_a, "stop"_a, "seconds"_a);
}

const Submodule submodule("level", bind);

}  // namespace
}  // namespace commutepool::level
