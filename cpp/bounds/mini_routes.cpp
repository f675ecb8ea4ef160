#include "bounds/mini_routes.hpp"

#include <algorithm>
#include <bit>

namespace commutepool::bounds {

void Party::append_stops(const MiniRoute& route, std::vector<int>& stops) const {
    const int trips = size;
    for (int i = 0; i < trips; ++i) stops.push_back(2 * members[position(route.pickups, i)]);
    for (int i = trips - 1; i >= 0; --i) stops.push_back(2 * members[position(route.dropoffs, i)] + 1);
}

// One call of add(): a depth-first search over the parties that hold the new trip.
class MiniRoutes::Growth {
  public:
    Growth(MiniRoutes& table, int64_t max_steps, size_t max_routes, const Deadline& deadline)
        : table_(table),
          relaxed_(table.relaxed_),
          steps_left_(max_steps),
          max_routes_(max_routes),
          deadline_(deadline) {}

    bool run(int trip) {
        const std::vector<Order> alone = join(trip, 0, {0});
        std::vector<int> others;
        for (const int other : table_.added_) {
            if (relaxed_.trips[other].pool == relaxed_.trips[trip].pool) others.push_back(other);
        }
        grow(1, relaxed_.trips[trip].seats, alone, others);
        return steps_left_ >= 0;
    }

  private:
    struct Kept {
        MiniRoute route;
        int first_place;
        int last_place;
    };
    // The drop-offs so far. `clock` counts from a start that needs no wait, as in time_mini_route.
    struct Progress {
        int place;
        int clock;
        int latest_start;
        int opened;  // the earliest time that the drop-off windows alone allow
        Order dropoffs;
    };

    // Only a trip that can join this party can join a larger one.
    void grow(int size, int seats, const std::vector<Order>& orders, std::span<const int> candidates) {
        std::vector<int> joined;
        std::vector<std::vector<Order>> their_orders;
        for (const int trip : candidates) {
            if (seats + relaxed_.trips[trip].seats > relaxed_.capacity || steps_left_ < 0) continue;
            if (size == kMaxCapacity) {
                steps_left_ = -1;  // A larger party might be feasible, and could not be listed.
                return;
            }
            if (std::vector<Order> found = join(trip, size, orders); !found.empty()) {
                joined.push_back(trip);
                their_orders.push_back(std::move(found));
            }
        }
        for (size_t i = 0; i < joined.size(); ++i) {
            members_[size] = static_cast<uint16_t>(joined[i]);
            const int taken = seats + relaxed_.trips[joined[i]].seats;
            if (taken < relaxed_.capacity)
                grow(size + 1, taken, their_orders[i], std::span(joined).subspan(i + 1));
        }
    }

    // Records the party of the first `others` members and `trip`. Returns its feasible orders of pickups.
    std::vector<Order> join(int trip, int others, const std::vector<Order>& orders) {
        members_[others] = static_cast<uint16_t>(trip);
        size_ = others + 1;
        kept_.clear();
        std::vector<Order> feasible;
        for (const uint64_t order : orders) {
            for (int bit = 0; bit <= 4 * others; bit += 4) {
                const uint64_t before = order & ((uint64_t{1} << bit) - 1);
                pickups_ = static_cast<Order>(before | uint64_t(others) << bit | (order - before) << 4);
                if (pick_up()) feasible.push_back(pickups_);
            }
        }
        if (!kept_.empty()) {
            table_.parties_.push_back({members_, static_cast<uint32_t>(table_.routes_.size()),
                                       static_cast<uint32_t>(kept_.size()), static_cast<uint32_t>(size_)});
            for (const Kept& kept : kept_) table_.routes_.push_back(kept.route);
            if (table_.routes_.size() > max_routes_) steps_left_ = -1;
        }
        return feasible;
    }

