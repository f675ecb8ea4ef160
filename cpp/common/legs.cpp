#include "common/legs.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <utility>

#include "common/require.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace commutepool {
namespace {

void require_legs(size_t count, std::span<const int> time, std::span<const int> distance) {
    require(time.size() == count && distance.size() == count,
            "times and distances must have one entry a pair");
    const auto in_range = [](int value) { return 0 <= value && value <= kNoLeg; };
    require(std::ranges::all_of(time, in_range) && std::ranges::all_of(distance, in_range),
            "times and distances must be from 0 to NO_LEG");
}

// A table that is read at random is much quicker in huge pages, which Linux gives when asked.
template <class Cell>
void reserve_table(std::vector<Cell>& table, size_t size) {
    table.reserve(size);
#ifdef MADV_HUGEPAGE
    constexpr uintptr_t kPage = 2 << 20;
    const auto begin = reinterpret_cast<uintptr_t>(table.data());
    const uintptr_t first = (begin + kPage - 1) / kPage * kPage, end = begin + size * sizeof(Cell);
    if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
}

// Where each source's keys begin, and after those where the last one's end.
std::vector<size_t> row_starts(int size, std::span<const int64_t> keys) {
    std::vector<size_t> starts(size + 1);
    for (int from = 0; from <= size; ++from)
        starts[from] = std::ranges::lower_bound(keys, int64_t{from} * size) - keys.begin();
    return starts;
}

// For each place, those with a leg to it and none from it. Hubs are left out.
std::vector<std::vector<int>> one_way_sources(std::span<const int64_t> keys,
                                              const std::vector<size_t>& starts, int hubs) {
    const int size = static_cast<int>(starts.size()) - 1;
    std::vector<std::vector<int>> sources(size);
    std::vector<size_t> cursor = starts;  // Sources ascend, so one cursor a row finds the legs back.
    for (int from = hubs; from < size; ++from) {
        for (size_t pair = starts[from]; pair < starts[from + 1]; ++pair) {
            const int to = static_cast<int>(keys[pair] - int64_t{from} * size);
            if (to < hubs) continue;
            const int64_t back = int64_t{to} * size + from;
            size_t at = cursor[to];
            while (at < starts[to + 1] && keys[at] < back) ++at;
            const bool has_back = at < starts[to + 1] && keys[at] == back;
            cursor[to] = at + has_back;
            if (!has_back) sources[to].push_back(from);
        }
    }
    return sources;
}

}  // namespace

struct Legs::HubTables {
    std::vector<Leg> from, to;

    explicit HubTables(size_t cells) {
        for (auto* table : {&from, &to}) {
            reserve_table(*table, cells);
            table->assign(cells, {kNoLeg, kNoLeg});
        }
    }
};

class Legs::HashTables {
  public:
    std::vector<Row> rows;
    std::vector<uint8_t> pilots;
    std::vector<Entry> entries;
    std::vector<Leg> long_legs;

    static uint32_t slots_for(size_t places) {
        return static_cast<uint32_t>(places + places / 5) / 2 * 2 + 2;
    }

    // Adds the next place's table, with an entry for each of `others`.
    void add_row(std::span<const int> others) {
        Row row{static_cast<uint32_t>(entries.size()), slots_for(others.size())};
        while (!try_row(row, others)) row.slots += 2 + row.slots / 64 * 2;
        rows.push_back(row);
    }

    Entry& entry(int place, int other) {
        return entries[rows[place].slot(other, pilots[rows[place].bucket(other)])];
    }

    Code code_of(Leg leg) {
        if (leg.time == kNoLeg && leg.distance == kNoLeg) return kUnknown;
        if (leg.time < kUnknown >> kDistanceBits && leg.distance < 1 << kDistanceBits)
            return leg.time << kDistanceBits | leg.distance;
        long_legs.push_back(leg);
        return static_cast<Code>(long_legs.size() - 1) | ~kUnknown;
    }

  private:
    // The fullest buckets choose first, while most slots are free.
    bool try_row(Row row, std::span<const int> others) {
        const Row own{0, row.slots};
        const uint32_t buckets = row.slots / 2;
        last_.assign(buckets, -1);
        count_.assign(buckets, 0);
        before_.resize(others.size());
        int most = 0;
        for (int at = 0; at < std::ssize(others); ++at) {
            const uint32_t bucket = own.bucket(others[at]);
            before_[at] = std::exchange(last_[bucket], at);
            most = std::max(most, ++count_[bucket]);
        }
        first_of_count_.assign(most + 1, -1);
        next_bucket_.resize(buckets);
        for (uint32_t bucket = 0; bucket < buckets; ++bucket)
            next_bucket_[bucket] = std::exchange(first_of_count_[count_[bucket]], bucket);

        entries.resize(row.first);
        entries.resize(row.first + row.slots);
        pilots.resize(entries.size() / 2);
        for (int count = most; count > 0; --count) {
            members_.resize(count);
            for (int bucket = first_of_count_[count]; bucket >= 0; bucket = next_bucket_[bucket]) {
                for (int at = last_[bucket], i = 0; i < count; at = before_[at]) members_[i++] = others[at];
                if (!place_members(row, pilots[row.first / 2 + bucket])) return false;
            }
        }
        return true;
    }

