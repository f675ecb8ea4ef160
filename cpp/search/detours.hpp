// The places where a trip could join a mini route, each priced by its legs in O(1) before it is timed.
#pragma once

#include "common/random.hpp"
#include "search/mini_route.hpp"

namespace commutepool::search {

inline Leg operator+(Leg a, Leg b) { return {a.time + b.time, a.distance + b.distance}; }
inline Leg operator-(Leg a, Leg b) { return {a.time - b.time, a.distance - b.distance}; }

// A place that keeps the trip's own ride limit. The rest of the timing is the caller's to check.
struct Joining {
    int option;
    int pickup_at, dropoff_at;
    Leg added;  // without the two stops
    Leg approach, onward;
};

// `Around` says what lies around the mini route: the legs `approach` and `onward`, what they would be with
// another first or last place (`into` and `from`), and whether a detour `may_win`.
class Detours {
  public:
    Detours(const Instance& instance, Random& random) : instance_(instance), random_(random) {
        const size_t options = instance.trips.size() / std::max(1, instance.size());
        for (List* list : {&pickups_, &dropoffs_}) list->all.resize(options * instance.capacity + 1);
    }

    // Unless it is thorough, it takes the trip's other end to save nothing, and so passes over a detour that
    // is too long or too slow by itself.
    void aim(int trip, int options_end, bool is_thorough) {
        trip_ = trip;
        options_end_ = options_end;
        is_thorough_ = is_thorough;
        reach_ = {};
        for (int option = trip + instance_.size(); option < options_end; option += instance_.size()) {
            const int door = instance_.trips[trip].home(), point = instance_.trips[option].home();
            const Leg around = instance_.legs(door, point) + instance_.legs(point, door);
            reach_ = {std::max(reach_.time, around.time), std::max(reach_.distance, around.distance)};
        }
    }

    template <class Around, class Visit>
    void for_each(const MiniRoute& mini, const Around& around, Visit visit) {
        // The home is the end that is mostly out of the way.
        if (instance_.trips[trip_].outbound() ? !list<false>(mini, around) || !list<true>(mini, around)
                                              : !list<true>(mini, around) || !list<false>(mini, around)) {
            return;
        }
        for (const Detour& pickup : pickups_.listed()) {
            for (const Detour& dropoff : dropoffs_.listed()) {
                const int option = std::max(pickup.option, dropoff.option);  // The site's side is the door's.
                const Trip& trip = instance_.trips[option];
                Leg added = pickup.added + dropoff.added;
                int ride = pickup.out.time + mini.stops[dropoff.gap - 1].offset -
                           mini.stops[pickup.gap].offset + instance_.stop_time + dropoff.in.time;
                if (pickup.gap == dropoff.gap) {
                    const Leg direct = instance_.legs(trip.origin, trip.destination);
                    added = pickup.added - pickup.out + direct + dropoff.out;
                    ride = direct.time;
                }
                if (ride > trip.ride_limit) continue;
                visit(Joining{option, pickup.gap, dropoff.gap - mini.size, added,
                              pickup.gap == 0 ? pickup.in : around.approach,
                              dropoff.gap == 2 * mini.size ? dropoff.out : around.onward});
            }
        }
    }

  private:
    static constexpr int kShort = 8;  // In a longer mini route, a visit is tried at its ends and once within.

    // A new stop before the mini route's stop at `gap`.
    struct Detour {
        int option;
        int gap;
        Leg in, out, added;
    };
    struct List {
        std::vector<Detour> all;
        int count = 0;

        std::span<const Detour> listed() const { return {all.data(), static_cast<size_t>(count)}; }
    };

    // Lists the places for one end of the trip, and returns whether there is one.
    template <bool kPickups, class Around>
    bool list(const MiniRoute& mini, const Around& around) {
        const Stop* const stops = mini.stops;
        const Trip& trip = instance_.trips[trip_];
        const int size = mini.size, first = kPickups ? 0 : size, last = first + size,
                  stop_time = instance_.stop_time;
        const int options_end = trip.outbound() == kPickups ? 0 : options_end_;
        const int opens = kPickups ? trip.earliest_pickup : trip.earliest_dropoff;
        const int closes = kPickups ? trip.latest_pickup : trip.latest_dropoff;
        const int drawn = size > kShort ? first + random_.below(size) : -1;
        List& detours = kPickups ? pickups_ : dropoffs_;
        Detour* next = detours.all.data();
        for (int gap = first; gap <= last; ++gap) {
            const bool is_first = kPickups && gap == 0, is_last = !kPickups && gap == last;
            const int leaves = is_first ? -kForever : stops[gap - 1].earliest + stop_time;
            const int due = is_last ? kForever : stops[gap].latest - stop_time;
            if (leaves > closes && !is_thorough_) break;
            if (opens > due && !is_thorough_) continue;
            const int from = is_first ? -1 : stops[gap - 1].place, to = is_last ? -1 : stops[gap].place;
            if (size > kShort && from == to && gap != first && gap != last && gap != drawn) continue;
            const int room = is_last ? kForever : stops[gap].room - stop_time;
            const Leg now =
                is_first  ? around.approach
                : is_last ? around.onward
                          : Leg{stops[gap].offset - stops[gap - 1].offset - stop_time, stops[gap].distance};
            int option = trip_;
            do {
                const int place =
                    kPickups ? instance_.trips[option].origin : instance_.trips[option].destination;
                const Leg in = is_first ? around.into(place) : instance_.legs.into(place, from),
                          out = is_last ? around.from(place) : instance_.legs(place, to),
                          added = in + out - now;
                *next = {option, gap, in, out, added};
                next += is_thorough_ |
                        (around.may_win(added) & (added.time <= room) & (leaves + in.time <= closes) &
                         (std::max(leaves + in.time, opens) + out.time <= due));
                // Where the door is far out of the way, so are its meeting points.
                if (option == trip_ && options_end > trip_ + instance_.size() && !is_thorough_ &&
                    added.distance < kNoLeg / 2 &&
                    (!around.may_win(added - reach_) || added.time - reach_.time > room)) {
                    break;
                }
            } while ((option += instance_.size()) < options_end);
        }
        detours.count = static_cast<int>(next - detours.all.data());
        return detours.count > 0;
    }

    const Instance& instance_;
    Random& random_;
    List pickups_, dropoffs_;
    int trip_ = 0, options_end_ = 0;
    Leg reach_{};  // the most that a meeting point can save against the door
    bool is_thorough_ = false;
};

}  // namespace commutepool::search
