// The arcs with negative reduced costs, where mini routes are too many to list. See docs/bounds.md.
#pragma once

#include "bounds/network.hpp"
#include "bounds/riders.hpp"
#include "common/deadline.hpp"

namespace commutepool::bounds {

// Returns the best arc that it finds through each trip. Its mini route keeps looser rules than the real ones.
// With a `breadth`, a path goes on only to that many trips. With 0 the search is complete, and so proves the
// shares, unless it passes the deadline or needs more than `max_labels`.
PricedArcs label_arcs(Riders& riders, std::span<const double> prizes, const Network& network, int breadth,
                      int64_t max_labels, const Deadline& deadline);

}  // namespace commutepool::bounds
