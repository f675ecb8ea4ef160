#include "workload/peak.hpp"

#include "workload/chains.hpp"

namespace commutepool::workload {

bool Peak::link(const HomeLegs& legs, const Deadline& deadline) {
    int widest = 0;
    for (const Rider& rider : riders) widest = std::max(widest, rider.latest_pickup - rider.earliest_pickup);
    tick = widest / (kTicks - 1) + 1;
    steps.assign(size(), {});
    for (int first = 0; first < size(); ++first) {
        if (deadline.passed()) return false;
        const Rider& one = riders[first];
        const int begin = static_cast<int>(
            std::ranges::lower_bound(riders, one.earliest_pickup - widest, {}, &Rider::earliest_pickup) -
            riders.begin());
        for (int next = begin; next < size() && riders[next].earliest_pickup <= one.latest_dropoff; ++next) {
            const Rider& other = riders[next];
            if ((next == first && one.count < 2) || other.pool != one.pool ||
                one.seats + other.seats > capacity)
                continue;
            // The first rider's ride bounds the step, and so do the windows.
            const int onward = to_site(next, one.site);
            const int latest = std::min(other.latest_pickup, one.latest_dropoff - stop_time - onward);
            const int longest = std::min(one.ride_limit - onward, latest - one.earliest_pickup);
            const int shortest = std::max(stop_time, other.earliest_pickup - one.latest_pickup);
            if (shortest > longest || other.earliest_pickup > latest) continue;
            const int time = std::max(shortest, stop_time + legs.between(one.home, other.home));
            if (time <= longest)
                steps[next].push_back(
                    {static_cast<uint16_t>(first), static_cast<uint16_t>(std::min(time, kFarthest))});
        }
    }
    for (std::vector<Step>& found : steps) found.shrink_to_fit();
    return true;
}

}  // namespace commutepool::workload
