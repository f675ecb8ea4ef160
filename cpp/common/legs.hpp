// Travel between places, for every pair or for some.
#pragma once

#include <cstdint>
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
// all places are hubs. Every other place has a small hash table of its own.
class Legs {
  public:
    static Legs dense(int size, std::span<const int> time, std::span<const int> distance);
    // `keys` are source * size + target, ascending.
    static Legs sparse(int size, std::span<const int64_t> keys, std::span<const int> time,
                       std::span<const int> distance);

    int size() const { return size_; }
    bool is_hub(int place) const { return place < hubs_; }

    Leg operator()(int from, int to) const {
        if (from < hubs_) [[likely]]
            return from_hub_[static_cast<size_t>(from) * size_ + to];
        if (to < hubs_) return to_hub_[static_cast<size_t>(from) * hubs_ + to];
        const Row row = rows_[from];
        for (uint32_t slot = home_slot(to, row.slots);; slot = slot + 1 == row.slots ? 0 : slot + 1) {
            const Entry& entry = entries_[row.first + slot];
            if (entry.to == to || entry.to < 0) return entry.leg;
        }
    }

    // Calls visit(to) for each place, hubs aside, with a known leg from `from`, which is not a hub.
    template <class Visit>
    void for_each_target(int from, Visit visit) const {
        for (uint32_t slot = 0; slot < rows_[from].slots; ++slot) {
            if (const int to = entries_[rows_[from].first + slot].to; to >= 0) visit(to);
        }
    }

  private:
    struct Entry {
        int to = -1;
        Leg leg{kNoLeg, kNoLeg};
    };
    struct Row {
        uint32_t first = 0;
        uint32_t slots = 0;
    };
    static uint32_t home_slot(int to, uint32_t slots) {
        return (uint64_t{static_cast<uint32_t>(to) * 2654435769u} * slots) >> 32;
    }

    int size_ = 0;
    int hubs_ = 0;
    std::vector<Leg> from_hub_;
    std::vector<Leg> to_hub_;
    std::vector<Row> rows_;
    std::vector<Entry> entries_;
};

}  // namespace commutepool
