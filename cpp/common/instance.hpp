// A problem, as model/problem.py defines it. Times are seconds and distances meters.
#pragma once

#include <cstdlib>
#include <utility>
#include <vector>

#include "common/legs.hpp"
#include "common/require.hpp"

namespace commutepool {

constexpr int kMaxCapacity = 8;
// Before and after every window, with room to add a route's legs.
constexpr int kForever = 500'000'000;

struct Trip {
    int origin;
    int destination;
    int earliest_pickup;
    int latest_pickup;
    int earliest_dropoff;
    int latest_dropoff;
    int ride_limit;
    int seats;
    int pool;

    bool outbound() const { return pool & 1; }
    int home() const { return outbound() ? destination : origin; }
    int site() const { return outbound() ? origin : destination; }
};

struct Instance {
    std::vector<Trip> trips;
    Legs legs;
    int depot;
    int capacity;
    int stop_time;

    Instance(std::vector<Trip> all_trips, Legs all_legs, int depot_place, int seats, int stop_seconds)
        : trips(std::move(all_trips)),
          legs(std::move(all_legs)),
          depot(depot_place),
          capacity(seats),
          stop_time(stop_seconds) {
        const auto is_place = [&](int place) { return 0 <= place && place < legs.size(); };
        require(is_place(depot), "the depot must be a place");
        require(1 <= capacity && capacity <= kMaxCapacity, "capacity must be from 1 to 8");
        require(0 <= stop_time && stop_time <= 86'400, "the stop time must be from 0 to a day");
        for (const Trip& trip : trips) {
            require(is_place(trip.origin) && is_place(trip.destination), "a trip's ends must be places");
            require(1 <= trip.seats && trip.seats <= capacity, "a trip's seats must fit in a vehicle");
            require(trip.pool >= 0 && trip.ride_limit >= 0, "pools and ride limits must not be negative");
            for (const int time : {trip.earliest_pickup, trip.latest_pickup, trip.earliest_dropoff,
                                   trip.latest_dropoff, trip.ride_limit}) {
                require(-kNoLeg / 2 < time && time < kNoLeg / 2, "a trip's times must be within 57 days");
            }
        }
    }

    int size() const { return static_cast<int>(trips.size()); }
    bool has_trip(int trip) const { return 0 <= trip && trip < size(); }
};

}  // namespace commutepool
