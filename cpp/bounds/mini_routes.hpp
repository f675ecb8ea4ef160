// Every mini route that a best plan could need, for a set of trips that grows one trip at a time.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "common/deadline.hpp"
#include "common/timing.hpp"

namespace commutepool::bounds {

// Positions in a party, four bits each, from the lowest bits up.
using Order = uint32_t;
inline int position(Order order, int index) { return (order >> 4 * index) & 15; }

struct MiniRoute {
    Timing timing;
    Order pickups;
    Order dropoffs;  // the last one first
};

// Trips that can share a mini route, and the range of MiniRoutes::routes() that serves them.
struct Party {
    std::array<uint16_t, kMaxCapacity> members;
    uint32_t begin;
    uint32_t count : 28;
    uint32_t size : 4;

    std::span<const uint16_t> trips() const { return {members.data(), size}; }
    int first_trip(const MiniRoute& route) const { return members[position(route.pickups, 0)]; }
    int last_trip(const MiniRoute& route) const { return members[position(route.dropoffs, 0)]; }
    // Appends 2 * trip for each pickup, then 2 * trip + 1 for each drop-off.
    void append_stops(const MiniRoute& route, std::vector<int>& stops) const;
};

// Orders are found under relaxed rules: `relaxed` has times that keep the triangle inequality, and a vehicle
// may wait before a drop-off. Those rules still hold when a trip is left out, so parties can be grown from
// smaller ones. With `exact`, an order is kept only if it is valid there, and has its timing from there.
// Without, it has its relaxed timing. Unless `by_distance`, an order need not be shorter to replace another.
class MiniRoutes {
  public:
    MiniRoutes(const Instance& relaxed, const Instance* exact, bool by_distance);

    // Adds the parties of `trip` with the trips added so far. If that takes more than `max_steps`, leads to
    // more than `max_routes` in all or passes the deadline, it changes nothing and returns false.
    bool add(int trip, int64_t max_steps, size_t max_routes, const Deadline& deadline);

    const Instance& instance() const { return exact_ ? *exact_ : relaxed_; }
    const std::deque<Party>& parties() const { return parties_; }
    const std::deque<MiniRoute>& routes() const { return routes_; }

  private:
    class Growth;

    // The most that a leg to (or from) `place` can exceed the same leg to (or from) `other`.
    Leg excess(int place, int other, bool arriving);

    Instance relaxed_;
    std::optional<Instance> exact_;
    bool by_distance_;
    std::vector<int> added_;
    std::vector<Leg> excess_;    // filled on demand
    std::deque<Party> parties_;  // A deque grows without a second copy in memory.
    std::deque<MiniRoute> routes_;
};

}  // namespace commutepool::bounds
