#include "search/dispatch.hpp"

#include "search/complete.hpp"

namespace commutepool::search {

std::vector<Duty> dispatch(const Instance& instance, const std::vector<Route>& routes, bool by_cost,
                           bool with_charges) {
    Fleet fleet(instance, by_cost, kStrictPrices);
    load(fleet, routes, {});
    std::vector<Duty> duties;
    for (int vehicle = 0; vehicle < fleet.size(); ++vehicle) {
        const Fit& fit = fleet[vehicle].fit;
        const bool is_valid =
            fleet[vehicle].used() && fit.lateness == 0 && fleet.route(vehicle) == routes[vehicle];
        duties.push_back({fit.type, fit.distance, {}, is_valid});
        if (!is_valid || !with_charges) continue;
        fleet.evaluator().fit(fleet.chain_of(vehicle), fit.type);
        duties.back().charges = fleet.evaluator().charges();
    }
    return duties;
}

std::vector<bool> servable_alone(const Instance& instance) {
    CostEvaluator evaluator(instance, false, kStrictPrices);
    Chain chain(instance.legs);
    std::vector<bool> servable(instance.size());
    for (int option = 0; option < std::ssize(instance.trips); ++option) {
        const int number = instance.trip_of(option);
        if (servable[number] || option >= instance.options_end(number)) continue;
        const Trip& trip = instance.trips[option];
        const auto timing = time_mini_route(instance, &option, &option, 1);
        if (!timing) continue;
        const MiniRoute alone{trip.origin, trip.destination, *timing, 1, trip.seats, trip.needs};
        chain.clear().add(&alone, &alone + 1);
        for (int type = 0; type < std::ssize(instance.types) && !servable[number]; ++type) {
            servable[number] = instance.types[type].count > 0 && evaluator.fit(chain, type).lateness == 0;
        }
    }
    return servable;
}

}  // namespace commutepool::search
