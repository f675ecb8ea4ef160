// Ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe (2020).
//
// On its way the search may let vehicles be late and leave trips out, both at a price. It returns the
// cheapest valid plan that it passed.
#pragma once

#include <optional>

#include "common/deadline.hpp"
#include "search/fleet.hpp"
#include "search/partners.hpp"

namespace commutepool::search {

// What to plan: `trips`, and the trips of `routes`, from which the search starts.
struct Work {
    std::vector<Route> routes;
    std::vector<int> trips;
    // Vehicles beyond this many are emptied at the start, and unused ones are added up to it.
    int vehicles;
    // While there are this many mini routes, no other is opened.
    int most_mini_routes;
    // The trips that ruins start from, or none for all.
    std::vector<int> seeds;
    // If given, a valid plan may leave trips out, but each only with the one listed for it, or -1.
    std::vector<int> twins;
    // Whether to minimize the types' costs, in place of distance.
    bool by_cost;
};

// Prices and temperatures are in meters, each at the typical price of one.
struct Schedule {
    int64_t iterations;
    double first_temperature;
    double last_temperature;
    // The price of a second of lateness starts at the first. It rises while the plan is late and falls
    // while it is not, between the least and the most.
    double lateness_price;
    double least_lateness_price;
    double most_lateness_price;
    // The price of leaving a trip out, and how much it rises with each iteration that the trip waits.
    double waiting_price;
    double waiting_price_rise;
    // If less than the first, prices are held level above it, and the rise falls to a tenth.
    double least_waiting_price;
    // The share of iterations that start from a waiting trip or a late mini route, while there is one.
    double focus;
    bool stop_when_valid;
    uint64_t seed;
};

struct Outcome {
    std::optional<std::vector<Route>> best;
    // Where the search ended, which need not be valid.
    std::vector<Route> last;
    std::vector<int> waiting;
    int64_t lateness;
    int64_t iterations;
};

Outcome anneal(const Partners& partners, Work work, const Schedule& schedule, const Deadline& deadline);

}  // namespace commutepool::search
