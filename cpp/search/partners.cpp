#include "search/partners.hpp"

#include <algorithm>
#include <numeric>

#include "common/timing.hpp"

namespace commutepool::search {
namespace {

// Twice the length of the shortest mini route of both trips, less their direct legs: zero for twins, and
// growing with the detour and with the distance that one of them rides alone. Nothing if they cannot share.
std::optional<int> mismatch(const Instance& instance, int one, int other) {
    const Trip &a = instance.trips[one], &b = instance.trips[other];
    if (one == other || a.pool != b.pool || a.seats + b.seats > instance.capacity ||
        a.earliest_pickup > b.latest_dropoff || b.earliest_pickup > a.latest_dropoff) {
        return std::nullopt;
    }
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

    std::vector<std::pair<int, int>> ranked;
    for (int trip = 0; trip < instance.size(); ++trip) {
        ranked.clear();
        const auto consider = [&](int place) {
            for (const int other : living_at[place]) {
                if (const auto score = mismatch(instance, trip, other)) ranked.emplace_back(*score, other);
            }
        };
        const int home = instance.trips[trip].home();
        const bool knows_every_leg = instance.legs.is_hub(home);
        if (knows_every_leg) {
            for (int place = 0; place < instance.legs.size(); ++place) consider(place);
        } else {
            instance.legs.for_each_target(home, consider);
        }
        const size_t kept = std::min<size_t>(ranked.size(), most);
        complete_[trip] = knows_every_leg && kept == ranked.size();
        std::partial_sort(ranked.begin(), ranked.begin() + kept, ranked.end());
        lists_[trip].reserve(kept);
        for (size_t rank = 0; rank < kept; ++rank) lists_[trip].push_back(ranked[rank].second);
    }
}

}  // namespace commutepool::search
