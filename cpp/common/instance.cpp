#include "common/instance.hpp"

#include <algorithm>

namespace commutepool {

Instance::Instance(std::vector<Trip> all_trips, Legs all_legs, int depot_place, int seats, int stop_seconds)
    : trips(std::move(all_trips)),
      legs(std::move(all_legs)),
      depot(depot_place),
      capacity(seats),
      stop_time(stop_seconds),
      types{{seats, kForever, depot, 0, 0, -kForever, kForever, kForever, -1, kForever, 0, {}}},
      size_(static_cast<int>(trips.size())),
      meeting_points_(size_) {
    require(has_place(depot), "the depot must be a place");
    require(1 <= capacity && capacity <= kMaxSeats, "capacity must be from 1 to 80");
    require(0 <= stop_time && stop_time <= 86'400, "the stop time must be from 0 to a day");
    require(trips.size() < kMeetingPoint / 2, "there are too many trips");
    for (const Trip& trip : trips) {
        require(has_place(trip.origin) && has_place(trip.destination), "a trip's ends must be places");
        require(1 <= trip.seats && trip.seats <= capacity, "a trip's seats must fit in a vehicle");
        require(trip.pool >= 0 && trip.ride_limit >= 0, "pools and ride limits must not be negative");
        for (const int time : {trip.earliest_pickup, trip.latest_pickup, trip.earliest_dropoff,
                               trip.latest_dropoff, trip.ride_limit}) {
            require(-kNoLeg / 2 < time && time < kNoLeg / 2, "a trip's times must be within 57 days");
        }
    }
}

void Instance::set_types(std::vector<VehicleType> all_types) {
    const auto within = [](double value, double least, double most) {
        return least <= value && value <= most;
    };
    require(within(all_types.size(), 1, 1000), "there must be 1 to 1000 vehicle types");
    for (const VehicleType& type : all_types) {
        require(within(type.seats, 1, capacity) && within(type.count, 0, kForever),
                "a type's seats or count are out of range");
        require(has_place(type.depot) &&
                    std::ranges::all_of(type.chargers, [&](int place) { return has_place(place); }),
                "depots and chargers must be places");
        require(within(type.cost_per_day, 0, 1e15) && within(type.cost_per_km, 0, 1e15),
                "costs must not be negative");
        require(within(type.from, -kForever, kForever) && within(type.to, -kForever, kForever) &&
                    within(type.longest_day, 0, kForever),
                "a type's hours are out of range");
        require(within(type.range, 0, kForever) && within(type.charge_rate, 0, 1e9),
                "a type's battery is out of range");
    }
    types = std::move(all_types);
}

void Instance::set_meeting_points(std::span<const int> places, int width) {
    require(0 <= width && width <= 15 && std::ssize(places) == int64_t{size_} * width,
            "each trip must have a row of at most 15 meeting points");
    trips.resize(static_cast<size_t>(size_) * (1 + width));
    for (int trip = 0; trip < size_; ++trip) {
        int& count = meeting_points_[trip] = 0;
        for (const int place : places.subspan(static_cast<size_t>(trip) * width, width)) {
            if (place == -1) break;
            require(has_place(place), "a meeting point must be a place");
            Trip& option = trips[trip + ++count * size_] = trips[trip];
            (option.outbound() ? option.destination : option.origin) = place;
        }
    }
}

}  // namespace commutepool
