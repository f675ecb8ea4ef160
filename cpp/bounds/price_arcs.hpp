// The arcs of a network over places and times that have negative reduced costs.
#pragma once

#include <span>
#include <vector>

#include "bounds/mini_routes.hpp"

namespace commutepool::bounds {

// An arc earns the prize of each of its trips, and pays each cut's penalty as often as it counts there.
// `weights` has a line for each trip, over the cuts. See rounding_cuts.hpp.
struct ArcDuals {
    std::span<const double> prizes;
    std::span<const uint8_t> weights;
    std::span<const double> penalties;
};

// Where and when a vehicle can be free, in order of place and then of time. Each place has a first node that
// stands for all times before its second. `ahead` is the dual cost of finishing the day from a node, and must
// not fall with time. `launch` is the dual cost of one more vehicle.
struct Nodes {
    std::span<const int> place;
    std::span<const int> time;
    std::span<const double> ahead;
    double launch;
};

// An arc is an empty leg from a node (or from the depot, -1), then a mini route.
struct PricedArcs {
    double shortfall = 0;  // The reduced costs of arcs that serve each trip once add up to at least this.
    // For each arc: its tail's place, when it leaves there, its head, when it is free there, and its meters.
    std::vector<int> numbers;
    std::vector<std::vector<int>> stops;
};

// Returns the best arc of each party, from the lowest reduced cost up, while no trip is in over `per_trip`.
// Only parties that hold the mate of each of their trips count. A trip may be its own mate.
PricedArcs price_arcs(const MiniRoutes& table, const ArcDuals& duals, const Nodes& nodes,
                      std::span<const int> mates, int per_trip);

}  // namespace commutepool::bounds
