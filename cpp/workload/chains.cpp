// Bellman and Ford's method. Each row of the matrix is read once a sweep, for all rows of `least`.
#include "workload/chains.hpp"

#include <algorithm>
#include <vector>

namespace commutepool::workload {
namespace {

int16_t onward(int time, int via) { return static_cast<int16_t>(std::min(kFarthest, time + via)); }

// `passed` is the time at which each place was last left.
bool leave(int16_t* least, int16_t& passed, int16_t now, const int16_t* legs, size_t size) {
    if (now >= passed) return false;
    passed = now;
    for (size_t to = 0; to < size; ++to)
        least[to] = std::min(least[to], static_cast<int16_t>(now + legs[to]));
    return true;
}

// `passed` is the time from arriving at each place to the end.
int16_t best_next(const int16_t* passed, const int16_t* legs, size_t size) {
    int16_t best = kFarthest;
    for (size_t to = 0; to < size; ++to) best = std::min(best, static_cast<int16_t>(legs[to] + passed[to]));
    return best;
}

}  // namespace

bool shorten_by_chains(std::span<int16_t> least, std::span<const int16_t> times, std::span<const int16_t> via,
                       bool backward, const Deadline& deadline) {
    const size_t size = via.size(), rows = least.size() / size;
    std::vector<int16_t> passed(least.size(), kFarthest);
    for (size_t at = 0; backward && at < least.size(); ++at) passed[at] = onward(least[at], via[at % size]);
    std::vector<char> open(rows, true), changed(rows);
    while (std::ranges::count(open, true)) {
        std::ranges::fill(changed, false);
        for (size_t place = 0; place < size; ++place) {
            if (deadline.passed()) return false;
            const int16_t* const legs = times.data() + place * size;
            for (size_t row = 0; row < rows; ++row) {
                if (!open[row]) continue;
                const size_t at = row * size + place;
                if (!backward) {
                    changed[row] |=
                        leave(&least[row * size], passed[at], onward(least[at], via[place]), legs, size);
                } else if (const int16_t best = best_next(&passed[row * size], legs, size);
                           best < least[at]) {
                    least[at] = best, passed[at] = onward(best, via[place]), changed[row] = true;
                }
            }
        }
        open = changed;
    }
    return true;
}

}  // namespace commutepool::workload
