#include "search/complete.hpp"

#include <algorithm>

#include "search/inserter.hpp"

namespace commutepool::search {

std::vector<int> load(Fleet& fleet, const std::vector<Route>& routes, std::vector<int> trips) {
    const Instance& instance = fleet.instance();
    for (const Route& route : routes) {
        for (const int stop : route) trips.push_back(stop >> 1);
    }
    std::ranges::sort(trips);
    trips.erase(std::unique(trips.begin(), trips.end()), trips.end());
    for (const int trip : trips) {
        require(instance.has_trip(trip), "no such trip");
        require(time_mini_route(instance, &trip, &trip, 1).has_value(), "a trip cannot be served even alone");
    }
    std::ranges::stable_sort(trips, {}, [&](int trip) { return instance.trips[trip].latest_pickup; });
    for (const Route& route : routes) {
        fleet.load(fleet.add_vehicle(), route);
        fleet.commit();
    }
    return trips;
}

std::vector<Route> complete(const Partners& partners, const std::vector<Route>& routes,
                            const std::vector<int>& trips, uint64_t seed) {
    Fleet fleet(partners.instance());
    Random random(seed);
    Inserter inserter(partners, fleet, random);
    const std::vector<int> all_trips = load(fleet, routes, trips);
    std::vector<int> removed;
    for (int vehicle = 0; vehicle < fleet.size(); ++vehicle) {
        while (fleet[vehicle].lateness() > 0)
            fleet.remove_run({vehicle, fleet[vehicle].late_run(0)}, removed);
        fleet.commit();
    }
    // One second of lateness costs more than the limit, and no distance does.
    const Prices prices{10 * Cost{kNoLeg}, 100 * Cost{kNoLeg}};
    for (const int trip : all_trips) {
        if (fleet.carries(trip)) continue;
        if (!inserter.insert(trip, prices, 50 * Cost{kNoLeg}, kWideSample, false)) {
            fleet.load(fleet.add_vehicle(), {2 * trip, 2 * trip + 1});
        }
        fleet.commit();
    }
    return fleet.routes();
}

}  // namespace commutepool::search
