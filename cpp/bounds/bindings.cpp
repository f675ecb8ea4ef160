#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <tuple>

#include "bounds/descend.hpp"
#include "bounds/label_arcs.hpp"
#include "bounds/price_arcs.hpp"
#include "bounds/price_routes.hpp"
#include "bounds/rounding_cuts.hpp"
#include "common/binding.hpp"

namespace commutepool::bounds {
namespace {

using namespace nanobind::literals;

bool add_trip(MiniRoutes& table, int trip, int64_t max_steps, size_t max_routes, const StopFlag& stop,
              double seconds) {
    const nb::gil_scoped_release release;
    return table.add(trip, max_steps, max_routes, Deadline(stop, seconds));
}

auto best_routes(const MiniRoutes& table, const Array<double>& prizes, const Array<int, 2>& cuts,
                 const Array<double>& penalties, double threshold, bool exact, size_t max_labels,
                 const StopFlag& stop, double seconds) {
    const nb::gil_scoped_release release;
    const RouteDuals duals(table.instance(), values(prizes), values<int, 2>(cuts), values(penalties));
    PricedRoutes priced = price_routes(table, duals, threshold, exact, max_labels, Deadline(stop, seconds));
    return std::tuple(priced.found, priced.ceiling, std::move(priced.routes));
}

auto to_python(PricedArcs priced) {
    return std::tuple(to_numpy(std::move(priced.shares)), to_numpy(std::move(priced.proved)),
                      to_numpy(std::move(priced.numbers)), std::move(priced.stops));
}

auto listed_arcs(const MiniRoutes& table, const Array<double>& prizes, const Array<int>& node_place,
                 const Array<int>& node_time, const Array<double>& ahead, double launch, double per_meter,
                 int seats, const Array<uint8_t, 2>& weights, const Array<double>& penalties, int per_trip) {
    return to_python([&] {
        const nb::gil_scoped_release release;
        const Network network(table.instance(),
                              {values(node_place), values(node_time), values(ahead), launch}, per_meter,
                              seats);
        return price_arcs(table, {values(prizes), values<uint8_t, 2>(weights), values(penalties)}, network,
                          per_trip);
    }());
}

auto labeled_arcs(Riders& riders, const Array<double>& prizes, const Array<int>& node_place,
                  const Array<int>& node_time, const Array<double>& ahead, double launch, double per_meter,
                  int seats, int breadth, int64_t max_labels, const StopFlag& stop, double seconds) {
    return to_python([&] {
        const nb::gil_scoped_release release;
        const Network network(riders.instance, {values(node_place), values(node_time), values(ahead), launch},
                              per_meter, seats);
        return label_arcs(riders, values(prizes), network, breadth, max_labels, Deadline(stop, seconds));
    }());
}

auto rounding_cuts(int trips, const std::vector<std::vector<int>>& parties, const Array<double>& used,
                   int most, uint64_t seed) {
    std::vector<uint8_t> weights;
    {
        const nb::gil_scoped_release release;
        weights = find_rounding_cuts(trips, parties, values(used), most, seed);
    }
    return to_numpy(std::move(weights));
}

auto descended(const Array<double>& costs, const Array<int, 2>& parties, const Array<int, 2>& ranges,
               const Array<uint8_t, 2>& weights, const Array<double>& least, const Array<double>& floor,
               const Array<double>& center, const Array<double>& pull, const Array<double>& flow, int steps,
               int sweeps, uint64_t seed) {
    Descent found = [&] {
        const nb::gil_scoped_release release;
        return descend({static_cast<int>(weights.shape(0)), values(costs), values<int, 2>(parties),
                        values<int, 2>(ranges), values<uint8_t, 2>(weights)},
                       {values(least), values(floor), values(center), values(pull)}, values(flow), steps,
                       sweeps, seed);
    }();
    return std::tuple(to_numpy(std::move(found.flow)), to_numpy(std::move(found.reduced_costs)),
                      to_numpy(std::move(found.duals)));
}

const Submodule submodule("bounds", [](nb::module_& module) {
    module.attr("MAX_ROUTE_TRIPS") = TripSet::kSize;
    module.attr("MAX_ROUTE_CUTS") = RouteDuals::Cuts::kSize;
    module.attr("WHOLE") = kWhole;
    module.def("find_rounding_cuts", rounding_cuts, "trips"_a, "parties"_a, "values"_a, "most"_a, "seed"_a);
    module.def("descend", descended, "costs"_a, "parties"_a, "ranges"_a, "weights"_a, "least"_a, "floor"_a,
               "center"_a, "pull"_a, "flow"_a, "steps"_a, "sweeps"_a, "seed"_a);
    nb::class_<MiniRoutes>(module, "MiniRoutes")
        .def(nb::init<const Instance&, const Instance*, bool>(), "relaxed"_a, "exact"_a.none() = nb::none(),
             "by_distance"_a = false)
        .def("__len__", [](const MiniRoutes& table) { return table.routes().size(); })
        .def("add", add_trip, "trip"_a, "max_steps"_a, "max_routes"_a, "stop"_a, "seconds"_a)
        .def("price_routes", best_routes, "prizes"_a, "cuts"_a, "penalties"_a, "threshold"_a, "exact"_a,
             "max_labels"_a, "stop"_a, "seconds"_a)
        .def("price_arcs", listed_arcs, "prizes"_a, "node_place"_a, "node_time_s"_a, "ahead"_a, "launch"_a,
             "per_m"_a, "seats"_a, "weights"_a, "penalties"_a, "per_trip"_a);
    nb::class_<Riders>(module, "Riders")
        .def(nb::init<const Instance&, int>(), "relaxed"_a, "most_roots"_a)
        .def("__len__", [](const Riders& riders) { return riders.roots.size(); })
        .def("label_arcs", labeled_arcs, "prizes"_a, "node_place"_a, "node_time_s"_a, "ahead"_a, "launch"_a,
             "per_m"_a, "seats"_a, "breadth"_a, "max_labels"_a, "stop"_a, "seconds"_a);
});

}  // namespace
}  // namespace commutepool::bounds
