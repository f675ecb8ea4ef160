// Derives each vehicle's type and charges from its route.
#pragma once

#include "search/fleet.hpp"

namespace commutepool::search {

struct Duty {
    int type;
    int64_t distance;
    std::vector<Charge> charges;
    bool is_valid;
};

// The best types within the counts. Where the counts do not suffice, they are exceeded as little as can be.
// Without `with_charges` those are planned, but not listed.
std::vector<Duty> dispatch(const Instance& instance, const std::vector<Route>& routes, bool by_cost,
                           bool with_charges);

// Whether some type could serve each trip alone, from its door or a meeting point.
std::vector<bool> servable_alone(const Instance& instance);

}  // namespace commutepool::search
