// The flow LP over the arcs so far, solved roughly and with its duals held near a center.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace commutepool::bounds {

// The first rows are those of the trips, and the last those of the cuts.
struct Columns {
    int trips;
    std::span<const double> costs;
    std::span<const int> parties;  // a line for each column with its trips, filled up with -1
    // A line for each column, with ranges of rows as begin and end. It has 1 and -1 in them, by turns.
    std::span<const int> ranges;
    std::span<const uint8_t> weights;  // a line for each trip, over the cuts
};

// A row's dual is `center`, plus `pull` times what the flow lacks of `least`, and never below `floor`.
struct Rows {
    std::span<const double> least;
    std::span<const double> floor;
    std::span<const double> center;
    std::span<const double> pull;
};

struct Descent {
    std::vector<double> flow;
    std::vector<double> reduced_costs;
    std::vector<double> duals;
};

// The method of multipliers, from `flow`. Each of the `steps` sets the flow of one column after the other to
// its best, for some sweeps, and then moves the center to the duals.
Descent descend(const Columns& columns, const Rows& rows, std::span<const double> flow, int steps, int sweeps,
                uint64_t seed);

}  // namespace commutepool::bounds
