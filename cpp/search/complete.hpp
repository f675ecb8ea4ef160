// Makes a valid plan out of any routes.
#pragma once

#include "search/fleet.hpp"
#include "search/partners.hpp"

namespace commutepool::search {

// How many vehicles an insertion looks at when a plan is first built.
constexpr int kWideSample = 1024;
// No distance costs as much as a vehicle, no vehicle as much as overbooking, and that less than a late
// second.
constexpr Prices kStrictPrices{10 * Cost{kNoLeg}, 100 * Cost{kNoLeg}, 40 * Cost{kNoLeg}};

// Gives each route a vehicle, and returns its trips and `trips` in order of time, each once.
std::vector<int> load(Fleet& fleet, const std::vector<Route>& routes, std::vector<int> trips);

// A valid plan for `trips` and the trips of `routes`. It keeps those routes but for the mini routes that
// break a rule, and adds a vehicle only for a trip that fits nowhere else. It may exceed the types' counts.
std::vector<Route> complete(const Partners& partners, const std::vector<Route>& routes,
                            const std::vector<int>& trips, uint64_t seed);

}  // namespace commutepool::search
