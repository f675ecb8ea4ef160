// Appendix A: the search for the paths of least reduced cost in one pricing graph.
#pragma once

#include <vector>

#include "common/deadline.hpp"
#include "ctspav/pricing_graph.hpp"

namespace commutepool::ctspav {

// `routes` are those that cost under the limit and are not dominated at the sink. No mini route from the
// source costs under `least`. If `exact`, that is the cheapest route's cost, or the limit if there is none.
struct Priced {
    std::vector<std::vector<int>> routes;
    double least;
    bool exact;
};

// Keeps at most `width` labels for each number of riders aboard, in each of the two phases.
Priced set_labels(const Instance& instance, const Legs& least, const EdgeCosts& costs, int source,
                  double below, size_t width, const Deadline& deadline);

}  // namespace commutepool::ctspav
