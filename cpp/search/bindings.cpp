#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "common/binding.hpp"
#include "search/anneal.hpp"
#include "search/complete.hpp"
#include "search/dispatch.hpp"
#include "search/shorten_walks.hpp"
#include "search/splice.hpp"

namespace commutepool::search {
namespace {

using namespace nanobind::literals;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

void bind(nb::module_& module) {
    nb::class_<Partners>(module, "Partners")
        .def(nb::init<const Instance&, int>(), "instance"_a, "most"_a, nb::keep_alive<1, 2>(), WithoutGil())
        .def_static(
            "from_rows",
            [](const Instance& instance, const Array<int, 2>& rows) {
                return Partners(instance, values<int, 2>(rows), static_cast<int>(rows.shape(1)));
            },
            "instance"_a, "rows"_a, nb::keep_alive<0, 1>())
        .def(
            "rows",
            [](const Partners& partners, const Array<int>& trips, int width) {
                return to_numpy(partners.rows(values(trips), width));
            },
            "trips"_a, "width"_a);
    nb::class_<Schedule>(module, "Schedule")
        .def(nb::init<int64_t, double, double, double, double, double, double, double, double, double, bool,
                      uint64_t>(),
             nb::kw_only(), "iterations"_a, "first_temperature"_a, "last_temperature"_a, "lateness_price"_a,
             "least_lateness_price"_a, "most_lateness_price"_a, "waiting_price"_a, "waiting_price_rise"_a,
             "least_waiting_price"_a, "focus"_a, "stop_when_valid"_a, "seed"_a);
    nb::class_<Outcome>(module, "Outcome")
        .def_ro("best", &Outcome::best)
        .def_ro("last", &Outcome::last)
        .def_ro("waiting", &Outcome::waiting)
        .def_ro("lateness", &Outcome::lateness)
        .def_ro("iterations", &Outcome::iterations);
    module.def(
        "anneal",
        [](const Partners& partners, std::vector<Route> routes, std::vector<int> trips, int vehicles,
           int most_mini_routes, std::vector<int> seeds, std::vector<int> twins, bool by_cost,
           const Schedule& schedule, const StopFlag& stop, double seconds) {
            return anneal(partners,
                          {std::move(routes), std::move(trips), vehicles, most_mini_routes, std::move(seeds),
                           std::move(twins), by_cost},
                          schedule, Deadline(stop, seconds));
        },
        "partners"_a, "routes"_a, "trips"_a, "vehicles"_a, "most_mini_routes"_a, "seeds"_a, "twins"_a,
        "by_cost"_a, "schedule"_a, "stop"_a, "seconds"_a, WithoutGil());
    module.def("complete", complete, "partners"_a, "routes"_a, "trips"_a, "seed"_a, WithoutGil());
    nb::class_<Charge>(module, "Charge")
        .def_ro("gap", &Charge::gap)
        .def_ro("place", &Charge::place)
        .def_ro("seconds", &Charge::seconds);
    nb::class_<Duty>(module, "Duty")
        .def_ro("type", &Duty::type)
        .def_ro("distance_m", &Duty::distance)
        .def_ro("charges", &Duty::charges)
        .def_ro("is_valid", &Duty::is_valid);
    module.def("dispatch", dispatch, "instance"_a, "routes"_a, "by_cost"_a, "with_charges"_a, WithoutGil());
    module.def("servable_alone", servable_alone, "instance"_a, WithoutGil());
    module.def("shorten_walks", shorten_walks, "partners"_a, "routes"_a, "by_cost"_a, WithoutGil());
    module.def("cross", cross, "instance"_a, "one"_a, "other"_a, "fewest_vehicles"_a, WithoutGil());
    module.def("join", join, "instance"_a, "heads"_a, "tails"_a, WithoutGil());
}

const Submodule submodule("search", bind);

}  // namespace
}  // namespace commutepool::search
