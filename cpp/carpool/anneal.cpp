// Ruin and recreate over commuters: each one who is put back either rides both ways or drives.
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "carpool/rides.hpp"
#include "common/random.hpp"
#include "common/timing.hpp"

namespace commutepool::carpool {
namespace {

constexpr int kMostRuined = 10;
constexpr double kSkipChance = 0.03;
// In units of the mean direct trip.
constexpr double kFirstTemperature = 1.2, kLastTemperature = 0.15, kCarCost = 2.5;

struct Ride {
    int count = 0;
    int seats = 0;
    int distance = 0;
    std::array<int, kMaxCapacity> pickups{};
    std::array<int, kMaxCapacity> dropoffs{};
};

struct Plan {
    std::vector<Ride> rides;  // by the driver's trip
    std::vector<int> driver;  // of each trip, or -1
    int64_t distance = 0;
    int driven = 0;  // two rides a car
    int served = 0;
};

void insert_at(std::array<int, kMaxCapacity>& order, int count, int at, int trip) {
    for (int i = count; i > at; --i) order[i] = order[i - 1];
    order[at] = trip;
}

class Annealer {
  public:
    Annealer(const Instance& instance, const std::vector<int>& partner, bool fewest_cars, uint64_t seed)
        : instance_(instance),
          partner_(partner),
          fewest_cars_(fewest_cars),
          random_(seed),
          drivers_(instance.size()),
          related_(instance.size()) {
        plan_.rides.resize(instance.size());
        plan_.driver.assign(instance.size(), -1);
        for (int trip = 0; trip < instance.size(); ++trip) {
            const Trip& own = instance.trips[trip];
            direct_.push_back(instance.legs(own.origin, own.destination).distance);
            mean_direct_ += static_cast<double>(direct_.back()) / instance.size();
            for (int driver = 0; driver < instance.size(); ++driver) {
                if (driver == trip || partner[driver] < 0 || instance.trips[driver].pool != own.pool)
                    continue;
                const int pickups[] = {driver, trip}, dropoffs[] = {trip, driver};
                if (!time_mini_route(instance, pickups, dropoffs, 2)) continue;
                drivers_[trip].push_back(driver);
                related_[trip].push_back(driver);
                related_[driver].push_back(trip);
            }
        }
    }

    void load(const std::vector<Stops>& start) {
        for (const Stops& stops : start) {
            require(!stops.empty() && stops.size() % 2 == 0 && stops.size() <= 2 * kMaxCapacity,
                    "a ride has 1 to 8 trips");
            Ride ride{static_cast<int>(stops.size() / 2)};
            for (int i = 0; i < ride.count; ++i) {
                const int trip = ride.pickups[i] = stops[i] / 2;
                ride.dropoffs[i] = stops[ride.count + i] / 2;
                require(instance_.has_trip(trip) && plan_.driver[trip] < 0, "a trip is unknown or repeated");
                plan_.driver[trip] = ride.pickups[0];
                ride.seats += instance_.trips[trip].seats;
            }
            require(std::is_permutation(ride.pickups.begin(), ride.pickups.begin() + ride.count,
                                        ride.dropoffs.begin()) &&
                        ride.dropoffs[ride.count - 1] == ride.pickups[0] && measure(ride),
                    "a ride breaks a rule");
            set_ride(ride.pickups[0], ride);
        }
        for (int trip = 0; trip < instance_.size(); ++trip) {
            const int other = partner_[trip], driver = plan_.driver[trip];
            require(other < 0 ? driver != trip
                              : driver >= 0 && (driver == trip) == (plan_.driver[other] == other),
                    "whoever can drive must be served, and a driver drives both ways");
        }
    }

