#include "search/rechain.hpp"

#include "search/ties.hpp"

namespace commutepool::search {

bool rechain(Fleet& fleet, Position at, const Prices& prices, Cost limit, int sample, Random& random) {
    const Ties ties{fleet.instance().legs, prices};
    const Vehicle& ours = fleet[at.vehicle];
    const Run &before = ours.runs[at.run - 1], &run = ours.runs[at.run];
    const bool has_run = at.run < ours.end();
    const Run& after = ours.runs[at.run + has_run];
    const Cost our_cut = run.approach.distance + prices.lateness * ours.lateness();
    const Cost our_gap = our_cut + after.approach.distance;
    const Cost without_run = ties.direct(before, after) - our_gap;
    const int time = has_run ? std::max(before.finish, run.timing.earliest_finish - run.timing.duration - 600)
                             : before.finish;

    Position best;
    int count = 0, other_count = 0;
    const auto consider = [&](Cost cost, Position other, int given, int taken) {
        if (cost >= limit) return;
        limit = cost;
        best = other;
        count = given;
        other_count = taken;
    };
    int number = random.below(fleet.size());
    for (sample = std::min(sample, fleet.size()); sample > 0; --sample) {
        number = number + 1 == fleet.size() ? 0 : number + 1;
        if (number == at.vehicle) continue;
        const Vehicle& theirs = fleet[number];
        const Cost their_base = prices.lateness * theirs.lateness() - (theirs.used() ? 0 : prices.vehicle);
        const int first = theirs.run_after(time);
        for (int j = first; j <= std::min(first + 1, theirs.end()); ++j) {
            const Run &their_before = theirs.runs[j - 1], &their_run = theirs.runs[j];
            const Cost their_cut = their_base + their_run.approach.distance;
            if (at.run > 1 || j > 1) {
                consider(
                    ties.direct(before, their_run) + ties.direct(their_before, run) - our_cut - their_cut,
                    {number, j}, ours.end() - at.run, theirs.end() - j);
            }
            if (!has_run) continue;
            consider(without_run + ties.through(their_before, run, their_run) - their_cut, {number, j}, 1, 0);
            if (j == theirs.end()) continue;
            const Run& their_after = theirs.runs[j + 1];
            consider(ties.through(before, their_run, after) + ties.through(their_before, run, their_after) -
                         our_gap - their_cut - their_after.approach.distance,
                     {number, j}, 1, 1);
        }
    }
    if (count + other_count == 0) return false;
    fleet.exchange(at, count, best, other_count);
    return true;
}

}  // namespace commutepool::search
