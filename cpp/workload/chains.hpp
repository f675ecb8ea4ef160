// The least times by any chain of legs, on a matrix that is too large for Floyd and Warshall.
#pragma once

#include <cstdint>
#include <span>

#include "common/deadline.hpp"

namespace commutepool::workload {

// No time is above this, so two of them add up within 16 bits. A longer leg counts as this long.
constexpr int kFarthest = 16'000;

// `least` has rows of one time for each place: from some start or, if `backward`, to some end. Each is
// lowered until no further leg improves on it, where passing through a place takes its `via`. It is false if
// the deadline came first.
bool shorten_by_chains(std::span<int16_t> least, std::span<const int16_t> times, std::span<const int16_t> via,
                       bool backward, const Deadline& deadline);

}  // namespace commutepool::workload
