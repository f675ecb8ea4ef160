#include "darp/network.hpp"

#include <algorithm>

namespace commutepool::darp {

bool Scheduler::fits(const Route& route) {
    const Network& net = network_;
    const size_t count = route.size() + 2;
    times_.resize(count);
    driven_.resize(count);
    latest_.resize(count);
    rides_.clear();
    times_[0] = net.earliest[net.start()];
    latest_[0] = net.latest[net.start()];
    driven_[0] = 0;
    position_[net.trips()] = 0;

    int last = net.start(), load = 0, aboard = 0, group = 0;
    for (size_t at = 1; at < count; ++at) {
        const int stop = at + 1 < count ? route[at - 1] : net.end(), trip = stop / 2;
        const double step = net.step(last, stop);
        times_[at] = std::max(times_[at - 1] + step, net.earliest[stop]);
        driven_[at] = driven_[at - 1] + step;
        latest_[at] = net.latest[stop];
        if (times_[at] > latest_[at] + kRounding) return false;
        if (stop % 2 == 0) {
            load += net.seats[trip];
            if (load > net.capacity || (aboard++ && net.group[trip] != group)) return false;
            group = net.group[trip];
            position_[trip] = at;
        } else {
            if (driven_[at] - driven_[position_[trip]] > net.longest_ride[trip] + kRounding) return false;
            rides_.push_back({position_[trip], at, net.longest_ride[trip]});
            load -= net.seats[trip];
            --aboard;
        }
        last = stop;
    }

    // Bellman-Ford: a ride that waiting makes too long delays its pickup. No ride is too long without
    // waiting, so no cycle is positive, and a longest path uses each ride at most once.
    for (size_t pass = 0; pass <= rides_.size(); ++pass) {
        size_t first = count;
        for (auto ride = rides_.rbegin(); ride != rides_.rend(); ++ride) {
            const double needed = times_[ride->dropoff] - ride->longest;
            if (needed <= times_[ride->pickup] + kRounding) continue;
            times_[ride->pickup] = needed;
            first = std::min(first, ride->pickup);
        }
        if (first == count) return true;
        for (size_t at = first; at < count; ++at) {
            if (at) times_[at] = std::max(times_[at], times_[at - 1] + (driven_[at] - driven_[at - 1]));
            if (times_[at] > latest_[at] + kRounding) return false;
        }
    }
    return false;
}

void Scheduler::slack(std::vector<double>& latest, std::vector<double>& spare) const {
    latest = latest_;
    for (size_t last = latest.size() - 1, pass = 0; last && pass <= rides_.size(); ++pass) {
        for (size_t at = last; at > 0; --at)
            latest[at - 1] = std::min(latest[at - 1], latest[at] - (driven_[at] - driven_[at - 1]));
        last = 0;
        for (const Ride& ride : rides_) {
            if (latest[ride.dropoff] <= latest[ride.pickup] + ride.longest + kRounding) continue;
            latest[ride.dropoff] = latest[ride.pickup] + ride.longest;
            last = ride.dropoff;
        }
    }
    spare.assign(latest.size() - 1, kInfinity);
    for (const Ride& ride : rides_) {
        const double own = ride.longest - (driven_[ride.dropoff] - driven_[ride.pickup]);
        for (size_t at = ride.pickup; at < ride.dropoff; ++at) spare[at] = std::min(spare[at], own);
    }
}

}  // namespace commutepool::darp
