#include "search/ruin.hpp"

#include <algorithm>

namespace commutepool::search {
namespace {

constexpr int kLong = 6;  // trips in a mini route, above which a part of it is a ruin of its own

// Swaps what two ruined vehicles do from `time` on, which reinsertion alone cannot reach.
void swap_tails(Fleet& fleet, int time, Random& random) {
    const std::vector<int>& ruined = fleet.touched();
    if (ruined.size() < 2) return;
    const int one = ruined[random.below(ruined.size())], other = ruined[random.below(ruined.size())];
    if (one == other) return;
    const int cut = fleet[one].position_after(time), other_cut = fleet[other].position_after(time);
    fleet.exchange({one, cut}, fleet[one].end() - cut, {other, other_cut}, fleet[other].end() - other_cut);
}

// Takes out `length` trips whose homes are visited one after the other, this trip among them.
void remove_string(Fleet& fleet, int trip, int length, Random& random, std::vector<int>& removed) {
    const MiniRoute mini = fleet.mini_at(fleet.position(trip));  // Its stops outlast the changes.
    const int homes = fleet.instance().trips[trip].outbound() ? mini.size : 0;
    int at = 0;
    while (fleet.trip_at(mini, homes + at) != trip) ++at;
    const int first = homes + std::clamp(at - random.below(length), 0, mini.size - length);
    for (at = first; at < first + length; ++at) {
        if (fleet.carries(fleet.trip_at(mini, at))) fleet.remove_trip(fleet.trip_at(mini, at), removed);
    }
}

}  // namespace

void ruin(Fleet& fleet, const Partners& partners, int seed, Random& random, std::vector<int>& removed) {
    const int seed_size = fleet.carries(seed) ? fleet.mini_at(fleet.position(seed)).size : 0;
    const int count = 2 + random.below(std::clamp(3 * seed_size / 2, 9, 24));
    const size_t goal = removed.size() + count;
    const double together = random.chance(0.5) ? 0.9 : 0.2;
    const auto take = [&](int trip) {
        if (!fleet.carries(trip)) return;
        if (!random.chance(together)) return fleet.remove_trip(trip, removed);
        const Position at = fleet.position(trip);
        const int size = fleet.mini_at(at).size;
        const int length = size <= kLong || random.chance(0.05) ? size : 2 + random.below(count - 1);
        length < size ? remove_string(fleet, trip, length, random, removed) : fleet.remove_mini(at, removed);
    };
    const auto take_one_of = [&](const MiniRoute& mini) {
        if (mini.size > 0) take(fleet.trip_at(mini, random.below(mini.size)));
    };

    // The mini route before or after the seed's competes with it for the vehicle's time.
    if (fleet.carries(seed) && random.chance(0.3)) {
        const Position at = fleet.position(seed);
        take_one_of(fleet[at.vehicle].minis[at.mini + 2 * random.below(2) - 1]);
    }
    take(seed);
    if (random.chance(seed_size > kLong ? 0.9 : 0.5)) {
        const double skip = random.unit() * 0.7;
        for (const int partner : partners.of(seed)) {
            if (removed.size() >= goal) break;
            if (!random.chance(skip)) take(partner);
        }
    }
    const int time = fleet.instance().trips[seed].earliest_pickup;
    for (int tries = 0; tries < 4 && removed.size() < goal; ++tries) {
        const Vehicle& vehicle = fleet[random.below(fleet.size())];
        take_one_of(vehicle.minis[vehicle.position_after(time - random.below(900))]);
    }
    if (random.chance(0.3)) swap_tails(fleet, fleet.instance().trips[seed].latest_pickup, random);
}

void order_for_insertion(const Instance& instance, std::vector<int>& trips, Random& random) {
    random.shuffle(trips);
    const auto sort_by = [&](auto key) {
        std::ranges::sort(trips, {}, [&](int trip) { return std::pair(key(instance.trips[trip]), trip); });
    };
    const double rule = random.unit();
    if (rule < 0.25) {
        sort_by([](const Trip& trip) { return -trip.ride_limit; });
    } else if (rule < 0.35) {
        sort_by([](const Trip& trip) { return trip.earliest_pickup; });
    } else if (rule < 0.45) {
        sort_by([](const Trip& trip) { return -trip.latest_dropoff; });
    }
}

}  // namespace commutepool::search
