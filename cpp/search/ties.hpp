// The cost of the empty legs that tie two parts of a chain together, and of all of the chain's lateness.
#pragma once

#include "search/prices.hpp"

namespace commutepool::search {

struct Ties {
    const Legs& legs;
    const Prices& prices;

    // From depot to depot, a vehicle is saved.
    Cost direct(const Run& before, const Run& after) const {
        if (before.size == 0 && after.size == 0) return -prices.vehicle;
        const Leg leg = legs(before.last_place, after.first_place);
        const int late =
            before.late_up_to + std::max(0, before.finish + leg.time - after.latest) + after.late_from;
        return leg.distance + prices.lateness * late;
    }

    Cost through(const Run& before, const Run& run, const Run& after) const {
        const Leg approach = legs(before.last_place, run.first_place);
        const Leg onward = legs(run.last_place, after.first_place);
        return approach.distance + onward.distance +
               prices.lateness * lateness_through(before, approach, run.timing, onward, after);
    }
};

}  // namespace commutepool::search
