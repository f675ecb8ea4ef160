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

Draft::Draft(const Instance& instance, const std::vector<int>& other_trip, const std::vector<Stops>& start,
             uint64_t seed)
    : random(seed),
      instance_(instance),
      other_trip_(other_trip),
      drivers_(instance.size()),
      related_(instance.size()) {
    require(instance.capacity <= kMaxCapacity, "a car has at most 8 seats");
    require(std::ssize(other_trip) == instance.size(), "each trip needs its commuter's other trip, or -1");
    for (int trip = 0; trip < instance.size(); ++trip) {
        const int other = other_trip[trip];
        require(other == -1 || (instance.has_trip(other) && other_trip[other] == trip &&
                                instance.trips[other].pool != instance.trips[trip].pool),
                "a commuter's two trips must be in different pools");
    }
    plan.mini_routes.resize(instance.size());
    plan.driver.assign(instance.size(), -1);
    for (int trip = 0; trip < instance.size(); ++trip) {
        const Trip& own = instance.trips[trip];
        direct_.push_back(instance.legs(own.origin, own.destination).distance);
        mean_direct_ += static_cast<double>(direct_.back()) / instance.size();
        for (int driver = 0; driver < instance.size(); ++driver) {
            if (driver == trip || other_trip[driver] < 0 || instance.trips[driver].pool != own.pool) continue;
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
                "a mini route has 1 to 8 trips");
        MiniRoute mini_route{static_cast<int>(stops.size() / 2)};
        for (int i = 0; i < mini_route.count; ++i) {
            const int trip = mini_route.pickups[i] = stops[i] / 2;
            mini_route.dropoffs[i] = stops[mini_route.count + i] / 2;
            require(instance_.has_trip(trip) && plan.driver[trip] < 0, "a trip is unknown or repeated");
            plan.driver[trip] = mini_route.pickups[0];
            mini_route.seats += instance_.trips[trip].seats;
        }
        require(std::is_permutation(mini_route.pickups.begin(), mini_route.pickups.begin() + mini_route.count,
                                    mini_route.dropoffs.begin()) &&
                    mini_route.dropoffs[mini_route.count - 1] == mini_route.pickups[0] && measure(mini_route),
                "a mini route breaks a rule");
        set_mini_route(mini_route.pickups[0], mini_route);
    }
    for (int trip = 0; trip < instance_.size(); ++trip) {
        const int other = other_trip_[trip], driver = plan.driver[trip];
        require(other < 0 ? driver != trip : driver >= 0 && (driver == trip) == (plan.driver[other] == other),
                "whoever can drive must be served, and a driver drives both ways");
    }
}

bool Draft::measure(MiniRoute& mini_route) const {
    const auto timing =
        time_mini_route(instance_, mini_route.pickups.data(), mini_route.dropoffs.data(), mini_route.count);
    if (timing) mini_route.distance = timing->distance;
    return timing.has_value();
}

void Draft::set_mini_route(int driver, const MiniRoute& mini_route) {
    MiniRoute& old = plan.mini_routes[driver];
    for (int i = 0; i < old.count; ++i) plan.driver[old.pickups[i]] = -1;
    for (int i = 0; i < mini_route.count; ++i) plan.driver[mini_route.pickups[i]] = driver;
    plan.distance += mini_route.distance - old.distance;
    plan.driven += (mini_route.count > 0) - (old.count > 0);
    plan.served += mini_route.count - old.count;
    old = mini_route;
}

std::vector<int> Draft::nearby_trips(int first, int steps) {
    std::vector<int> trips{first};
    for (; steps > 0; --steps) {
        int from = trips[random.below(trips.size())];
        if (other_trip_[from] >= 0 && random.chance(0.3)) from = other_trip_[from];
        if (!related_[from].empty()) trips.push_back(related_[from][random.below(related_[from].size())]);
    }
    return trips;
}

bool Draft::drop_passenger(int trip) {
    const int driver = plan.driver[trip];
    MiniRoute mini_route = plan.mini_routes[driver];
    for (auto* order : {&mini_route.pickups, &mini_route.dropoffs}) {
        const auto end = order->begin() + mini_route.count, at = std::find(order->begin(), end, trip);
        std::copy(at + 1, end, at);
    }
    --mini_route.count;
    mini_route.seats -= instance_.trips[trip].seats;
    if (!measure(mini_route)) return false;
    set_mini_route(driver, mini_route);
    return true;
}

void Draft::give_lift(int trip) {
    if (const auto mini_route = cheapest_lift(trip)) set_mini_route(mini_route->pickups[0], *mini_route);
}

void Draft::drive_alone(int trip) {
    set_mini_route(trip, {1, instance_.trips[trip].seats, direct_[trip], {trip}, {trip}});
}

std::optional<MiniRoute> Draft::cheapest_lift(int trip) {
    const Trip& rider = instance_.trips[trip];
    const auto detour = [&](int from, int via, int to) {
        const Legs& legs = instance_.legs;
        return legs(from, via).distance + legs(via, to).distance - legs(from, to).distance;
    };
    std::optional<MiniRoute> best;
    for (const int driver : drivers_[trip]) {
        const MiniRoute& mini_route = plan.mini_routes[driver];
        const int count = mini_route.count;
        if (count == 0 || mini_route.seats + rider.seats > instance_.capacity) continue;
        if (random.chance(kSkipChance)) continue;
        const auto origin = [&](int at) { return instance_.trips[mini_route.pickups[at]].origin; };
        const auto destination = [&](int at) { return instance_.trips[mini_route.dropoffs[at]].destination; };
        for (int i = 1; i <= count; ++i) {
            const int to_pick_up =
                detour(origin(i - 1), rider.origin, i < count ? origin(i) : destination(0));
            for (int j = 0; j < count; ++j) {
                const int before = j > 0 ? destination(j - 1) : i < count ? origin(count - 1) : rider.origin;
                if (best && to_pick_up + detour(before, rider.destination, destination(j)) >= added_by(*best))
                    continue;
                MiniRoute grown = mini_route;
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
    std::vector<Stops> mini_routes;
    for (const MiniRoute& mini_route : plan.mini_routes) {
        if (mini_route.count == 0) continue;
        Stops& stops = mini_routes.emplace_back();
        for (int i = 0; i < mini_route.count; ++i) stops.push_back(2 * mini_route.pickups[i]);
        for (int i = 0; i < mini_route.count; ++i) stops.push_back(2 * mini_route.dropoffs[i] + 1);
    }
    return mini_routes;
}

}  // namespace commutepool::carpool