    std::vector<Stops> run(int64_t iterations, const Deadline& deadline) {
        std::vector<int> everyone(instance_.size());
        for (int trip = 0; trip < instance_.size(); ++trip) everyone[trip] = trip;
        Plan current = plan_, best = plan_;
        for (int64_t done = 0; done < iterations && !everyone.empty() && !deadline.passed(); ++done) {
            const double progress = std::max(static_cast<double>(done) / static_cast<double>(iterations),
                                             deadline.elapsed() / deadline.seconds());
            const double temperature =
                mean_direct_ * kFirstTemperature * std::pow(kLastTemperature / kFirstTemperature, progress);
            const bool valid = ruin(done == 0 ? everyone : nearby_trips());
            if (valid) recreate();
            if (valid && is_better(plan_, best)) best = plan_;
            if (valid && is_accepted(plan_, current, -temperature * std::log(random_.unit()))) {
                current = plan_;
            } else {
                plan_ = current;
            }
        }
        std::vector<Stops> rides;
        for (const Ride& ride : best.rides) {
            if (ride.count == 0) continue;
            Stops& stops = rides.emplace_back();
            for (int i = 0; i < ride.count; ++i) stops.push_back(2 * ride.pickups[i]);
            for (int i = 0; i < ride.count; ++i) stops.push_back(2 * ride.dropoffs[i] + 1);
        }
        return rides;
    }

  private:
    double car_cost() const { return fewest_cars_ ? kCarCost * mean_direct_ : 0; }

    bool is_better(const Plan& plan, const Plan& other) const {
        if (plan.served != other.served) return plan.served > other.served;
        return fewest_cars_ && plan.driven != other.driven ? plan.driven < other.driven
                                                           : plan.distance < other.distance;
    }

    bool is_accepted(const Plan& plan, const Plan& other, double allowance) const {
        if (plan.served != other.served) return plan.served > other.served;
        const auto added = static_cast<double>(plan.distance - other.distance);
        return added + car_cost() * (plan.driven - other.driven) / 2 < allowance;
    }

    bool measure(Ride& ride) const {
        const auto timing = time_mini_route(instance_, ride.pickups.data(), ride.dropoffs.data(), ride.count);
        if (timing) ride.distance = timing->distance;
        return timing.has_value();
    }

    void set_ride(int driver, const Ride& ride) {
        Ride& old = plan_.rides[driver];
        for (int i = 0; i < old.count; ++i) plan_.driver[old.pickups[i]] = -1;
        for (int i = 0; i < ride.count; ++i) plan_.driver[ride.pickups[i]] = driver;
        plan_.distance += ride.distance - old.distance;
        plan_.driven += (ride.count > 0) - (old.count > 0);
        plan_.served += ride.count - old.count;
        old = ride;
    }

    // A walk over trips that could share, which now and then crosses to a commuter's other trip.
    std::vector<int> nearby_trips() {
        std::vector<int> trips{random_.below(instance_.size())};
        for (int left = random_.below(kMostRuined); left > 0; --left) {
            int from = trips[random_.below(trips.size())];
            if (partner_[from] >= 0 && random_.chance(0.3)) from = partner_[from];
            if (!related_[from].empty())
                trips.push_back(related_[from][random_.below(related_[from].size())]);
        }
        return trips;
    }

    // False if a ride breaks: without the triangle inequality, one stop fewer may take longer.
    bool ruin(const std::vector<int>& trips) {
        return std::ranges::all_of(
            trips, [&](int trip) { return remove(trip) && (partner_[trip] < 0 || remove(partner_[trip])); });
    }

