#include "search/ruin.hpp"

#include <algorithm>

#include "search/knob.hpp"

namespace commutepool::search {

void ruin(Fleet& fleet, const Partners& partners, int seed, int count, Random& random,
          std::vector<int>& removed) {
    const size_t goal = removed.size() + count;
    const double whole_runs = random.chance(KNOB(WHOLE_P, 0.5)) ? KNOB(WHOLE_HI, 0.9) : KNOB(WHOLE_LO, 0.2);
    const auto take = [&](int trip) {
        if (!fleet.carries(trip)) return;
        if (random.chance(whole_runs)) {
            fleet.remove_run(fleet.position(trip), removed);
        } else {
            fleet.remove_trip(trip, removed);
        }
    };
    const auto take_one_of = [&](const Run& run) {
        if (run.size > 0) take(run.pickups[random.below(run.size)]);
    };

    // The run before or after the seed's competes with it for the vehicle's time.
    if (fleet.carries(seed) && random.chance(KNOB(ADJ, 0.3))) {
        const Position at = fleet.position(seed);
        take_one_of(fleet[at.vehicle].runs[at.run + 2 * random.below(2) - 1]);
    }
    take(seed);
    if (random.chance(KNOB(BYPARTNER, 0.85))) {
        const double skip = random.unit() * KNOB(SKIP, 0.7);
        for (const int partner : partners.of(seed)) {
            if (removed.size() >= goal) return;
            if (!random.chance(skip)) take(partner);
        }
    }
    const int time = fleet.instance().trips[seed].earliest_pickup;
    for (int tries = 0; tries < 4 && removed.size() < goal; ++tries) {
        const Vehicle& vehicle = fleet[random.below(fleet.size())];
        take_one_of(vehicle.runs[vehicle.run_after(time - random.below(900))]);
    }
}

void order_for_insertion(const Instance& instance, std::vector<int>& trips, Random& random) {
    random.shuffle(trips);
    const auto sort_by = [&](auto key) {
        std::ranges::sort(trips, {}, [&](int trip) { return std::pair(key(instance.trips[trip]), trip); });
    };
    const double rule = random.unit();
    if (rule < KNOB(FAR, 0.25)) {
        sort_by([](const Trip& trip) { return -trip.ride_limit; });
    } else if (rule < KNOB(FAR, 0.25) + KNOB(TIME, 0.1)) {
        sort_by([](const Trip& trip) { return trip.earliest_pickup; });
    } else if (rule < KNOB(FAR, 0.25) + 2 * KNOB(TIME, 0.1)) {
        sort_by([](const Trip& trip) { return -trip.latest_dropoff; });
    }
}

}  // namespace commutepool::search
