#include "common/legs.hpp"

#include <algorithm>
#include <functional>
#include <limits>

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
void fill_table(std::vector<Cell>& table, size_t size, const Cell& value) {
    table.reserve(size);
#ifdef MADV_HUGEPAGE
    constexpr uintptr_t kPage = 2 << 20;
    const auto begin = reinterpret_cast<uintptr_t>(table.data());
    const uintptr_t first = (begin + kPage - 1) / kPage * kPage, end = begin + size * sizeof(Cell);
    if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
    table.assign(size, value);
}

}  // namespace

Legs Legs::dense(int size, std::span<const int> time, std::span<const int> distance) {
    require(size > 0, "there must be a place");
    require_legs(static_cast<size_t>(size) * size, time, distance);
    Legs legs;
    legs.size_ = legs.hubs_ = size;
    for (auto* table : {&legs.from_hub_, &legs.to_hub_}) fill_table(*table, time.size(), {});
    for (size_t pair = 0; pair < time.size(); ++pair) {
        legs.from_hub_[pair] = legs.to_hub_[pair % size * size + pair / size] = {time[pair], distance[pair]};
    }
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

    for (auto* table : {&legs.from_hub_, &legs.to_hub_})
        fill_table(*table, static_cast<size_t>(hubs) * size, {kNoLeg, kNoLeg});

    // Two places with legs both ways need one entry each. Sources ascend, so one cursor a row finds those.
    std::vector<size_t> cursor(size), end(size);
    for (int from = 0; from < size; ++from) {
        cursor[from] = from ? end[from - 1] : 0;
        end[from] = cursor[from] + known[from];
    }
    std::ranges::fill(known, 0);
    for (const int64_t key : keys) {
        const int from = static_cast<int>(key / size), to = static_cast<int>(key % size);
        if (from < hubs || to < hubs) continue;
        const int64_t back = int64_t{to} * size + from;
        while (cursor[to] < end[to] && keys[cursor[to]] < back) ++cursor[to];
        ++known[from];
        known[to] += cursor[to] == end[to] || keys[cursor[to]] != back;
    }
    legs.rows_.resize(size);
    uint32_t slots = 0;
    for (int from = hubs; from < size; ++from) {
        legs.rows_[from] = {slots, known[from] + known[from] / 2 + 1};  // Always leaves an empty slot.
        slots += legs.rows_[from].slots;
    }
    fill_table(legs.entries_, slots, {});

    const auto entry = [&](int place, int other) -> Entry& {
        Entry& found = legs.entries_[legs.slot_of(place, other)];
        found.other = other;
        return found;
    };
    for (size_t pair = 0; pair < keys.size(); ++pair) {
        const int from = static_cast<int>(keys[pair] / size), to = static_cast<int>(keys[pair] % size);
        const Leg leg{time[pair], distance[pair]};
        if (from < hubs) legs.from_hub_[keys[pair]] = leg;
        if (to < hubs) legs.to_hub_[static_cast<size_t>(to) * size + from] = leg;
        if (from >= hubs && to >= hubs) entry(from, to).out = entry(to, from).in = leg;
    }
    return legs;
}

}  // namespace commutepool
