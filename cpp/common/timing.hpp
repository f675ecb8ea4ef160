// The timing of a mini route: all of its pickups, then all of its drop-offs, with no wait before a drop-off.
#pragma once

#include <algorithm>
#include <optional>

#include "common/instance.hpp"

namespace commutepool {

// A vehicle that is at the first pickup by `latest_start` keeps every window and ride limit, and is done
// with the last drop-off at finish(ready).
struct Timing {
    int latest_start;
    int duration;
    int earliest_finish;
    int distance;

    int finish(int ready) const { return std::max(ready + duration, earliest_finish); }
};

// Times one visiting order in O(count), or finds that it has no schedule. The j-th drop-off is that of
// `pickups[boarded(j)]`. Seats and pools are the caller's to check. `record(stop, place, offset, distance)`
// hears of each stop in turn, with its seconds from the start without waits and the meters of the leg to it.
//
// Let x be the start that reaches the last pickup at its chosen time without a wait. Each drop-off is
// then at x plus a constant. Each pickup is best as late as it can be: at its own constant plus the
// lesser of x and what the windows from there on allow. So every rule is a limit on x alone.
template <class Boarded, class Record>
std::optional<Timing> time_stops(const Instance& instance, const int* pickups, int count, Boarded boarded,
                                 Record record) {
    const Trip* const trips = instance.trips.data();
    int offset[kMaxSeats];  // of each pickup from the start, without waits
    int place = trips[pickups[0]].origin, clock = 0, distance = 0;
    offset[0] = 0;
    record(0, place, 0, 0);
    for (int i = 1; i < count; ++i) {
        const Leg leg = instance.legs(place, trips[pickups[i]].origin);
        place = trips[pickups[i]].origin;
        offset[i] = clock += instance.stop_time + leg.time;
        distance += leg.distance;
        record(i, place, clock, leg.distance);
    }

    int allowed[kMaxSeats];  // the latest start that the windows from each pickup on allow
    int earliest = -kForever, latest_start = kForever;
    for (int i = count - 1; i >= 0; --i) {
        const Trip& trip = trips[pickups[i]];
        allowed[i] = latest_start = std::min(latest_start, trip.latest_pickup - offset[i]);
        if (trip.earliest_pickup - offset[i] > latest_start) return std::nullopt;
        earliest = std::max(earliest, trip.earliest_pickup - offset[i]);
    }

    int latest = trips[pickups[count - 1]].latest_pickup - clock;
    for (int j = 0; j < count; ++j) {
        const int i = boarded(j);
        const Trip& trip = trips[pickups[i]];
        const Leg leg = instance.legs(place, trip.destination);
        place = trip.destination;
        clock += instance.stop_time + leg.time;
        distance += leg.distance;
        record(count + j, place, clock, leg.distance);
        const int spare_ride = trip.ride_limit - (clock - offset[i] - instance.stop_time);
        if (spare_ride < 0) return std::nullopt;
        earliest = std::max(earliest, trip.earliest_dropoff - clock);
        latest = std::min({latest, trip.latest_dropoff - clock, allowed[i] + spare_ride});
    }
    if (earliest > latest) return std::nullopt;
    const int duration = clock + instance.stop_time;
    return Timing{std::min(latest_start, latest), duration, earliest + duration, distance};
}

// `dropoffs` holds the trips of `pickups` in some order.
inline std::optional<Timing> time_mini_route(const Instance& instance, const int* pickups,
                                             const int* dropoffs, int count) {
    const auto boarded = [=](int j) {
        int i = count - 1;
        while (i > 0 && pickups[i] != dropoffs[j]) --i;
        return i;
    };
    return time_stops(instance, pickups, count, boarded, [](int, int, int, int) {});
}

}  // namespace commutepool
