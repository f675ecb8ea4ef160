#include "bounds/riders.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace commutepool::bounds {
namespace {

constexpr int kRootSeconds = 300;  // Windows that open within one such stretch share a root.

Rider rider_of(const Instance& instance, const Trip& trip) {
    const int longest = trip.ride_limit + instance.stop_time;
    const int shortest = instance.legs(trip.origin, trip.destination).time + instance.stop_time;
    const int first_opens = std::max(trip.earliest_pickup, trip.earliest_dropoff - longest);
    const int first_closes = std::min(trip.latest_pickup, trip.latest_dropoff - shortest);
    const int last_opens = std::max(trip.earliest_dropoff, first_opens + shortest);
    const int last_closes = std::min(trip.latest_dropoff, first_closes + longest);
    if (trip.outbound()) {
        return {trip.origin, trip.destination, first_opens, first_closes, last_opens, last_closes,
                longest,     trip.seats,       {}};
    }
    return {trip.destination, trip.origin, -last_closes, -last_opens, -first_closes,
            -first_opens,     longest,     trip.seats,   {}};
}

}  // namespace

Riders::Riders(const Instance& relaxed, int most_roots) : instance(relaxed) {
    require(instance.size() <= 5'000, "there are too many trips to label");
    for (int trip = 0; trip < instance.size(); ++trip) {
        all.push_back(rider_of(instance, instance.trips[trip]));
        most_seats = std::max(most_seats, all.back().seats);
    }
    for (int trip = 0; trip < instance.size(); ++trip) find_followers(trip);
    find_roots(most_roots);
}

bool Riders::fits(const Root& root, int trip, int lead) const {
    const Rider& rider = all[trip];
    const int drive = instance.stop_time + leg(root.outbound(), root.sites.front(), rider.home).time;
    const int ready = std::max(root.opens, rider.site_opens + lead);
    return instance.trips[trip].pool == root.pool && lead + drive <= rider.longest && ready <= root.closes &&
           ready + drive <= rider.home_closes;
}

// The trips that could board at a further site, before those of the root.
std::vector<Root::Member> Riders::from_other_sites(const Root& root) const {
    std::vector<Root::Member> others;
    if (std::ssize(root.sites) >= instance.capacity) return others;
    for (int trip = 0; trip < instance.size(); ++trip) {
        const int site = all[trip].site;
        if (instance.trips[trip].pool != root.pool || std::ranges::count(root.sites, site)) continue;
        const int lead =
            root.drive.time + instance.stop_time + leg(root.outbound(), site, root.sites.back()).time;
        if (fits(root, trip, lead)) others.push_back({trip, lead});
    }
    return others;
}

// Orders grow at their front, the shortest first. Of a site that is visited twice, the last visit counts.
// Once the roots are too many, each takes on the trips of further sites, without the way to fetch them.
void Riders::find_roots(int most_roots) {
    std::map<std::tuple<int, int, int>, Root> found;
    for (int trip = 0; trip < instance.size(); ++trip) {
        const Rider& rider = all[trip];
        const Root own{
            {rider.site}, {0, 0}, rider.site_opens, rider.site_closes, instance.trips[trip].pool, {}};
        Root& root = found.try_emplace({own.pool, rider.site, own.opens / kRootSeconds}, own).first->second;
        root.opens = std::min(root.opens, own.opens);
        root.closes = std::max(root.closes, own.closes);
    }
    for (auto& [key, root] : found) {
        for (int trip = 0; trip < instance.size(); ++trip) {
            if (all[trip].site == root.sites.front() && fits(root, trip, 0))
                root.members.push_back({trip, 0});
        }
        roots.push_back(std::move(root));
    }
    for (size_t at = 0; at < roots.size(); ++at) {
        const std::vector<Root::Member> others = from_other_sites(roots[at]);
        std::map<int, Root> longer;
        for (const Root::Member& other : others) {
            const int site = all[other.trip].site;
            const auto [entry, is_new] = longer.try_emplace(site, roots[at]);
            Root& root = entry->second;
            if (is_new) {
                root.drive = {other.lead,
                              root.drive.distance + leg(root.outbound(), site, root.sites.back()).distance};
                root.sites.push_back(site);
                root.opens = kForever;
            }
            root.opens =
                std::min(root.opens, std::max(roots[at].opens, all[other.trip].site_opens + other.lead));
            root.members.push_back(other);
        }
        if (std::ssize(roots) + std::ssize(longer) > most_roots) {
            roots[at].members.insert(roots[at].members.end(), others.begin(), others.end());
            continue;
        }
        for (auto& [site, root] : longer) {
            std::erase_if(root.members, [&](const Root::Member& m) { return !fits(root, m.trip, m.lead); });
            roots.push_back(std::move(root));
        }
    }
}

void Riders::find_followers(int trip) {
    Rider& one = all[trip];
    const Trip& first = instance.trips[trip];
    const auto step = [&](int next) { return leg(first.outbound(), one.home, all[next].home).time; };
    for (int next = 0; next < instance.size(); ++next) {
        const Rider& other = all[next];
        if (next == trip || first.pool != instance.trips[next].pool ||
            one.seats + other.seats > instance.capacity)
            continue;
        const int before = instance.stop_time + leg(first.outbound(), other.site, one.home).time;
        const int after = instance.stop_time + step(next);
        if (before + after <= other.longest &&
            std::max(one.home_opens, other.site_opens + before) + after <= other.home_closes &&
            other.site_opens <= one.home_closes) {
            one.followers.push_back(next);
        }
    }
    std::ranges::stable_sort(one.followers, {}, step);
}

}  // namespace commutepool::bounds
