#include <nanobind/stl/vector.h>

#include "common/binding.hpp"
#include "punctual/steady.hpp"

namespace commutepool::punctual {
namespace {

using namespace nanobind::literals;

std::vector<Stakes> read_stakes(const Array<int, 2>& times, const Array<double, 2>& prices,
                                const Array<double>& aims) {
    require(times.shape(1) == 6 && prices.shape(0) == times.shape(0) && prices.shape(1) == 2 &&
                aims.size() == times.shape(0),
            "each trip needs six times, two prices and an aim");
    std::vector<Stakes> stakes;
    for (size_t trip = 0; trip < times.shape(0); ++trip) {
        const int* row = times.data() + 6 * trip;
        const double* price = prices.data() + 2 * trip;
        require(std::all_of(row, row + 6, [](int time) { return -kNoLeg <= time && time <= kNoLeg; }) &&
                    std::all_of(price, price + 2, [](double own) { return 0 <= own && own <= 1e11; }) &&
                    0 <= aims(trip) && aims(trip) <= 1,
                "a trip's stakes are out of range");
        stakes.push_back({row[0], row[1], row[2], row[3], row[4], row[5], price[0], aims(trip), price[1]});
    }
    return stakes;
}

void bind(nb::module_& module) {
    nb::class_<Steadied>(module, "Steadied")
        .def_ro("routes", &Steadied::routes)
        .def_ro("cautions", &Steadied::cautions)
        .def_ro("pickups_s", &Steadied::pickups);
    module.def(
        "steady",
        [](const search::Partners& partners, std::vector<search::Route> routes, std::vector<float> cautions,
           const Array<int, 2>& times, const Array<double, 2>& prices, const Array<double>& aims,
           const Array<Short, 2>& overruns, double recovery, double steepness, double move_price,
           int spare_vehicles, bool by_cost, bool changes_routes, int64_t iterations,
           double first_temperature, double last_temperature, uint64_t seed, const StopFlag& stop,
           double seconds) {
            const Sample sample{{overruns.data(), overruns.data() + overruns.size()},
                                overruns.shape(1),
                                recovery,
                                steepness,
                                move_price};
            return steady(partners, read_stakes(times, prices, aims), sample,
                          {std::move(routes), std::move(cautions), spare_vehicles, by_cost, changes_routes,
                           iterations, first_temperature, last_temperature, seed},
                          Deadline(stop, seconds));
        },
        "partners"_a, "routes"_a, "cautions"_a, nb::kw_only(), "times_s"_a, "prices_m"_a, "aims"_a,
        "overruns"_a, "recovery"_a, "steepness"_a, "move_price_m"_a, "spare_vehicles"_a, "by_cost"_a,
        "changes_routes"_a, "iterations"_a, "first_temperature"_a, "last_temperature"_a, "seed"_a, "stop"_a,
        "seconds"_a, nb::call_guard<nb::gil_scoped_release>());
    module.attr("WHOLE_OVERRUN") = kWholeOverrun;
    module.attr("NOT_HELD") = kNotHeld;
    module.attr("HOLDS") = kHolds;
}

const Submodule submodule("punctual", bind);

}  // namespace
}  // namespace commutepool::punctual
