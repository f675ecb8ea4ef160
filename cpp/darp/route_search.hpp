// Ruin and recreate over routes in free order, which gives the master a good plan and good columns.
#pragma once

#include <cstdint>
#include <optional>

#include "common/deadline.hpp"
#include "darp/network.hpp"

namespace commutepool::darp {

struct Searched {
    // The shortest plan found that serves every trip.
    std::optional<std::vector<Route>> best;
    // The routes of the plans that came close to it.
    std::vector<Route> pool;
};

// Starts from `routes`, one for each vehicle, which are valid but may be empty or miss trips. It cools over
// `iterations` or the time until the deadline. `heat` is the first temperature, as a share of the
// mean distance for a trip.
Searched search_routes(const Network& network, const std::vector<Route>& routes, double heat,
                       std::optional<int64_t> iterations, uint64_t seed, const Deadline& deadline);

}  // namespace commutepool::darp
