#include "search/ruin.hpp"

#include <algorithm>

#include "search/ruiner.hpp"

namespace commutepool::search {
namespace {

// Swaps what two ruined vehicles do from `time` on, which reinsertion alone cannot reach.
void swap_tails(Fleet& fleet, int time, Random& random) {
    const std::vector<int>& ruined = fleet.touched();
    if (ruined.size() < 2) return;
    const int one = ruined[random.below(ruined.size())], other = ruined[random.below(ruined.size())];
    if (one == other) return;
    const int cut = fleet[one].position_after(time), other_cut = fleet[other].position_after(time);
    fleet.exchange({one, cut}, fleet[one].end() - cut, {other, other_cut}, fleet[other].end() - other_cut);
}

}  // namespace

void ruin(Fleet& fleet, const Partners& partners, int seed, Random& random, std::vector<int>& removed) {
    Ruiner ruiner(fleet, seed, 0.5, random, removed);
    const auto take_one_of = [&](const MiniRoute& mini) {
        if (mini.size > 0) ruiner.take(fleet.trip_at(mini, random.below(mini.size)));
    };

    // The mini route before or after the seed's competes with it for the vehicle's time.
    if (fleet.carries(seed) && random.chance(0.3)) {
        const Position at = fleet.position(seed);
        take_one_of(fleet[at.vehicle].minis[at.mini + 2 * random.below(2) - 1]);
    }
    ruiner.take(seed);
    if (random.chance(ruiner.seed_rides_long() ? 0.9 : 0.5)) ruiner.take_some_of(partners.of(seed));
    const int time = fleet.instance().trips[seed].earliest_pickup;
    for (int tries = 0; tries < 4 && !ruiner.is_done(); ++tries) {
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
