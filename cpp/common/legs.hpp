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
// all places are hubs. Every other place has a small hash table of its own. Each leg is kept with both of its
// ends, as the search spends its time waiting for memory, and asks about one place at a time.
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
        return to < hubs_ ? to_hub_[static_cast<size_t>(to) * size_ + from] : find(from, to).out;
    }

    // The same leg as (from, to), but quicker when many in a row end at one place.
    Leg into(int to, int from) const {
        if (to < hubs_) [[likely]]
            return to_hub_[static_cast<size_t>(to) * size_ + from];
        return from < hubs_ ? from_hub_[static_cast<size_t>(from) * size_ + to] : find(to, from).in;
    }

    // Calls visit(to) for each place, hubs aside, with a known leg from `from`, which is not a hub.
    template <class Visit>
    void for_each_target(int from, Visit visit) const {
        for (uint32_t slot = 0; slot < rows_[from].slots; ++slot) {
            const Entry& entry = entries_[rows_[from].first + slot];
            if (entry.out.time < kNoLeg) visit(entry.other);
        }
    }

  private:
    struct Entry {
        int other = -1;
        Leg out{kNoLeg, kNoLeg}, in{kNoLeg, kNoLeg};
    };
    struct Row {
        uint32_t first = 0;
        uint32_t slots = 0;
    };
    // The position of the entry for `other` in the table of `place`, or of the empty one where it belongs.
    uint32_t slot_of(int place, int other) const {
        const Row row = rows_[place];
        uint32_t slot = (uint64_t{static_cast<uint32_t>(other) * 2654435769u} * row.slots) >> 32;
        for (;; slot = slot + 1 == row.slots ? 0 : slot + 1) {
            const int found = entries_[row.first + slot].other;
            if (found == other || found < 0) return row.first + slot;
        }
    }
    const Entry& find(int place, int other) const { return entries_[slot_of(place, other)]; }

    int size_ = 0;
    int hubs_ = 0;
    std::vector<Leg> from_hub_;
    std::vector<Leg> to_hub_;
    std::vector<Row> rows_;
    std::vector<Entry> entries_;
};

}  // namespace commutepool
