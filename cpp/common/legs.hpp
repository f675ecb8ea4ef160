// Travel between places, for every pair or for some.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace commutepool {

// The time and the distance of an unknown pair, as NO_LEG in Python. A hundred of them fit in an int.
constexpr int kNoLeg = 10'000'000;

struct Leg {
    int time;
    int distance;
};

// The first places are hubs, whose legs to and from every place are in plain tables. In a dense matrix
// all places are hubs. Every other place has a small hash table of its own. Each leg is kept with both of its
// ends, as the search spends its time waiting for memory, and asks about one place at a time.
//
// Copies share their tables.
class Legs {
  public:
    static Legs dense(int size, std::span<const int> time, std::span<const int> distance);
    // `keys` are source * size + target, ascending.
    static Legs sparse(int size, std::span<const int64_t> keys, std::span<const int> time,
                       std::span<const int> distance);
    // The same times, each with the distance that it takes at this speed. Only the hubs' tables are copied.
    Legs by_time(int meters_per_second) const;

    int size() const { return size_; }
    bool is_hub(int place) const { return place < hubs_; }

    Leg operator()(int from, int to) const {
        if (from < hubs_) [[likely]]
            return from_hub_[static_cast<size_t>(from) * size_ + to];
        return to < hubs_ ? to_hub_[static_cast<size_t>(to) * size_ + from] : find<&Entry::out>(from, to);
    }

    // The same leg as (from, to), but quicker when many in a row end at one place.
    Leg into(int to, int from) const {
        if (to < hubs_) [[likely]]
            return to_hub_[static_cast<size_t>(to) * size_ + from];
        return from < hubs_ ? from_hub_[static_cast<size_t>(from) * size_ + to] : find<&Entry::in>(to, from);
    }

    // Calls visit(to) for each place, hubs aside, with a known leg from `from`, which is not a hub.
    template <class Visit>
    void for_each_target(int from, Visit visit) const {
        for (const Entry& entry : std::span(entries_ + rows_[from].first, rows_[from].slots)) {
            if (entry.out != kUnknown) visit(entry.other);
        }
    }

  private:
    // A leg's time above its distance or, where they do not fit, the sign bit and a position in `long_legs_`.
    using Code = int32_t;
    static constexpr int kDistanceBits = 18;
    static constexpr Code kUnknown = INT32_MAX;

    struct Entry {
        int other = -1;
        Code out = kUnknown, in = kUnknown;
    };
    // The hashing is perfect, so a search reads one entry and has no branch to guess. A first hash gives
    // the bucket, whose pilot chooses a second hash under which its places have slots of their own.
    struct Row {
        uint32_t first = 0;  // Both are even, as there is a bucket for every two slots.
        uint32_t slots = 0;

        uint32_t bucket(int other) const { return scaled(static_cast<uint32_t>(other) * 2654435769u) / 2; }
        uint32_t slot(int other, uint8_t pilot) const {
            return scaled(static_cast<uint32_t>(other) * 2246822519u * (2u * pilot + 1));
        }
        uint32_t scaled(uint32_t hash) const {
            return first + static_cast<uint32_t>(uint64_t{hash} * slots >> 32);
        }
    };
    struct HubTables;
    class HashTables;

    template <Code Entry::* kWay>
    Leg find(int place, int other) const {
        const Row row = rows_[place];
        const Entry& entry = entries_[row.slot(other, pilots_[row.bucket(other)])];
        const Code code = entry.*kWay | (-Code{entry.other != other} & kUnknown);
        const int unknown = -int{(code & kUnknown) == kUnknown};
        Leg leg{code >> kDistanceBits, code & ((1 << kDistanceBits) - 1)};
        if (code < 0 && !unknown) [[unlikely]]
            leg = long_legs_[code & kUnknown];
        if (meters_per_second_) leg.distance = std::min(leg.time * meters_per_second_, kNoLeg);
        return {(leg.time & ~unknown) | (kNoLeg & unknown), (leg.distance & ~unknown) | (kNoLeg & unknown)};
    }
    void keep(std::shared_ptr<const HubTables> tables);

    int size_ = 0;
    int hubs_ = 0;
    int meters_per_second_ = 0;
    const Leg *from_hub_ = nullptr, *to_hub_ = nullptr, *long_legs_ = nullptr;
    const Row* rows_ = nullptr;
    const uint8_t* pilots_ = nullptr;
    const Entry* entries_ = nullptr;
    std::shared_ptr<const HubTables> hub_tables_;
    std::shared_ptr<const HashTables> hash_tables_;
};

}  // namespace commutepool
