// Makes a valid plan out of any routes.
#pragma once

#include "search/fleet.hpp"
#include "search/partners.hpp"

namespace commutepool::search {

// How many vehicles an insertion looks at when a plan is first built.
constexpr int kWideSample = 1024;

// Gives each route a vehicle, and returns its trips and `trips` in order of time, each once.
std::vector<int> load(Fleet& fleet, const std::vector<Route>& routes, std::vector<int> trips);

// A valid plan for `trips` and the trips of `routes`. It keeps those routes but for the runs that break a
// rule, and adds a vehicle only for a trip that fits nowhere else.
std::vector<Route> complete(const Partners& partners, const std::vector<Route>& routes,
                            const std::vector<int>& trips, uint64_t seed);

}  // namespace commutepool::search
