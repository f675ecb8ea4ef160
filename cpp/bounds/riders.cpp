#include "bounds/riders.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace commutepool::bounds {
namespace {

constexpr int kRootSeconds = 300;  // Windows that open within one such stretch share a root.
constexpr size_t kFirstRemembered = 4;

Rider rider_of(const Instance& instance, const Trip& trip) {
    const int longest = trip.ride_limit + instance.stop_time;
    const int shortest = instance.legs(trip.origin, trip.destination).time + instance.stop_time;
    const int first_opens = std::max(trip.earliest_pickup, trip.earliest_dropoff - longest);
    const int first_closes = std::min(trip.latest_pickup, trip.latest_dropoff - shortest);
    const int last_opens = std::max(trip.earliest_dropoff, first_opens + shortest);
    const int last_closes = std::min(trip.latest_dropoff, first_closes + longest);
    if (trip.outbound()) {
        return {trip.origin, trip.destination, first_opens, first_closes, last_opens,
                last_closes, longest,          trip.seats,  {},           {}};
    }
    return {trip.destination, trip.origin, -last_closes, -last_opens, -first_closes,
            -first_opens,     longest,     trip.seats,   {},          {}};
}

}  // namespace

Riders::Riders(const Instance& relaxed) : instance(relaxed) {
    require(instance.size() <= 5'000, "there are too many trips to label");
    for (int trip = 0; trip < instance.size(); ++trip) {
        all.push_back(rider_of(instance, instance.trips[trip]));
        most_seats = std::max(most_seats, all.back().seats);
    }
    slots_.assign(all.size() * all.size(), -1);
    for (int trip = 0; trip < instance.size(); ++trip) find_followers(trip);
    find_roots();
}

void Riders::find_roots() {
    std::map<std::tuple<int, int, int>, Root> found;
    for (int trip = 0; trip < instance.size(); ++trip) {
        const Rider& rider = all[trip];
        const int pool = instance.trips[trip].pool;
        const Root own{rider.site, rider.site_opens, rider.site_closes, instance.trips[trip].outbound(), {}};
        Root& root = found.try_emplace({pool, rider.site, own.opens / kRootSeconds}, own).first->second;
        root.opens = std::min(root.opens, own.opens);
        root.closes = std::max(root.closes, own.closes);
    }
    for (auto& [key, root] : found) {
        for (int trip = 0; trip < instance.size(); ++trip) {
            const Rider& rider = all[trip];
            if (instance.trips[trip].pool != std::get<0>(key)) continue;
            const int drive = instance.stop_time + leg(root.outbound, root.site, rider.home).time;
            const int ready = std::max(root.opens, rider.site_opens + lead(root, rider));
            if (lead(root, rider) + drive <= rider.longest && ready <= root.closes &&
                ready + drive <= rider.home_closes) {
                root.trips.push_back(trip);
            }
        }
        roots.push_back(std::move(root));
    }
}

bool Riders::can_follow(int trip, int next) const {
    const Trip &first = instance.trips[trip], &second = instance.trips[next];
    if (next == trip || first.pool != second.pool || first.seats + second.seats > instance.capacity)
        return false;
    const Rider &one = all[trip], &other = all[next];
    const int step = instance.stop_time + leg(first.outbound(), one.home, other.home).time;
    const int before = instance.stop_time + leg(first.outbound(), other.site, one.home).time;
    return before + step <= other.longest &&
           std::max(one.home_opens, other.site_opens + before) + step <= other.home_closes;
}

void Riders::find_followers(int trip) {
    Rider& rider = all[trip];
    const bool outbound = instance.trips[trip].outbound();
    for (int next = 0; next < instance.size(); ++next) {
        if (can_follow(trip, next)) rider.followers.push_back(next);
    }
    std::ranges::stable_sort(rider.followers, {},
                             [&](int next) { return leg(outbound, rider.home, all[next].home).time; });
    remember(trip, trip);
    for (const int next : rider.followers) {
        if (rider.remembered.size() < kFirstRemembered && can_follow(next, trip)) remember(trip, next);
    }
}

void Riders::remember(int trip, int other) {
    std::vector<int>& remembered = all[trip].remembered;
    if (slot(trip, other) >= 0 || remembered.size() == kMostRemembered) return;
    slots_[trip * all.size() + other] = static_cast<int8_t>(remembered.size());
    remembered.push_back(other);
}

bool Riders::forbid_repeats(const std::vector<int>& path) {
    bool repeats = false;
    for (auto first = path.begin(); first != path.end(); ++first) {
        const auto again = std::find(first + 1, path.end(), *first);
        if (again == path.end()) continue;
        repeats = true;
        for (auto between = first + 1; between != again; ++between) remember(*between, *first);
    }
    return repeats;
}

}  // namespace commutepool::bounds
