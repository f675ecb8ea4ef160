// A mini route in a vehicle's chain.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/timing.hpp"

namespace commutepool::search {

using Cost = int64_t;
constexpr Cost kNoCost = Cost{1} << 60;
using Route = std::vector<int>;  // As in model/route.py.

// A pickup or a drop-off, with what it takes to try a new stop before it in O(1).
struct Stop {
    int option;
    int boarded;  // the position of the trip's pickup
    int place;
    int offset;    // from the start, without waits
    int distance;  // from the stop before
    int earliest;  // after the windows up to here
    int latest;    // before the windows from here on
    int room;      // the seconds that the way here may gain, before a ride is too long
};

// The first and the last of a chain are empty, and stand for the depot.
struct MiniRoute {
    int first_place;
    int last_place;
    Timing timing;
    int size = 0;  // in trips
    int seats = 0;
    int needs = 0;
    int name = 0;                 // one of its trips, under which the fleet files its position
    const Stop* stops = nullptr;  // never changed, so that copies may share them

    // What the chain makes of it.
    Leg approach{};      // from the one before
    int finish = 0;      // the soonest, after those before
    int late_up_to = 0;  // the delays of the chain up to and with this one
    int latest = 0;      // the latest start that adds no delay from here on
    int late_from = 0;   // the delays from here on that even an early start leaves

    std::span<const Stop> pickups() const { return {stops, static_cast<size_t>(size)}; }

    void append_to(Route& route, const Instance& instance) const {
        for (int at = 0; at < 2 * size; ++at)
            route.push_back(instance.pickup_of(stops[at].option) + (at >= size));
    }
};

// The delays of a chain that ends with `before`, drives `approach`, makes a mini route, drives `onward`,
// and goes on with `after`.
inline int delay_through(const MiniRoute& before, Leg approach, const Timing& timing, Leg onward,
                         const MiniRoute& after) {
    const int ready = before.finish + approach.time;
    const int start = std::min(ready, timing.latest_start);
    return before.late_up_to + (ready - start) +
           std::max(0, timing.finish(start) + onward.time - after.latest) + after.late_from;
}

// Lateness beyond any real one is cut off, so that sums over a chain stay within an int.
inline int capped(int64_t lateness) { return static_cast<int>(std::min<int64_t>(lateness, 20 * kNoLeg)); }

}  // namespace commutepool::search
