// Ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe (2020).
#pragma once

#include <optional>

#include "common/deadline.hpp"
#include "search/fleet.hpp"
#include "search/partners.hpp"

namespace commutepool::search {

// Costs and temperatures are in meters.
struct Schedule {
    int64_t iterations;
    double first_temperature;
    double last_temperature;
    // The price of a second of lateness starts at the first. It rises while the plan is late and falls
    // while it is valid, between the least and the most.
    double lateness_price;
    double least_lateness_price;
    double most_lateness_price;
    int64_t vehicle_price;
    // Vehicles beyond this many are emptied at the start, and unused ones are added up to it.
    int vehicles;
    // The share of iterations that start from a late run, while there is one.
    double focus;
    bool stop_when_valid;
    uint64_t seed;
};

struct Outcome {
    std::optional<std::vector<Route>> best;  // the cheapest valid plan seen
    std::vector<Route> last;                 // where the search ended, which may be late
    std::vector<int> lateness;               // of each route of `last`
    double lateness_price;
    int64_t iterations;
};

// Plans `trips` and the trips of `routes`, starting from those routes. Ruins start from `seeds`, or from
// any trip if there are none.
Outcome anneal(const Partners& partners, const std::vector<Route>& routes, const std::vector<int>& trips,
               const std::vector<int>& seeds, const Schedule& schedule, const Deadline& deadline);

// A valid plan for `trips` and the trips of `routes`. It keeps those routes but for their late runs, and
// adds a vehicle only for a trip that fits nowhere else.
std::vector<Route> complete(const Partners& partners, const std::vector<Route>& routes,
                            const std::vector<int>& trips, uint64_t seed);

}  // namespace commutepool::search
