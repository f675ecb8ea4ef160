#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cmath>

#include "carpool/carpool.hpp"
#include "common/binding.hpp"

namespace commutepool::carpool {
namespace {

using namespace nanobind::literals;

std::vector<Priced> price_all(const Instance& instance, const Legs& least, const std::vector<double>& prizes,
                              double per_meter, const std::vector<int>& drivers,
                              const std::vector<double>& below, int most, int64_t steps, const StopFlag& stop,
                              double seconds) {
    require(instance.capacity <= kMaxCapacity, "pricing is for at most 8 seats");
    require(least.size() == instance.legs.size(), "the least legs must have the instance's places");
    require(std::ssize(prizes) == instance.size() &&
                std::ranges::all_of(prizes, [](double prize) { return std::isfinite(prize); }),
            "each trip needs a finite prize");
    require(std::ranges::all_of(drivers, [&](int trip) { return instance.has_trip(trip); }), "no such trip");
    require(below.size() == drivers.size(), "each driver needs a limit");
    require(std::isfinite(per_meter) && per_meter >= 0 && most > 0 && steps > 0, "a limit is out of range");
    const Deadline deadline(stop, seconds);
    const Prices prices{prizes, per_meter};
    std::vector<Priced> priced;
    for (size_t at = 0; at < drivers.size(); ++at)
        priced.push_back(price(instance, least, prices, drivers[at], below[at], most, steps, deadline));
    return priced;
}

std::vector<Stops> anneal_for(const Instance& instance, const std::vector<int>& other_trip,
                              const std::vector<Stops>& start, bool fewest_cars, int64_t iterations,
                              uint64_t seed, const StopFlag& stop, double seconds) {
    return anneal(instance, other_trip, start, fewest_cars, iterations, seed, Deadline(stop, seconds));
}

std::vector<Stops> remove_cars_for(const Instance& instance, const std::vector<int>& other_trip,
                                   const std::vector<Stops>& start, int enough, int64_t iterations,
                                   uint64_t seed, const StopFlag& stop, double seconds) {
    return remove_cars(instance, other_trip, start, enough, iterations, seed, Deadline(stop, seconds));
}

const Submodule submodule("carpool", [](nb::module_& module) {
    nb::class_<PricedPath>(module, "PricedPath")
        .def_ro("stops", &PricedPath::stops)
        .def_ro("distance_m", &PricedPath::distance)
        .def_ro("reduced_cost", &PricedPath::reduced_cost);
    nb::class_<Priced>(module, "Priced").def_ro("paths", &Priced::paths).def_ro("floor", &Priced::floor);
    module.def("price", price_all, "instance"_a, "least"_a, "prizes"_a, "per_meter"_a, "drivers"_a, "below"_a,
               "most"_a, "steps"_a, "stop"_a, "seconds"_a, nb::call_guard<nb::gil_scoped_release>());
    module.def("anneal", anneal_for, "instance"_a, "other_trip"_a, "start"_a, "fewest_cars"_a, "iterations"_a,
               "seed"_a, "stop"_a, "seconds"_a, nb::call_guard<nb::gil_scoped_release>());
    module.def("remove_cars", remove_cars_for, "instance"_a, "other_trip"_a, "start"_a, "enough"_a,
               "iterations"_a, "seed"_a, "stop"_a, "seconds"_a, nb::call_guard<nb::gil_scoped_release>());
});

}  // namespace
}  // namespace commutepool::carpool
