#include "search/partners.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "common/timing.hpp"

namespace commutepool::search {
namespace {

constexpr int kSpare = 10;  // partners that are timed beyond those kept

bool may_share(const Instance& instance, const Trip& a, const Trip& b) {
    return &a != &b && a.pool == b.pool && a.seats + b.seats <= instance.capacity &&
           a.earliest_pickup <= b.latest_dropoff && b.earliest_pickup <= a.latest_dropoff;
}

// Twice the length of the shortest mini route of both trips, less their direct legs: zero for twins, and
// growing with the detour and with the distance that one of them rides alone. Nothing if they cannot share.
std::optional<int> mismatch(const Instance& instance, int one, int other) {
    const Trip &a = instance.trips[one], &b = instance.trips[other];
    const int orders[2][2] = {{one, other}, {other, one}};
    int shortest = kForever;
    for (const auto& pickups : orders) {
        for (const auto& dropoffs : orders) {
            if (const auto timing = time_mini_route(instance, pickups, dropoffs, 2)) {
                shortest = std::min(shortest, timing->distance);
            }
        }
    }
    if (shortest == kForever) return std::nullopt;
    return 2 * shortest - instance.legs(a.origin, a.destination).distance -
           instance.legs(b.origin, b.destination).distance;
}

}  // namespace

Partners::Partners(const Instance& instance, int most)
    : instance_(instance), lists_(instance.size()), complete_(instance.size()) {
    require(most > 0, "a trip must be allowed a partner");
    std::vector<std::vector<int>> living_at(instance.legs.size());
    for (int trip = 0; trip < instance.size(); ++trip) living_at[instance.trips[trip].home()].push_back(trip);

    std::vector<int> direct;
    for (const Trip& trip : instance.trips)
        direct.push_back(instance.legs(trip.origin, trip.destination).distance);

    std::vector<std::pair<int, int>> guesses, ranked;
    // Each trip is followed by its best partner that is still to do, whose legs are then in the cache.
    std::vector<int> to_do(instance.size());
    std::iota(to_do.rbegin(), to_do.rend(), 0);
    std::vector<char> is_done(instance.size());
    while (!to_do.empty()) {
        const int trip = to_do.back();
        to_do.pop_back();
        if (std::exchange(is_done[trip], true)) continue;
        ranked.clear();
        guesses.clear();
        const Trip& own = instance.trips[trip];
        const auto consider = [&](int place) {
            for (const int other : living_at[place]) {
                const Trip& theirs = instance.trips[other];
                if (!may_share(instance, own, theirs)) continue;
                const int apart = instance.legs(own.home(), place).distance +
                                  instance.legs(own.site(), theirs.site()).distance;
                guesses.emplace_back(2 * apart - std::abs(direct[trip] - direct[other]), other);
            }
        };
        const bool knows_every_leg = instance.legs.is_hub(own.home());
        if (knows_every_leg) {
            for (int place = 0; place < instance.legs.size(); ++place) consider(place);
        } else {
            instance.legs.for_each_target(own.home(), consider);
        }
        // A guess needs only this trip's own legs. Timing reads the other's too, so few get that far.
        std::ranges::sort(guesses);
        for (const auto& [guess, other] : guesses) {
            if (const auto score = mismatch(instance, trip, other)) ranked.emplace_back(*score, other);
            if (ranked.size() > most + size_t{kSpare}) break;
        }
        const size_t kept = std::min<size_t>(ranked.size(), most);
        complete_[trip] = knows_every_leg && kept == ranked.size();
        std::partial_sort(ranked.begin(), ranked.begin() + kept, ranked.end());
        lists_[trip].reserve(kept);
        for (size_t rank = 0; rank < kept; ++rank) lists_[trip].push_back(ranked[rank].second);
        std::copy_if(lists_[trip].rbegin(), lists_[trip].rend(), std::back_inserter(to_do),
                     [&](int other) { return !is_done[other]; });
    }
}

}  // namespace commutepool::search