    bool take_step() {
        if (--steps_left_ % 65'536 == 0 && deadline_.passed()) steps_left_ = -1;
        return steps_left_ >= 0;
    }
    const Trip& member(int at) const { return relaxed_.trips[members_[at]]; }

    bool pick_up() {
        if (!take_step()) return false;
        int offset[kMaxCapacity], place = member(position(pickups_, 0)).origin, clock = 0;
        for (int i = 0; i < size_; ++i) {
            const Trip& trip = member(position(pickups_, i));
            if (i) clock += relaxed_.stop_time + relaxed_.legs(place, trip.origin).time;
            place = trip.origin;
            offset[i] = clock;
        }
        int latest_start = kForever;
        earliest_ = -kForever;
        for (int i = size_ - 1; i >= 0; --i) {
            const int at = position(pickups_, i);
            const Trip& trip = member(at);
            latest_start = std::min(latest_start, trip.latest_pickup - offset[i]);
            if (trip.earliest_pickup - offset[i] > latest_start) return false;
            earliest_ = std::max(earliest_, trip.earliest_pickup - offset[i]);
            due_clock_[at] = offset[i] + relaxed_.stop_time + trip.ride_limit;
            due_time_[at] = std::min(trip.latest_dropoff, latest_start + due_clock_[at]);
        }
        for (int at = 0; at < size_; ++at)
            due_clock_[at] = std::min(due_clock_[at], due_time_[at] - earliest_);
        return drop_off((1u << size_) - 1, {place, clock, latest_start, -kForever, 0});
    }

    bool drop_off(unsigned aboard, const Progress& now) {
        if (!take_step()) return false;
        if (!aboard) {
            finish(now);
            return true;
        }
        int step[kMaxCapacity];
        for (unsigned rest = aboard; rest; rest &= rest - 1) {
            const int at = std::countr_zero(rest);
            step[at] = relaxed_.stop_time + relaxed_.legs(now.place, member(at).destination).time;
            if (now.clock + step[at] > due_clock_[at] || now.opened + step[at] > member(at).latest_dropoff)
                return false;
        }
        bool feasible = false;
        for (unsigned rest = aboard; rest; rest &= rest - 1) {
            const int at = std::countr_zero(rest), clock = now.clock + step[at];
            feasible |=
                drop_off(aboard ^ 1u << at,
                         {member(at).destination, clock, std::min(now.latest_start, due_time_[at] - clock),
                          std::max(now.opened + step[at], member(at).earliest_dropoff),
                          now.dropoffs << 4 | static_cast<Order>(at)});
        }
        return feasible;
    }

    void finish(const Progress& end) {
        const int stop_time = relaxed_.stop_time;
        std::optional<Timing> timing = Timing{end.latest_start, end.clock + stop_time,
                                              std::max(earliest_ + end.clock, end.opened) + stop_time, 0};
        if (table_.exact_) {
            int pickups[kMaxCapacity] = {}, dropoffs[kMaxCapacity] = {};
            for (int i = 0; i < size_; ++i) {
                pickups[i] = members_[position(pickups_, i)];
                dropoffs[i] = members_[position(end.dropoffs, size_ - 1 - i)];
            }
            timing = time_mini_route(*table_.exact_, pickups, dropoffs, size_);
        } else if (table_.by_distance_) {
            timing->distance = distance(end.dropoffs);
        }
        if (!timing) return;
        const Kept found{{*timing, pickups_, end.dropoffs}, member(position(pickups_, 0)).origin, end.place};
        for (Kept& kept : kept_) {
            if (dominates(kept, found)) return std::swap(kept, kept_.front());  // It may well do so again.
        }
        steps_left_ -= static_cast<int64_t>(kept_.size()) / 2;
        std::erase_if(kept_, [&](const Kept& kept) { return dominates(found, kept); });
        kept_.push_back(found);
    }

    int distance(Order dropoffs) const {
        int place = member(position(pickups_, 0)).origin, total = 0;
        for (int i = 1; i < 2 * size_; ++i) {
            const int next = i < size_ ? member(position(pickups_, i)).origin
                                       : member(position(dropoffs, 2 * size_ - 1 - i)).destination;
            total += relaxed_.legs(place, next).distance;
            place = next;
        }
        return total;
    }

    // Whether `one` can replace `other` between any two places, with no later arrival and no more distance.
    bool dominates(const Kept& one, const Kept& other) {
        const Timing &a = one.route.timing, &b = other.route.timing;
        const Leg in = table_.excess(one.first_place, other.first_place, true);
        if (b.latest_start + in.time > a.latest_start) return false;
        const Leg out = table_.excess(one.last_place, other.last_place, false);
        return a.earliest_finish + out.time <= b.earliest_finish &&
               a.finish(b.latest_start + in.time) + out.time <= b.finish(b.latest_start) &&
               (!table_.by_distance_ || in.distance + a.distance + out.distance <= b.distance);
    }

    MiniRoutes& table_;
    const Instance& relaxed_;
    int64_t steps_left_;
    size_t max_routes_;
    const Deadline& deadline_;

    std::array<uint16_t, kMaxCapacity> members_{};
    int size_ = 0;
    std::vector<Kept> kept_;
    Order pickups_ = 0;
    int earliest_ = 0;
    int due_clock_[kMaxCapacity] = {};
    int due_time_[kMaxCapacity] = {};
};

MiniRoutes::MiniRoutes(const Instance& relaxed, const Instance* exact, bool by_distance)
    : relaxed_(relaxed), by_distance_(by_distance) {
    const size_t places = relaxed.legs.size();
    require(relaxed.size() <= 65'535 && places <= 5'000, "there are too many trips or places to enumerate");
    if (exact) {
        require(exact->size() == relaxed.size() && exact->legs.size() == relaxed.legs.size(),
                "both instances must have the same trips and places");
        exact_ = *exact;
    }
    excess_.assign(2 * places * places, {kForever, kForever});
}

bool MiniRoutes::add(int trip, int64_t max_steps, size_t max_routes, const Deadline& deadline) {
    require(relaxed_.has_trip(trip) && std::ranges::count(added_, trip) == 0, "the trip must be a new one");
    require(max_steps >= 0 && max_routes < 1u << 28, "the limits are out of range");
    const size_t parties = parties_.size(), routes = routes_.size();
    if (Growth(*this, max_steps, max_routes, deadline).run(trip)) {
        added_.push_back(trip);
        return true;
    }
    parties_.resize(parties);
    routes_.resize(routes);
    return false;
}

Leg MiniRoutes::excess(int place, int other, bool arriving) {
    const Legs& legs = instance().legs;
    Leg& most = excess_[2 * (static_cast<size_t>(place) * legs.size() + other) + arriving];
    if (most.time == kForever) [[unlikely]] {
        most = {-kForever, -kForever};
        for (int far = 0; far < legs.size(); ++far) {
            const Leg a = arriving ? legs(far, place) : legs(place, far);
            const Leg b = arriving ? legs(far, other) : legs(other, far);
            most = {std::max(most.time, a.time - b.time), std::max(most.distance, a.distance - b.distance)};
        }
    }
    return most;
}

}  // namespace commutepool::bounds
