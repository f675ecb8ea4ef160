#include "search/charging.hpp"

#include <cmath>
#include <tuple>

namespace commutepool::search {
namespace {

constexpr int kMetersPerSecond = 12;  // how lacking range counts as lateness

bool operator<(const Charging::Outcome& a, const Charging::Outcome& b) {
    return std::tie(a.lateness, a.detour) < std::tie(b.lateness, b.detour);
}

}  // namespace

// It starts with the chargers that are on the way, and then makes the best change of one gap until none
// helps.
Charging::Outcome Charging::plan(const Chain& chain, const VehicleType& type, int from, int to) {
    type_ = &type;
    from_ = from;
    gaps_.clear();
    int place = type.depot;
    for (const auto& [mini, approach] : chain.links) {
        const bool is_first = gaps_.empty();
        const Leg direct = is_first ? instance_.legs(place, mini->first_place) : approach;
        add_gap(place, mini->first_place, direct, mini->timing, is_first, false);
        place = mini->last_place;
    }
    add_gap(place, type.depot, instance_.legs(place, type.depot), {to, 0, -kForever, 0}, false, true);

    Outcome best = drive();
    while (best.lateness > 0 || best.detour > 0) {
        Gap* changed = nullptr;
        for (Gap& gap : gaps_) {
            const bool is_free = gap.detour() <= 0 && gap.there.time + gap.onward.time <= gap.direct.time;
            if (gap.charger < 0 || (gap.is_used ? is_free : best.lateness == 0)) continue;
            gap.is_used = !gap.is_used;
            if (const Outcome outcome = drive(); outcome < best) {
                best = outcome;
                changed = &gap;
            }
            gap.is_used = !gap.is_used;
        }
        if (!changed) break;
        changed->is_used = !changed->is_used;
    }
    return best;
}

// Takes the charger that is least out of the way, if the gap could have time for it.
void Charging::add_gap(int from, int to, Leg direct, const Timing& next, bool is_first, bool is_last) {
    const int opens = is_first ? from_ : gaps_.back().next.earliest_finish;
    Gap& gap = gaps_.emplace_back(Gap{next, direct});
    const int64_t longest = int64_t{next.latest_start} - opens;
    if (type_->charge_rate == 0 || longest <= direct.time) return;
    const auto consider = [&](int charger) {
        if ((is_first || is_last) && charger == type_->depot) return;
        const Leg there = instance_.legs(from, charger);
        const Leg onward = instance_.legs(charger, to);
        if (there.time + onward.time >= longest || there.distance + onward.distance >= kNoLeg) return;
        if (gap.charger >= 0 && there.distance + onward.distance - direct.distance >= gap.detour()) return;
        gap.charger = charger;
        gap.there = there;
        gap.onward = onward;
    };
    for (const int end : {from, to}) {
        if (std::ranges::find(type_->chargers, end) != type_->chargers.end()) consider(end);
    }
    if (gap.charger < 0) std::ranges::for_each(type_->chargers, consider);
    gap.is_used = gap.charger >= 0 && gap.detour() <= 0;
}

// All chargers are equally fast, so it is never worse to charge now than later: each charge goes on until
// the battery is full, or the rest of the day would be late.
Charging::Outcome Charging::drive() {
    int64_t due = kForever;
    for (auto gap = gaps_.rbegin(); gap != gaps_.rend(); ++gap) {
        gap->latest = std::min<int64_t>(gap->next.latest_start, due - gap->next.duration);
        due = gap->latest - gap->time();
    }
    const double rate = type_->charge_rate;
    int64_t time = from_, left = type_->range, lacking = 0, delay = 0, detour = 0;
    const auto use = [&](int meters) {
        lacking += std::max<int64_t>(0, meters - left);
        left = std::max<int64_t>(0, left - meters);
    };
    for (Gap& gap : gaps_) {
        time += gap.time();
        use((gap.is_used ? gap.there : gap.direct).distance);
        if (gap.is_used) {
            const double until_full = std::ceil(static_cast<double>(type_->range - left) / rate);
            const auto free =
                static_cast<double>(std::clamp<int64_t>(gap.latest - time, 0, gap.most_seconds));
            gap.seconds = static_cast<int>(std::min(free, until_full));
            left = std::min<int64_t>(type_->range, left + static_cast<int64_t>(gap.seconds * rate));
            time += gap.seconds;
            detour += gap.detour();
            use(gap.onward.distance);
        }
        delay += std::max<int64_t>(0, time - gap.next.latest_start);
        time = gap.next.finish(static_cast<int>(std::min<int64_t>(time, gap.next.latest_start)));
        use(gap.next.distance);
    }
    return {detour, delay + (lacking + kMetersPerSecond - 1) / kMetersPerSecond};
}

// The gaps with the least idle time give up their charge first.
std::vector<Charge> Charging::needed_charges() {
    const Outcome planned = drive();
    std::vector<std::pair<int64_t, size_t>> by_idle_time;
    for (size_t at = 0; at < gaps_.size(); ++at) {
        const Gap& gap = gaps_[at];
        const int64_t opens = at == 0 ? from_ : gaps_[at - 1].next.earliest_finish;
        if (gap.is_used) by_idle_time.emplace_back(gap.latest - gap.time() - opens, at);
    }
    std::ranges::sort(by_idle_time);
    for (const auto& [idle, at] : by_idle_time) {
        Gap& gap = gaps_[at];
        gap.is_used = false;
        if (const Outcome without = drive(); without.lateness == 0 && without.detour == planned.detour)
            continue;
        gap.is_used = true;
        int too_few = -1, enough = kForever;
        while (enough - too_few > 1) {
            gap.most_seconds = too_few + (enough - too_few) / 2;
            (drive().lateness == 0 ? enough : too_few) = gap.most_seconds;
        }
        gap.most_seconds = enough;
    }
    drive();
    std::vector<Charge> charges;
    for (int at = 0; at < std::ssize(gaps_); ++at) {
        if (gaps_[at].is_used) charges.push_back({at, gaps_[at].charger, gaps_[at].seconds});
    }
    return charges;
}

}  // namespace commutepool::search