    bool place_members(Row row, uint8_t& chosen) {
        for (int pilot = 0; pilot <= UINT8_MAX; ++pilot) {
            const auto owner = [&](int other) -> int& { return entries[row.slot(other, pilot)].other; };
            int owners = -1;
            for (const int other : members_) owners &= owner(other);
            if (owners >= 0) continue;
            for (const int other : members_) owner(other) = other;
            if (std::ranges::all_of(members_, [&](int other) { return owner(other) == other; })) {
                chosen = static_cast<uint8_t>(pilot);
                return true;
            }
            for (const int other : members_) owner(other) = -1;
        }
        return false;
    }

    // Linked lists of the places in each bucket, and of the buckets with each count.
    std::vector<int> last_, before_, count_, first_of_count_, next_bucket_, members_;
};

void Legs::keep(std::shared_ptr<const HubTables> tables) {
    from_hub_ = tables->from.data();
    to_hub_ = tables->to.data();
    hub_tables_ = std::move(tables);
}

Legs Legs::dense(int size, std::span<const int> time, std::span<const int> distance) {
    require(size > 0, "there must be a place");
    require_legs(static_cast<size_t>(size) * size, time, distance);
    Legs legs;
    legs.size_ = legs.hubs_ = size;
    const auto hub = std::make_shared<HubTables>(time.size());
    for (size_t pair = 0; pair < time.size(); ++pair)
        hub->from[pair] = hub->to[pair % size * size + pair / size] = {time[pair], distance[pair]};
    legs.keep(hub);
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
    const std::vector<size_t> starts = row_starts(size, keys);
    while (legs.hubs_ < size && starts[legs.hubs_ + 1] == static_cast<size_t>(legs.hubs_ + 1) * size)
        ++legs.hubs_;
    const int hubs = legs.hubs_;
    const auto hub = std::make_shared<HubTables>(static_cast<size_t>(hubs) * size);
    const auto hashed = std::make_shared<HashTables>();
    const std::vector<std::vector<int>> one_way = one_way_sources(keys, starts, hubs);
    size_t slots = 0;
    for (int from = hubs; from < size; ++from)
        slots += HashTables::slots_for(starts[from + 1] - starts[from] + one_way[from].size());
    slots += slots / 16;  // A row grows where its hashing fails. What stays unused takes no memory.
    reserve_table(hashed->entries, slots);
    reserve_table(hashed->pilots, slots / 2);
    hashed->rows.resize(hubs);

    // Once the later of two places has its table, each entry takes the other's leg out as its leg in.
    std::vector<int> others;
    for (int from = 0; from < size; ++from) {
        const auto target = [&](size_t pair) { return static_cast<int>(keys[pair] - int64_t{from} * size); };
        size_t pair = starts[from];
        const size_t end = starts[from + 1];
        if (from < hubs) {
            for (size_t at = pair; at < end; ++at) hub->from[at] = {time[at], distance[at]};
        }
        for (; pair < end && target(pair) < hubs; ++pair)
            hub->to[static_cast<size_t>(target(pair)) * size + from] = {time[pair], distance[pair]};
        if (from < hubs) continue;
        others = one_way[from];
        for (size_t at = pair; at < end; ++at) others.push_back(target(at));
        hashed->add_row(others);
        for (; pair < end; ++pair)
            hashed->entry(from, target(pair)).out = hashed->code_of({time[pair], distance[pair]});
        for (const int other : others) {
            if (other > from) continue;
            Entry &ours = hashed->entry(from, other), &theirs = hashed->entry(other, from);
            ours.in = theirs.out;
            theirs.in = ours.out;
        }
    }
    legs.keep(hub);
    legs.rows_ = hashed->rows.data();
    legs.pilots_ = hashed->pilots.data();
    legs.entries_ = hashed->entries.data();
    legs.long_legs_ = hashed->long_legs.data();
    legs.hash_tables_ = hashed;
    return legs;
}

Legs Legs::by_time(int meters_per_second) const {
    require(0 < meters_per_second && meters_per_second <= 100, "the speed must be from 1 to 100");
    Legs legs = *this;
    legs.meters_per_second_ = meters_per_second;
    const auto hub = std::make_shared<HubTables>(hub_tables_->from.size());
    const auto timed = [&](Leg leg) { return Leg{leg.time, std::min(leg.time * meters_per_second, kNoLeg)}; };
    std::ranges::transform(hub_tables_->from, hub->from.begin(), timed);
    std::ranges::transform(hub_tables_->to, hub->to.begin(), timed);
    legs.keep(hub);
    return legs;
}

}  // namespace commutepool
