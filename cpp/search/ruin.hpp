// Takes out trips that are near one another in time and place.
#pragma once

#include "common/random.hpp"
#include "search/fleet.hpp"
#include "search/partners.hpp"

namespace commutepool::search {

// Removes some trips around `seed`, and appends them to `removed`. They go singly, as whole mini routes, or
// as strings of a long one. The longer the seed's mini route, the more there may be.
void ruin(Fleet& fleet, const Partners& partners, int seed, Random& random, std::vector<int>& removed);

// Orders removed trips for their return, by one of a few rules.
void order_for_insertion(const Instance& instance, std::vector<int>& trips, Random& random);

}  // namespace commutepool::search
