// Chvatal-Gomory cuts of rank 1 on the rule that each trip is served once.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace commutepool::bounds {

// A cut gives each trip a weight, in parts of a whole. A party counts with the whole number in the sum of its
// weights, and the parties of a plan count no more than the whole number in the sum of all weights.
constexpr int kWhole = 60;

// Up to `most` cuts that are broken by using each of `parties` as much as `values` says, the best first.
// The result has `trips` weights for each cut.
std::vector<uint8_t> find_rounding_cuts(int trips, const std::vector<std::vector<int>>& parties,
                                        std::span<const double> values, int most, uint64_t seed);

}  // namespace commutepool::bounds