    bool remove(int trip) {
        const int driver = plan_.driver[trip];
        if (driver < 0) return true;
        Ride ride = plan_.rides[driver];
        if (driver == trip) {
            set_ride(driver, {});
            return ruin({ride.pickups.begin() + 1, ride.pickups.begin() + ride.count});
        }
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

    void recreate() {
        std::vector<int> waiting;
        for (int trip = 0; trip < instance_.size(); ++trip) {
            if (plan_.driver[trip] < 0 && partner_[trip] < trip) waiting.push_back(trip);
        }
        random_.shuffle(waiting);
        // Those who live farthest have the most time to spare for passengers.
        if (random_.chance(0.4))
            std::ranges::stable_sort(waiting, std::greater{}, [&](int trip) { return direct_[trip]; });
        double drive_chance = 0.3;
        for (const int trip : waiting) {
            if (partner_[trip] < 0) {
                give_lift(trip);
            } else {
                place(trip, partner_[trip], random_.chance(drive_chance));
                drive_chance = 0;
            }
        }
        for (const int trip : waiting) {
            if (plan_.driver[trip] < 0) give_lift(trip);
        }
    }

    void give_lift(int trip) {
        if (const auto ride = cheapest_lift(trip)) set_ride(ride->pickups[0], *ride);
    }

    void place(int trip, int other, bool must_drive) {
        const auto one = must_drive ? std::nullopt : cheapest_lift(trip);
        const auto two = one ? cheapest_lift(other) : std::nullopt;
        if (two && added_by(*one) + added_by(*two) <= car_cost() + direct_[trip] + direct_[other]) {
            set_ride(one->pickups[0], *one);
            set_ride(two->pickups[0], *two);
            return;
        }
        for (const int own : {trip, other})
            set_ride(own, {1, instance_.trips[own].seats, direct_[own], {own}, {own}});
    }

    int added_by(const Ride& ride) const { return ride.distance - plan_.rides[ride.pickups[0]].distance; }

    // The ride, with `trip` put into it, that grows the least.
    std::optional<Ride> cheapest_lift(int trip) {
        const Trip& rider = instance_.trips[trip];
        const auto detour = [&](int from, int via, int to) {
            const Legs& legs = instance_.legs;
            return legs(from, via).distance + legs(via, to).distance - legs(from, to).distance;
        };
        std::optional<Ride> best;
        for (const int driver : drivers_[trip]) {
            const Ride& ride = plan_.rides[driver];
            const int count = ride.count;
            if (count == 0 || ride.seats + rider.seats > instance_.capacity) continue;
            if (random_.chance(kSkipChance)) continue;
            const auto origin = [&](int at) { return instance_.trips[ride.pickups[at]].origin; };
            const auto destination = [&](int at) { return instance_.trips[ride.dropoffs[at]].destination; };
            for (int i = 1; i <= count; ++i) {
                const int to_pick_up =
                    detour(origin(i - 1), rider.origin, i < count ? origin(i) : destination(0));
                for (int j = 0; j < count; ++j) {
                    const int before = j > 0       ? destination(j - 1)
                                       : i < count ? origin(count - 1)
                                                   : rider.origin;
                    if (best &&
                        to_pick_up + detour(before, rider.destination, destination(j)) >= added_by(*best))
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

    const Instance& instance_;
    const std::vector<int>& partner_;
    bool fewest_cars_;
    Random random_;
    std::vector<std::vector<int>> drivers_;  // who could take each trip as their only passenger
    std::vector<std::vector<int>> related_;  // those, and whom the trip could take
    std::vector<int> direct_;
    double mean_direct_ = 0;
    Plan plan_;
};

}  // namespace

std::vector<Stops> anneal(const Instance& instance, const std::vector<int>& partner,
                          const std::vector<Stops>& start, bool fewest_cars, int64_t iterations,
                          uint64_t seed, const Deadline& deadline) {
    require(std::ssize(partner) == instance.size(), "each trip needs a partner, or -1");
    for (int trip = 0; trip < instance.size(); ++trip) {
        const int other = partner[trip];
        require(other == -1 || (instance.has_trip(other) && partner[other] == trip &&
                                instance.trips[other].pool != instance.trips[trip].pool),
                "partners must be pairs of trips in different pools");
    }

    Annealer annealer(instance, partner, fewest_cars, seed);
    annealer.load(start);
    return annealer.run(iterations, deadline);
}

}  // namespace commutepool::carpool
