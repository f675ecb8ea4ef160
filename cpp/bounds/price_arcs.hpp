// The arcs with negative reduced costs, among those of listed mini routes.
#pragma once

#include <span>
#include <vector>

#include "bounds/mini_routes.hpp"
#include "bounds/network.hpp"

namespace commutepool::bounds {

// An arc earns the prize of each of its trips, and pays each cut's penalty as often as it counts there.
// `weights` has a line for each trip, over the cuts. See rounding_cuts.hpp.
struct ArcDuals {
    std::span<const double> prizes;
    std::span<const uint8_t> weights;
    std::span<const double> penalties;
};

// Returns the best arc of each party, from the lowest reduced cost up, while no trip is in over `per_trip`.
PricedArcs price_arcs(const MiniRoutes& table, const ArcDuals& duals, const Network& network, int per_trip);

}  // namespace commutepool::bounds
