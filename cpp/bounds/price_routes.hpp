// The routes of one vehicle that earn the most under given duals.
#pragma once

#include <vector>

#include "bounds/route_graph.hpp"
#include "common/deadline.hpp"

namespace commutepool::bounds {

struct PricedRoutes {
    double found;    // what the best route found earns, or the threshold if that is more
    double ceiling;  // No route earns more.
    std::vector<std::vector<int>> routes;
};

// Finds routes that earn more than `threshold` and repeat no trip. A quick search keeps only the best label
// for each place and time. An `exact` one lowers the ceiling to `found`, unless it passes the deadline or
// needs more than `max_labels`.
PricedRoutes price_routes(const MiniRoutes& table, const RouteDuals& duals, double threshold, bool exact,
                          size_t max_labels, const Deadline& deadline);

}  // namespace commutepool::bounds
