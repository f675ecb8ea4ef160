// commutepool._core.darp
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cmath>

#include "common/binding.hpp"
#include "common/require.hpp"
#include "darp/labeling.hpp"
#include "darp/route_search.hpp"

namespace commutepool::darp {
namespace {

using namespace nanobind::literals;

template <class Value, size_t Dimensions>
std::vector<Value> checked_copy(const Array<Value, Dimensions>& array, size_t size, double least) {
    for (size_t axis = 0; axis < Dimensions; ++axis)
        require(array.shape(axis) == size, "an array has the wrong size");
    std::vector<Value> copy(array.data(), array.data() + array.size());
    require(std::ranges::all_of(copy, [&](Value value) { return least <= value && value <= 1e12; }),
            "a number is out of range");
    return copy;
}

void make_network(Network* self, const Array<double>& earliest, const Array<double>& latest,
                  const Array<double, 2>& step, const Array<double, 2>& least_step,
                  const Array<double, 2>& distance, const Array<double>& longest_ride,
                  const Array<int>& seats, const Array<int>& group, int capacity) {
    const size_t trips = seats.size(), stops = 2 * trips;
    require(trips >= 1, "the vehicle's own trip is missing");
    require(0 <= capacity && capacity <= 1'000'000, "capacity must be from 0 to a million");
    Network network{checked_copy<double, 1>(earliest, stops, -1e12),
                    checked_copy<double, 1>(latest, stops, -1e12),
                    {stops, checked_copy<double, 2>(step, stops, 0)},
                    {stops, checked_copy<double, 2>(least_step, stops, 0)},
                    {stops, checked_copy<double, 2>(distance, stops, 0)},
                    checked_copy<double, 1>(longest_ride, trips, 0),
                    checked_copy<int, 1>(seats, trips, 0),
                    checked_copy<int, 1>(group, trips, 0),
                    capacity};
    require(std::ranges::max(network.seats) <= capacity, "a trip's seats must fit in a vehicle");
    new (self) Network(std::move(network));
}

void require_paired(const Network& network, const std::vector<Route>& routes) {
    std::vector<int> visits(network.trips());
    for (const Route& route : routes) {
        int aboard = 0;
        for (const int stop : route) {
            require(0 <= stop && stop < network.start(), "no such stop");
            require(visits[stop / 2]++ == stop % 2,
                    "a trip must be picked up once, and then dropped off once");
            aboard += stop % 2 ? -1 : 1;
        }
        require(aboard == 0, "a route must drop off every trip that it picks up");
    }
}

std::optional<std::vector<double>> schedule(const Network& network, const Route& route) {
    require_paired(network, {route});
    Scheduler scheduler(network);
    if (!scheduler.fits(route)) return std::nullopt;
    return std::vector<double>(scheduler.times().begin() + 1, scheduler.times().end() - 1);
}

Priced checked_price(const Network& network, const Array<double>& duals, double distance_weight,
                     double threshold, const Array<bool, 2>& edges, const Array<bool>& once, bool metric,
                     size_t width, size_t max_labels, const StopFlag& stop, double seconds,
                     bool undominated) {
    const size_t trips = network.trips(), stops = network.step.size;
    const std::vector<double> checked_duals = checked_copy<double, 1>(duals, trips, -1e12);
    require(once.size() == trips && edges.shape(0) == stops && edges.shape(1) == stops,
            "an array has the wrong size");
    require(0 <= distance_weight && distance_weight <= 1, "the weight of distance must be from 0 to 1");
    require(max_labels <= 100'000'000, "too many labels");
    const nb::gil_scoped_release released;
    return price(network,
                 {checked_duals, distance_weight, threshold, values<bool, 2>(edges), values(once), metric,
                  width, max_labels, undominated},
                 Deadline(stop, seconds));
}

Searched checked_search(const Network& network, const std::vector<Route>& routes, double heat,
                        std::optional<int64_t> iterations, uint64_t seed, const StopFlag& stop,
                        double seconds) {
    require_paired(network, routes);
    require(0 <= heat && heat <= 100, "the heat must be from 0 to 100");
    require(iterations || std::isfinite(seconds), "the search needs iterations or a time limit");
    Scheduler scheduler(network);
    for (const Route& route : routes)
        require(scheduler.fits(route), "the search must start from valid routes");
    const nb::gil_scoped_release released;
    return search_routes(network, routes, heat, iterations, seed, Deadline(stop, seconds));
}

const Submodule submodule("darp", [](nb::module_& module) {
    nb::class_<Priced>(module, "Priced")
        .def_ro("routes", &Priced::routes)
        .def_ro("least", &Priced::least)
        .def_ro("finished", &Priced::finished)
        .def_ro("exact", &Priced::exact)
        .def_ro("labels", &Priced::labels);
    nb::class_<Searched>(module, "Searched").def_ro("best", &Searched::best).def_ro("pool", &Searched::pool);
    nb::class_<Network>(module, "Network")
        .def("__init__", make_network, "earliest"_a, "latest"_a, "step"_a, "least_step"_a, "distance"_a,
             "longest_ride"_a, "seats"_a, "group"_a, "capacity"_a)
        .def("schedule", schedule, "route"_a)
        .def("price", checked_price, "duals"_a, "distance_weight"_a, "threshold"_a, "edges"_a, "once"_a,
             "metric"_a, "width"_a, "max_labels"_a, "stop"_a, "seconds"_a, "undominated"_a = false)
        .def("search", checked_search, "routes"_a, "heat"_a, "iterations"_a.none(), "seed"_a, "stop"_a,
             "seconds"_a);
});

}  // namespace
}  // namespace commutepool::darp
