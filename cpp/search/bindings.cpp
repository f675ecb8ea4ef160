#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "common/binding.hpp"
#include "search/anneal.hpp"

namespace commutepool::search {
namespace {

using namespace nanobind::literals;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

void bind(nb::module_& module) {
    nb::class_<Partners>(module, "Partners")
        .def(nb::init<const Instance&, int>(), "instance"_a, "most"_a, nb::keep_alive<1, 2>(), WithoutGil());
    nb::class_<Schedule>(module, "Schedule")
        .def(
            nb::init<int64_t, double, double, double, double, double, int64_t, int, double, bool, uint64_t>(),
            nb::kw_only(), "iterations"_a, "first_temperature"_a, "last_temperature"_a, "lateness_price"_a,
            "least_lateness_price"_a, "most_lateness_price"_a, "vehicle_price"_a, "vehicles"_a, "focus"_a,
            "stop_when_valid"_a, "seed"_a);
    nb::class_<Outcome>(module, "Outcome")
        .def_ro("best", &Outcome::best)
        .def_ro("last", &Outcome::last)
        .def_ro("lateness", &Outcome::lateness)
        .def_ro("lateness_price", &Outcome::lateness_price)
        .def_ro("iterations", &Outcome::iterations);
    module.def(
        "anneal",
        [](const Partners& partners, const std::vector<Route>& routes, const std::vector<int>& trips,
           const std::vector<int>& seeds, const Schedule& schedule, const StopFlag& stop, double seconds) {
            return anneal(partners, routes, trips, seeds, schedule, Deadline(stop, seconds));
        },
        "partners"_a, "routes"_a, "trips"_a, "seeds"_a, "schedule"_a, "stop"_a, "seconds"_a, WithoutGil());
    module.def("complete", complete, "partners"_a, "routes"_a, "trips"_a, "seed"_a, WithoutGil());
}

const Submodule submodule("search", bind);

}  // namespace
}  // namespace commutepool::search
