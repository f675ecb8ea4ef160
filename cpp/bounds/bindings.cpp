#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <tuple>

#include "bounds/price_arcs.hpp"
#include "bounds/price_routes.hpp"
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

auto best_arcs(const MiniRoutes& table, const Array<double>& prizes, const Array<int, 2>& cuts,
               const Array<double>& penalties, const Array<int>& node_place, const Array<int>& node_time,
               const Array<double>& ahead, double launch, int per_trip) {
    const nb::gil_scoped_release release;
    const ArcDuals duals(table.instance(), values(prizes), values<int, 2>(cuts), values(penalties));
    PricedArcs priced =
        price_arcs(table, duals, {values(node_place), values(node_time), values(ahead), launch}, per_trip);
    return std::tuple(priced.shortfall, std::move(priced.tails), std::move(priced.stops));
}

const Submodule submodule("bounds", [](nb::module_& module) {
    module.attr("MAX_ROUTE_TRIPS") = TripSet::kSize;
    module.attr("MAX_ROUTE_CUTS") = RouteDuals::Cuts::kSize;
    module.attr("MAX_ARC_CUTS") = ArcDuals::Cuts::kSize;
    nb::class_<MiniRoutes>(module, "MiniRoutes")
        .def(nb::init<const Instance&, const Instance*>(), "relaxed"_a, "exact"_a.none() = nb::none())
        .def("__len__", [](const MiniRoutes& table) { return table.routes().size(); })
        .def("add", add_trip, "trip"_a, "max_steps"_a, "max_routes"_a, "stop"_a, "seconds"_a)
        .def("price_routes", best_routes, "prizes"_a, "cuts"_a, "penalties"_a, "threshold"_a, "exact"_a,
             "max_labels"_a, "stop"_a, "seconds"_a)
        .def("price_arcs", best_arcs, "prizes"_a, "cuts"_a, "penalties"_a, "node_place"_a, "node_time_s"_a,
             "ahead_m"_a, "launch_m"_a, "per_trip"_a);
});

}  // namespace
}  // namespace commutepool::bounds
