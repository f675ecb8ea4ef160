#include "search/complete.hpp"

#include <algorithm>

#include "search/inserter.hpp"

namespace commutepool::search {
namespace {

constexpr int kFirstSample = 128;  // More vehicles are looked at only to avoid adding one.

// From the door or, where that is beyond every type's hours or range, from the nearest meeting point.
void give_own_vehicle(Fleet& fleet, int trip) {
    const Instance& instance = fleet.instance();
    const int vehicle = fleet.add_vehicle();
    std::vector<int> removed;
    for (int option = trip; option < instance.options_end(trip); option += instance.size()) {
        if (!time_mini_route(instance, &option, &option, 1)) continue;
        fleet.open(option, {vehicle, 1});
        if (fleet.lateness() == 0) break;
        fleet.remove_trip(trip, removed);
    }
    require(fleet.carries(trip), "a trip cannot be served even alone");
}

}  // namespace

std::vector<int> load(Fleet& fleet, const std::vector<Route>& routes, std::vector<int> trips) {
    const Instance& instance = fleet.instance();
    for (const Route& route : routes) {
        for (const int stop : route) {
            require(instance.has_stop(stop), "no such trip");
            trips.push_back(instance.trip_of(instance.option_of(stop)));
        }
    }
    std::ranges::sort(trips);
    trips.erase(std::unique(trips.begin(), trips.end()), trips.end());
    for (const int trip : trips) {
        require(instance.has_trip(trip), "no such trip");
        require(time_mini_route(instance, &trip, &trip, 1).has_value(), "a trip cannot be served even alone");
    }
    std::ranges::stable_sort(trips, {}, [&](int trip) { return instance.trips[trip].latest_pickup; });
    fleet.load(routes);
    return trips;
}

std::vector<Route> complete(const Partners& partners, const std::vector<Route>& routes,
                            const std::vector<int>& trips, uint64_t seed) {
    Fleet fleet(partners.instance(), false, kStrictPrices);
    Random random(seed);
    Inserter inserter(partners, fleet, random);
    const std::vector<int> all_trips = load(fleet, routes, trips);
    std::vector<int> removed;
    for (int vehicle = 0; vehicle < fleet.size(); ++vehicle) {
        while (fleet[vehicle].fit.lateness > 0)
            fleet.remove_mini({vehicle, fleet.late_mini(vehicle, 0)}, removed);
        fleet.commit();
    }
    for (const int trip : all_trips) {
        if (fleet.carries(trip)) continue;
        const bool fits_soon =
            fleet.size() > kFirstSample && inserter.insert(trip, kStrictPrices.vehicle, kFirstSample, false);
        if (!fits_soon && !inserter.insert(trip, kStrictPrices.overbooking / 2, kWideSample, false)) {
            give_own_vehicle(fleet, trip);
        }
        fleet.commit();
    }
    require(fleet.lateness() == 0, "a trip cannot be served even alone");
    return fleet.routes();
}

}  // namespace commutepool::search
