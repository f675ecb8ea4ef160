// Makes a plan from the early part of one and the late part of another.
#pragma once

#include "search/fleet.hpp"

namespace commutepool::search {

// Takes each stretch of the day from whichever of two valid plans for the same trips does it better. The
// result is valid, and no worse than either.
std::vector<Route> cross(const Instance& instance, const std::vector<Route>& one,
                         const std::vector<Route>& other, bool fewest_vehicles);

// Lets each of `heads` go on with one of `tails`, with the least lateness and then the least distance, in as
// many vehicles as the longer list has.
std::vector<Route> join(const Instance& instance, const std::vector<Route>& heads,
                        const std::vector<Route>& tails);

}  // namespace commutepool::search
