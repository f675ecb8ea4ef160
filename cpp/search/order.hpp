// The visiting order of a mini route while it is changed.
#pragma once

#include "search/mini_route.hpp"

namespace commutepool::search {

struct Order {
    int size = 0;
    int pickups[kMaxSeats];  // options
    int boarded[kMaxSeats];  // for each drop-off, the position of its pickup

    // With one more trip, at those positions among the pickups and among the drop-offs.
    void set_with(const MiniRoute& mini, int option, int pickup_at, int dropoff_at) {
        size = mini.size + 1;
        for (int i = 0; i < mini.size; ++i) {
            const int at = mini.stops[mini.size + i].boarded;
            pickups[i + (i >= pickup_at)] = mini.stops[i].option;
            boarded[i + (i >= dropoff_at)] = at + (at >= pickup_at);
        }
        pickups[pickup_at] = option;
        boarded[dropoff_at] = pickup_at;
    }

    void set_without(const Instance& instance, const MiniRoute& mini, int trip) {
        int pickup_at = 0;
        while (instance.trip_of(mini.stops[pickup_at].option) != trip) ++pickup_at;
        size = mini.size - 1;
        for (int i = 0; i < size; ++i) pickups[i] = mini.stops[i + (i >= pickup_at)].option;
        for (int i = 0, kept = 0; i < mini.size; ++i) {
            const int at = mini.stops[mini.size + i].boarded;
            if (at != pickup_at) boarded[kept++] = at - (at > pickup_at);
        }
    }

    // Reads a route's pickups and drop-offs from `at` on, less the trips that are carried already or do not
    // fit. It is left empty if they do not match.
    template <class Carries>
    void read(const Instance& instance, const Route& route, size_t& at, Carries carries) {
        int seats = 0, dropped = 0;
        const auto find = [&](int stop) {
            const int trip = instance.trip_of(instance.option_of(stop));
            const auto is_same = [&](int option) { return instance.trip_of(option) == trip; };
            return static_cast<int>(std::find_if(pickups, pickups + size, is_same) - pickups);
        };
        for (size = 0; at < route.size() && route[at] % 2 == 0; ++at) {
            const int option = instance.option_of(route[at]);
            const Trip& trip = instance.trips[option];
            if (carries(instance.trip_of(option)) || seats + trip.seats > instance.capacity ||
                find(route[at]) < size || (size && trip.pool != instance.trips[pickups[0]].pool)) {
                continue;
            }
            pickups[size++] = option;
            seats += trip.seats;
        }
        for (; at < route.size() && route[at] % 2 == 1; ++at) {
            const int pickup_at = find(route[at]);
            if (pickup_at < size && !std::count(boarded, boarded + dropped, pickup_at))
                boarded[dropped++] = pickup_at;
        }
        if (dropped < size) size = 0;
    }

    std::optional<Timing> time(const Instance& instance) const {
        return time_stops(
            instance, pickups, size, [&](int j) { return boarded[j]; }, [](int, int, int, int) {});
    }

    // Makes `mini` this order, with its stops written to `stops`. False if it has no schedule.
    bool build(const Instance& instance, Stop* stops, MiniRoute& mini) const {
        const auto record = [&](int at, int place, int offset, int distance) {
            const int pickup_at = at < size ? at : boarded[at - size];
            stops[at] = {pickups[pickup_at], pickup_at, place, offset, distance, 0, 0, 0};
        };
        const auto timing = time_stops(instance, pickups, size, [&](int j) { return boarded[j]; }, record);
        if (!timing) return false;
        mini.first_place = stops[0].place;
        mini.last_place = stops[2 * size - 1].place;
        mini.timing = *timing;
        mini.size = size;
        mini.stops = stops;
        mini.seats = mini.needs = 0;

        int latest = kForever, room = kForever;
        for (int at = 2 * size - 1; at >= 0; --at) {
            Stop& stop = stops[at];
            const Trip& trip = instance.trips[stop.option];
            latest = std::min(latest, (at < size ? trip.latest_pickup : trip.latest_dropoff) - stop.offset);
            stop.latest = latest + stop.offset;
            if (at < size) continue;
            Stop& pickup = stops[stop.boarded];
            pickup.room = trip.ride_limit - (stop.offset - pickup.offset - instance.stop_time);
            stop.room = room = std::min(room, pickup.room);
        }
        int earliest = -kForever;
        room = kForever;
        for (int at = 0; at < 2 * size; ++at) {
            Stop& stop = stops[at];
            const Trip& trip = instance.trips[stop.option];
            earliest =
                std::max(earliest, (at < size ? trip.earliest_pickup : trip.earliest_dropoff) - stop.offset);
            stop.earliest = earliest + stop.offset;
            if (at >= size) continue;
            const int own = std::exchange(stop.room, room);  // It held the rider's own until now.
            room = std::min(room, own);
            mini.seats += trip.seats;
            mini.needs |= trip.needs;
        }
        return true;
    }
};

}  // namespace commutepool::search
