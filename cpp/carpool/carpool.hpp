// In a carpool, a mini route starts with its driver's pickup and ends with its driver's drop-off.
#pragma once

#include <vector>

#include "common/deadline.hpp"
#include "common/instance.hpp"

namespace commutepool::carpool {

// Numbered as in a Route.
using Stops = std::vector<int>;

// A mini route's reduced cost is `per_meter` times its distance, less the prizes of its passengers.
struct Prices {
    std::vector<double> prizes;
    double per_meter;
};

struct PricedPath {
    Stops stops;
    int distance;
    double reduced_cost;
};

// `paths` has one cheapest order for each of some sets of passengers, the cheapest set first. Every mini
// route costs at least `floor`, or else at least as much as the listed one with its passengers.
struct Priced {
    std::vector<PricedPath> paths;
    double floor;
};

// The `most` cheapest mini routes of one driver that cost under `below`, from at most `steps` steps of
// search.
Priced price(const Instance& instance, const Legs& least, const Prices& prices, int driver, double below,
             int most, int64_t steps, const Deadline& deadline);

// Improves the mini routes of a valid plan by ruin and recreate. `other_trip` is the other trip of each
// trip's commuter, or -1 if they cannot drive. More trips served come before all else.
std::vector<Stops> anneal(const Instance& instance, const std::vector<int>& other_trip,
                          const std::vector<Stops>& start, bool fewest_cars, int64_t iterations,
                          uint64_t seed, const Deadline& deadline);

// Looks for a valid plan with fewer cars that serves the same trips, and stops at `enough` cars.
std::vector<Stops> remove_cars(const Instance& instance, const std::vector<int>& other_trip,
                               const std::vector<Stops>& start, int enough, int64_t iterations, uint64_t seed,
                               const Deadline& deadline);

}  // namespace commutepool::carpool
