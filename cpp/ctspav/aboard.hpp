// The resources of an unfinished mini route, after Gschwind and Irnich (2015).
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "common/instance.hpp"

namespace commutepool {

// If the current stop begins at time t, the rider must be dropped off by min(t + spare, due).
struct Rider {
    int trip;
    int spare;
    int due;
};

// Who is in the vehicle, and when its current stop may begin. A step is the time from the start of one
// stop to the start of the next. After a step that returns false, the state is of no use.
class Aboard {
  public:
    Aboard(const Instance& instance, int first) { pick_up(instance, first, 0); }

    // In order of their trips.
    std::span<const Rider> riders() const { return {riders_.data(), static_cast<size_t>(count_)}; }
    int seats() const { return seats_; }
    int place() const { return place_; }
    int earliest() const { return earliest_; }
    bool has(int trip) const { return std::ranges::find(riders(), trip, &Rider::trip) != riders().end(); }

    // The vehicle may wait before a pickup.
    bool pick_up(const Instance& instance, int trip, int step) {
        const Trip& next = instance.trips[trip];
        seats_ += next.seats;
        place_ = next.origin;
        earliest_ = std::max(earliest_ + step, next.earliest_pickup);
        latest_ = next.latest_pickup;
        if (seats_ > instance.capacity || earliest_ > latest_) return false;
        for (int i = 0; i < count_; ++i) riders_[i].spare -= step;
        int at = count_++;
        for (; at > 0 && riders_[at - 1].trip > trip; --at) riders_[at] = riders_[at - 1];
        riders_[at] = {trip, instance.stop_time + next.ride_limit, next.latest_dropoff};
        for (int i = 0; i < count_; ++i)
            riders_[i].due = std::min(riders_[i].due, latest_ + riders_[i].spare);
        return true;
    }

    // It may not wait before a drop-off, so the latest time moves with the earliest. `trip` must be aboard.
    bool drop_off(const Instance& instance, int trip, int step) {
        const Trip& next = instance.trips[trip];
        int at = 0;
        while (riders_[at].trip != trip) ++at;
        place_ = next.destination;
        earliest_ = std::max(earliest_ + step, next.earliest_dropoff);
        latest_ = std::min(latest_ + step, riders_[at].due);
        if (riders_[at].spare < step || earliest_ > latest_) return false;
        for (--count_; at < count_; ++at) riders_[at] = riders_[at + 1];
        for (int i = 0; i < count_; ++i) riders_[i].spare -= step;
        return true;
    }

    // Whether the rider may still be dropped off `time` after the start of the current stop.
    bool allows(const Rider& rider, int time) const {
        return time <= rider.spare && earliest_ + time <= rider.due;
    }

    // Whether each rider could be dropped off next, by legs that no chain of stops beats.
    bool may_finish(const Instance& instance, const Legs& least) const {
        return std::ranges::all_of(riders(), [&](const Rider& rider) {
            return allows(rider,
                          instance.stop_time + least(place_, instance.trips[rider.trip].destination).time);
        });
    }

    // Whether every way to finish `other` also finishes this. Both are at the same stop.
    bool is_as_free_as(const Aboard& other) const {
        if (earliest_ > other.earliest_ || latest_ < other.latest_) return false;
        return std::ranges::equal(riders(), other.riders(), [](const Rider& ours, const Rider& theirs) {
            return ours.trip == theirs.trip && ours.spare >= theirs.spare && ours.due >= theirs.due;
        });
    }

  private:
    std::array<Rider, kMaxCapacity> riders_{};
    int count_ = 0;
    int seats_ = 0;
    int place_ = 0;
    int earliest_ = -kForever;
    int latest_ = kForever;
};

}  // namespace commutepool
