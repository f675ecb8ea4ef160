// A problem, as model/problem.py defines it. Times are seconds and distances meters.
#pragma once

#include <cstdlib>
#include <span>
#include <utility>
#include <vector>

#include "common/legs.hpp"
#include "common/require.hpp"
#include "common/vehicle_type.hpp"

namespace commutepool {

constexpr int kMaxSeats = 80;
// The most trips in a mini route, for the code that lists or labels them.
constexpr int kMaxCapacity = 8;
// Before and after every window, with room to add a route's legs.
constexpr int kForever = 500'000'000;
// As MEETING_POINT in model/route.py.
constexpr int kMeetingPoint = 1 << 27;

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
    int needs = 0;

    bool outbound() const { return pool & 1; }
    int home() const { return outbound() ? destination : origin; }
    int site() const { return outbound() ? origin : destination; }
};

// A trip has an option for its door, under the trip's own number, and one for each of its meeting points,
// `size()` further on each time. An option is a Trip with another home.
struct Instance {
    std::vector<Trip> trips;  // and after them the other options
    Legs legs;
    int depot;
    int capacity;
    int stop_time;
    std::vector<VehicleType> types;

    Instance(std::vector<Trip> all_trips, Legs all_legs, int depot_place, int seats, int stop_seconds);
    void set_types(std::vector<VehicleType> all_types);
    // `places` has a row for each trip, filled up with -1.
    void set_meeting_points(std::span<const int> places, int width);

    int size() const { return size_; }
    bool has_trip(int trip) const { return 0 <= trip && trip < size(); }
    std::span<const Trip> doors() const { return std::span(trips).first(size_); }

    bool has_meeting_points() const { return std::ssize(trips) > size_; }
    // Just past the trip's last option.
    int options_end(int trip) const { return trip + size_ * (1 + meeting_points_[trip]); }
    int trip_of(int option) const { return option < size_ ? option : option % size_; }

    // Between options and the stops of a Route.
    bool has_stop(int stop) const {
        const int trip = stop % kMeetingPoint / 2;
        return stop >= 0 && has_trip(trip) && stop / kMeetingPoint <= meeting_points_[trip];
    }
    int option_of(int stop) const { return stop % kMeetingPoint / 2 + stop / kMeetingPoint * size_; }
    int pickup_of(int option) const {
        return option < size_ ? 2 * option : 2 * (option % size_) + option / size_ * kMeetingPoint;
    }

  private:
    bool has_place(int place) const { return 0 <= place && place < legs.size(); }

    int size_;
    std::vector<int> meeting_points_;  // by trip: how many
};

}  // namespace commutepool
