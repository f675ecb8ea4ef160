// A ride is a mini route that starts with its driver's pickup and ends with its driver's drop-off.
#pragma once

#include <vector>

#include "common/deadline.hpp"
#include "common/instance.hpp"

namespace commutepool::carpool {

// Numbered as in a Route.
using Stops = std::vector<int>;

// A ride's reduced cost is `per_meter` times its distance, less the prizes of its passengers.
struct Prices {
    std::vector<double> prizes;
    double per_meter;
};

struct PricedRide {
    Stops stops;
    int distance;
    double reduced_cost;
};

// `rides` has one cheapest order for each of some sets of passengers, the cheapest set first. Every ride
// costs at least `floor`, or else at least as much as the listed one with its passengers.
struct Priced {
    std::vector<PricedRide> rides;
    double floor;
};

// The `most` cheapest rides of one driver that cost under `below`, from at most `steps` steps of search.
Priced price_rides(const Instance& instance, const Legs& least, const Prices& prices, int driver,
                   double below, int most, int64_t steps, const Deadline& deadline);

// Improves the rides of a valid plan by ruin and recreate. `partner` is the other trip of each trip's
// commuter, or -1 if they cannot drive. More trips served come before all else.
std::vector<Stops> anneal(const Instance& instance, const std::vector<int>& partner,
                          const std::vector<Stops>& start, bool fewest_cars, int64_t iterations,
                          uint64_t seed, const Deadline& deadline);

// Looks for a valid plan with fewer cars that serves the same trips, and stops at `enough` cars.
std::vector<Stops> remove_cars(const Instance& instance, const std::vector<int>& partner,
                               const std::vector<Stops>& start, int enough, int64_t iterations, uint64_t seed,
                               const Deadline& deadline);

}  // namespace commutepool::carpool
