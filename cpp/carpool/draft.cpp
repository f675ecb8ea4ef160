#include "carpool/draft.hpp"

#include <algorithm>

#include "common/timing.hpp"

namespace commutepool::carpool {
namespace {

constexpr double kSkipChance = 0.03;

void insert_at(std::array<int, kMaxCapacity>& order, int count, int at, int trip) {
    for (int i = count; i > at; --i) order[i] = order[i - 1];
    order[at] = trip;
}

}  // namespace

Draft::Draft(const Instance& instance, const std::vector<int>& partner, const std::vector<Stops>& start,
             uint64_t seed)
    : random(seed),
      instance_(instance),
      partner_(partner),
      drivers_(instance.size()),
      related_(instance.size()) {
    require(std::ssize(partner) == instance.size(), "each trip needs a partner, or -1");
    for (int trip = 0; trip < instance.size(); ++trip) {
        const int other = partner[trip];
        require(other == -1 || (instance.has_trip(other) && partner[other] == trip &&
                                instance.trips[other].pool != instance.trips[trip].pool),
                "partners must be pairs of trips in different pools");
    }
    plan.rides.resize(instance.size());
    plan.driver.assign(instance.size(), -1);
    for (int trip = 0; trip < instance.size(); ++trip) {
        const Trip& own = instance.trips[trip];
        direct_.push_back(instance.legs(own.origin, own.destination).distance);
        mean_direct_ += static_cast<double>(direct_.back()) / instance.size();
        for (int driver = 0; driver < instance.size(); ++driver) {
            if (driver == trip || partner[driver] < 0 || instance.trips[driver].pool != own.pool) continue;
            const int pickups[] = {driver, trip}, dropoffs[] = {trip, driver};
            if (!time_mini_route(instance, pickups, dropoffs, 2)) continue;
            drivers_[trip].push_back(driver);
            related_[trip].push_back(driver);
            related_[driver].push_back(trip);
        }
    }
    load(start);
}

void Draft::load(const std::vector<Stops>& start) {
    for (const Stops& stops : start) {
        require(!stops.empty() && stops.size() % 2 == 0 && stops.size() <= 2 * kMaxCapacity,
                "a ride has 1 to 8 trips");
        Ride ride{static_cast<int>(stops.size() / 2)};
        for (int i = 0; i < ride.count; ++i) {
            const int trip = ride.pickups[i] = stops[i] / 2;
            ride.dropoffs[i] = stops[ride.count + i] / 2;
            require(instance_.has_trip(trip) && plan.driver[trip] < 0, "a trip is unknown or repeated");
            plan.driver[trip] = ride.pickups[0];
            ride.seats += instance_.trips[trip].seats;
        }
        require(std::is_permutation(ride.pickups.begin(), ride.pickups.begin() + ride.count,
                                    ride.dropoffs.begin()) &&
                    ride.dropoffs[ride.count - 1] == ride.pickups[0] && measure(ride),
                "a ride breaks a rule");
        set_ride(ride.pickups[0], ride);
    }
    for (int trip = 0; trip < instance_.size(); ++trip) {
        const int other = partner_[trip], driver = plan.driver[trip];
        require(other < 0 ? driver != trip : driver >= 0 && (driver == trip) == (plan.driver[other] == other),
                "whoever can drive must be served, and a driver drives both ways");
    }
}

bool Draft::measure(Ride& ride) const {
    const auto timing = time_mini_route(instance_, ride.pickups.data(), ride.dropoffs.data(), ride.count);
    if (timing) ride.distance = timing->distance;
    return timing.has_value();
}

void Draft::set_ride(int driver, const Ride& ride) {
    Ride& old = plan.rides[driver];
    for (int i = 0; i < old.count; ++i) plan.driver[old.pickups[i]] = -1;
    for (int i = 0; i < ride.count; ++i) plan.driver[ride.pickups[i]] = driver;
    plan.distance += ride.distance - old.distance;
    plan.driven += (ride.count > 0) - (old.count > 0);
    plan.served += ride.count - old.count;
    old = ride;
}

std::vector<int> Draft::nearby_trips(int first, int steps) {
    std::vector<int> trips{first};
    for (; steps > 0; --steps) {
        int from = trips[random.below(trips.size())];
        if (partner_[from] >= 0 && random.chance(0.3)) from = partner_[from];
        if (!related_[from].empty()) trips.push_back(related_[from][random.below(related_[from].size())]);
    }
    return trips;
}

bool Draft::drop_passenger(int trip) {
    const int driver = plan.driver[trip];
    Ride ride = plan.rides[driver];
    for (auto* order : {&ride.pickups, &ride.dropoffs}) {
        const auto end = order->begin() + ride.count, at = std::find(order->begin(), end, trip);
        std::copy(at + 1, end, at);
    }
    --ride.count;
    ride.seats -= instance_.trips[trip].seats;
    if (!measure(ride)) return false;
    set_ride(driver, ride);
    return true;
}

void Draft::give_lift(int trip) {
    if (const auto ride = cheapest_lift(trip)) set_ride(ride->pickups[0], *ride);
}

void Draft::drive_alone(int trip) {
    set_ride(trip, {1, instance_.trips[trip].seats, direct_[trip], {trip}, {trip}});
}

std::optional<Ride> Draft::cheapest_lift(int trip) {
    const Trip& rider = instance_.trips[trip];
    const auto detour = [&](int from, int via, int to) {
        const Legs& legs = instance_.legs;
        return legs(from, via).distance + legs(via, to).distance - legs(from, to).distance;
    };
    std::optional<Ride> best;
    for (const int driver : drivers_[trip]) {
        const Ride& ride = plan.rides[driver];
        const int count = ride.count;
        if (count == 0 || ride.seats + rider.seats > instance_.capacity) continue;
        if (random.chance(kSkipChance)) continue;
        const auto origin = [&](int at) { return instance_.trips[ride.pickups[at]].origin; };
        const auto destination = [&](int at) { return instance_.trips[ride.dropoffs[at]].destination; };
        for (int i = 1; i <= count; ++i) {
            const int to_pick_up =
                detour(origin(i - 1), rider.origin, i < count ? origin(i) : destination(0));
            for (int j = 0; j < count; ++j) {
                const int before = j > 0 ? destination(j - 1) : i < count ? origin(count - 1) : rider.origin;
                if (best && to_pick_up + detour(before, rider.destination, destination(j)) >= added_by(*best))
                    continue;
                Ride grown = ride;
                insert_at(grown.pickups, count, i, trip);
                insert_at(grown.dropoffs, count, j, trip);
                ++grown.count;
                grown.seats += rider.seats;
                if (measure(grown)) best = grown;
            }
        }
    }
    return best;
}

std::vector<Stops> stops_of(const Plan& plan) {
    std::vector<Stops> rides;
    for (const Ride& ride : plan.rides) {
        if (ride.count == 0) continue;
        Stops& stops = rides.emplace_back();
        for (int i = 0; i < ride.count; ++i) stops.push_back(2 * ride.pickups[i]);
        for (int i = 0; i < ride.count; ++i) stops.push_back(2 * ride.dropoffs[i] + 1);
    }
    return rides;
}

}  // namespace commutepool::carpool
