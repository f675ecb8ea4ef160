#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cmath>

#include "common/binding.hpp"
#include "ctspav/set_labels.hpp"

namespace commutepool::ctspav {
namespace {

using namespace nanobind::literals;

constexpr double kLargestCost = 1e100;  // so that no sum of costs overflows

std::vector<Priced> price(const Instance& instance, const Legs& least, const Array<double, 2>& matrix,
                          const std::vector<int>& sources, double below, int width, const StopFlag& stop,
                          double seconds, double source_seconds) {
    const size_t nodes = 2 * instance.trips.size() + 1;
    require(matrix.shape(0) == nodes && matrix.shape(1) == nodes,
            "costs need a row for each stop, and one more");
    const EdgeCosts costs{values<double, 2>(matrix), 2 * instance.size()};
    const auto is_cost = [](double cost) {
        return std::abs(cost) < kLargestCost || (std::isinf(cost) && cost > 0);
    };
    require(std::ranges::all_of(costs.matrix, is_cost), "costs must be numbers, or infinity for no edge");
    require(is_cost(below), "the limit must be a cost");
    require(instance.capacity <= kMaxCapacity, "pricing is for at most 8 seats");
    require(least.size() == instance.legs.size(), "the least legs must have the instance's places");
    require(std::ranges::all_of(sources, [&](int trip) { return instance.has_trip(trip); }), "no such trip");
    require(width > 0, "there must be room for a label");
    const Deadline deadline(stop, seconds);
    std::vector<Priced> priced;
    for (const int source : sources) {
        const Deadline own(stop, std::min(source_seconds, seconds - deadline.elapsed()));
        priced.push_back(set_labels(instance, least, costs, source, below, width, own));
    }
    return priced;
}

const Submodule submodule("ctspav", [](nb::module_& module) {
    nb::class_<Priced>(module, "Priced")
        .def_ro("routes", &Priced::routes)
        .def_ro("least", &Priced::least)
        .def_ro("exact", &Priced::exact);
    module.def("price", price, "instance"_a, "least"_a, "costs"_a, "sources"_a, "below"_a, "width"_a,
               "stop"_a, "seconds"_a, "source_seconds"_a = INFINITY,
               nb::call_guard<nb::gil_scoped_release>());
});

}  // namespace
}  // namespace commutepool::ctspav
