// Takes out trips that are near one another in time and place.
#pragma once

#include "common/random.hpp"
#include "search/fleet.hpp"
#include "search/partners.hpp"

namespace commutepool::search {

// Removes about `count` trips around `seed`, singly or as whole mini routes, and appends them to `removed`.
void ruin(Fleet& fleet, const Partners& partners, int seed, int count, Random& random,
          std::vector<int>& removed);

// Orders removed trips for their return, by one of a few rules.
void order_for_insertion(const Instance& instance, std::vector<int>& trips, Random& random);

}  // namespace commutepool::search
