#include "workload/peak.hpp"

#include <algorithm>

namespace commutepool::workload {

constexpr int kUnknown = -1;

bool Peak::link(const HomeLegs& legs, const Deadline& deadline) {
    const size_t width = legs.bearings.size() / legs.homes;
    std::vector<int> known(legs.homes);
    std::vector<Step> found;
    steps.assign(size(), {});
    for (int first = 0; first < size(); ++first) {
        if (deadline.passed()) return false;
        const Rider& one = riders[first];
        std::ranges::fill(known, kUnknown);
        const int64_t row = int64_t{one.home} * legs.homes;
        for (size_t at = std::ranges::lower_bound(legs.keys, row) - legs.keys.begin();
             at < legs.keys.size() && legs.keys[at] < row + legs.homes; ++at) {
            known[legs.keys[at] - row] = legs.times[at];
        }
        found.clear();
        for (int next = 0; next < size() && riders[next].earliest_pickup <= one.latest_dropoff; ++next) {
            const Rider& other = riders[next];
            if (next == first || other.pool != one.pool || one.seats + other.seats > capacity) continue;
            // The first rider's ride bounds the step, and so do the windows.
            const int onward = to_site(next, one.site);
            const int latest = std::min(other.latest_pickup, one.latest_dropoff - stop_time - onward);
            const int longest = std::min(one.ride_limit - onward, latest - one.earliest_pickup);
            const int shortest = std::max(stop_time, other.earliest_pickup - one.latest_pickup);
            if (shortest > longest || other.earliest_pickup > latest) continue;
            int drive = known[other.home];
            if (drive == kUnknown) {
                const int16_t* const rows = legs.bearings.data();
                drive =
                    largest_excess(rows + one.home * width, rows + other.home * width, width) - legs.slack;
            }
            const int time = std::max(shortest, stop_time + drive);
            if (time <= longest) found.push_back({next, time});
        }
        steps[first] = found;
    }
    return true;
}

}  // namespace commutepool::workload
