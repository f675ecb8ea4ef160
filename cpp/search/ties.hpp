// The meters of the empty legs that tie two parts of a chain together, and the price of all of its delays.
#pragma once

#include "search/cost_evaluator.hpp"

namespace commutepool::search {

struct Ties {
    const Legs& legs;
    const Prices& prices;

    // From depot to depot, a vehicle is saved.
    Cost direct(const MiniRoute& before, const MiniRoute& after) const {
        if (before.size == 0 && after.size == 0) return -prices.vehicle;
        const Leg leg = legs(before.last_place, after.first_place);
        const int late =
            before.late_up_to + std::max(0, before.finish + leg.time - after.latest) + after.late_from;
        return leg.distance + prices.lateness * late;
    }

    Cost through(const MiniRoute& before, const MiniRoute& mini, const MiniRoute& after) const {
        const Leg approach = legs(before.last_place, mini.first_place);
        const Leg onward = legs(mini.last_place, after.first_place);
        return approach.distance + onward.distance +
               prices.lateness * delay_through(before, approach, mini.timing, onward, after);
    }
};

}  // namespace commutepool::search
