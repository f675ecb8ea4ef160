// Nobody walks for nothing.
#pragma once

#include "search/fleet.hpp"
#include "search/partners.hpp"

namespace commutepool::search {

// Moves each rider of a valid plan nearer home, where the plan stays valid and costs no more.
std::vector<Route> shorten_walks(const Partners& partners, const std::vector<Route>& routes, bool by_cost);

}  // namespace commutepool::search
