#include "search/rechain.hpp"

#include "search/ties.hpp"

namespace commutepool::search {

bool Rechainer::rechain(Position at, Cost limit, int sample) {
    const Prices& prices = fleet_.prices();
    const Ties ties{fleet_.instance().legs, prices};
    const bool is_plain = fleet_.evaluator().is_plain();
    const Vehicle& ours = fleet_[at.vehicle];
    const MiniRoute &before = ours.minis[at.mini - 1], &mini = ours.minis[at.mini];
    const bool has_mini = at.mini < ours.end();
    const MiniRoute& after = ours.minis[at.mini + has_mini];
    // What the ties must beat. Where types matter, a change may save any part of a vehicle's price.
    const auto base = [&](const Vehicle& vehicle) {
        return prices.lateness * vehicle.fit.lateness + (is_plain ? 0 : vehicle.fit.price / 2);
    };
    const Cost our_cut = mini.approach.distance + base(ours);
    const Cost our_gap = our_cut + after.approach.distance;
    const Cost without_mini = ties.direct(before, after) - our_gap;
    const int time = has_mini
                         ? std::max(before.finish, mini.timing.earliest_finish - mini.timing.duration - 600)
                         : before.finish;

    Exchange best;
    const auto consider = [&](Cost cost, const Exchange& exchange) {
        if (cost >= limit || (!is_plain && (cost = cost_with_types(at, exchange)) >= limit)) return;
        limit = cost;
        best = exchange;
    };
    int number = random_.below(fleet_.size());
    for (sample = std::min(is_plain ? sample : sample / 3, fleet_.size()); sample > 0; --sample) {
        number = number + 1 == fleet_.size() ? 0 : number + 1;
        if (number == at.vehicle) continue;
        const Vehicle& theirs = fleet_[number];
        const Cost their_base = base(theirs) - (theirs.used() ? 0 : prices.vehicle);
        const int first = theirs.position_after(time);
        for (int j = first; j <= std::min(first + 1, theirs.end()); ++j) {
            const MiniRoute &their_before = theirs.minis[j - 1], &their_mini = theirs.minis[j];
            const Cost their_cut = their_base + their_mini.approach.distance;
            // To swap whole days is to choose both types anew.
            if (at.mini > 1 || j > 1 || ours.fit.type != (is_plain ? 0 : theirs.fit.type)) {
                consider(
                    ties.direct(before, their_mini) + ties.direct(their_before, mini) - our_cut - their_cut,
                    {{number, j}, ours.end() - at.mini, theirs.end() - j});
            }
            if (!has_mini) continue;
            consider(without_mini + ties.through(their_before, mini, their_mini) - their_cut,
                     {{number, j}, 1, 0});
            if (j == theirs.end()) continue;
            const MiniRoute& their_after = theirs.minis[j + 1];
            consider(ties.through(before, their_mini, after) + ties.through(their_before, mini, their_after) -
                         our_gap - their_cut - their_after.approach.distance,
                     {{number, j}, 1, 1});
        }
    }
    if (best.count + best.other_count == 0) return false;
    fleet_.exchange(at, best.count, best.other, best.other_count);
    return true;
}

Cost Rechainer::cost_with_types(Position at, const Exchange& exchange) {
    const auto compose = [&](Chain& chain, Position own, int given, Position other,
                             int taken) -> const Chain& {
        const Vehicle &vehicle = fleet_[own.vehicle], &giver = fleet_[other.vehicle];
        chain.clear()
            .add(vehicle.at(1), vehicle.at(own.mini))
            .add(giver.at(other.mini), giver.at(other.mini + taken));
        return chain.add(vehicle.at(own.mini + given), vehicle.at(vehicle.end()));
    };
    const auto& [other, count, other_count] = exchange;
    return fleet_.cost_of(at.vehicle, compose(ours_, at, count, other, other_count), other.vehicle,
                          compose(theirs_, other, other_count, at, count));
}

}  // namespace commutepool::search
