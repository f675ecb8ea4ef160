#include "common/legs.hpp"

#include <algorithm>
#include <functional>
#include <limits>

#include "common/require.hpp"

namespace commutepool {
namespace {

void require_legs(size_t count, std::span<const int> time, std::span<const int> distance) {
    require(time.size() == count && distance.size() == count,
            "times and distances must have one entry a pair");
    const auto in_range = [](int value) { return 0 <= value && value <= kNoLeg; };
    require(std::ranges::all_of(time, in_range) && std::ranges::all_of(distance, in_range),
            "times and distances must be from 0 to NO_LEG");
}

}  // namespace

Legs Legs::dense(int size, std::span<const int> time, std::span<const int> distance) {
    require(size > 0, "there must be a place");
    require_legs(static_cast<size_t>(size) * size, time, distance);
    Legs legs;
    legs.size_ = legs.hubs_ = size;
    legs.from_hub_.reserve(time.size());
    for (size_t pair = 0; pair < time.size(); ++pair) legs.from_hub_.push_back({time[pair], distance[pair]});
    return legs;
}

Legs Legs::sparse(int size, std::span<const int64_t> keys, std::span<const int> time,
                  std::span<const int> distance) {
    require(size > 0 && size <= kNoLeg && !keys.empty(), "there must be a place and a leg");
    require_legs(keys.size(), time, distance);
    require(keys.size() < std::numeric_limits<uint32_t>::max() / 4, "there are too many legs");
    require(keys.front() >= 0 && keys.back() < int64_t{size} * size &&
                std::ranges::adjacent_find(keys, std::greater_equal{}) == keys.end(),
            "keys must be ascending pairs of places");

    Legs legs;
    legs.size_ = size;
    std::vector<uint32_t> known(size);
    for (const int64_t key : keys) ++known[key / size];
    while (legs.hubs_ < size && known[legs.hubs_] == static_cast<uint32_t>(size)) ++legs.hubs_;
    const int hubs = legs.hubs_;

    legs.from_hub_.resize(static_cast<size_t>(hubs) * size);
    legs.to_hub_.assign(static_cast<size_t>(hubs) * size, {kNoLeg, kNoLeg});
    legs.rows_.resize(size);
    uint32_t slots = 0;
    for (int from = hubs; from < size; ++from) {
        legs.rows_[from] = {slots, known[from] + known[from] / 2 + 1};  // Always leaves an empty slot.
        slots += legs.rows_[from].slots;
    }
    legs.entries_.resize(slots);

    for (size_t pair = 0; pair < keys.size(); ++pair) {
        const int from = static_cast<int>(keys[pair] / size), to = static_cast<int>(keys[pair] % size);
        const Leg leg{time[pair], distance[pair]};
        if (from < hubs) {
            legs.from_hub_[keys[pair]] = leg;
        } else if (to < hubs) {
            legs.to_hub_[static_cast<size_t>(from) * hubs + to] = leg;
        } else {
            const Row row = legs.rows_[from];
            uint32_t slot = home_slot(to, row.slots);
            while (legs.entries_[row.first + slot].to >= 0) slot = (slot + 1) % row.slots;
            legs.entries_[row.first + slot] = {to, leg};
        }
    }
    return legs;
}

}  // namespace commutepool
