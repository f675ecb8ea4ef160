// Ruin and recreate over commuters: each one who is put back either rides both ways or drives.
#include <algorithm>
#include <span>

#include "carpool/draft.hpp"
#include "common/cooling.hpp"

namespace commutepool::carpool {
namespace {

constexpr int kMostRuined = 10;
// In units of the mean direct trip.
constexpr double kFirstTemperature = 0.3, kLastTemperature = 0.03, kCarCost = 2.5;

class Annealer : Draft {
  public:
    Annealer(const Instance& instance, const std::vector<int>& other_trip, const std::vector<Stops>& start,
             bool fewest_cars, uint64_t seed)
        : Draft(instance, other_trip, start, seed),
          instance_(instance),
          other_trip_(other_trip),
          fewest_cars_(fewest_cars) {}

    std::vector<Stops> run(int64_t iterations, const Deadline& deadline) {
        std::vector<int> everyone(instance_.size());
        for (int trip = 0; trip < instance_.size(); ++trip) everyone[trip] = trip;
        Plan current = plan, best = plan;
        Cooling cooling(kFirstTemperature * mean_direct(), kLastTemperature * mean_direct(), iterations,
                        deadline);
        for (int64_t done = 0; !everyone.empty() && cooling.proceed(done); ++done) {
            const int first = random.below(everyone.size());
            const bool valid = ruin(done == 0 ? everyone : nearby_trips(first, random.below(kMostRuined)));
            if (valid) recreate();
            if (valid && is_better(plan, best, 0)) best = plan;
            if (valid && is_better(plan, current, cooling.draw_allowance(random))) {
                current = plan;
            } else {
                plan = current;
            }
        }
        return stops_of(best);
    }

  private:
    double car_cost() const { return fewest_cars_ ? kCarCost * mean_direct() : 0; }

    // With `allowance` meters forgiven.
    bool is_better(const Plan& one, const Plan& other, double allowance) const {
        if (one.served != other.served) return one.served > other.served;
        if (fewest_cars_ && one.driven != other.driven) return one.driven < other.driven;
        return static_cast<double>(one.distance - other.distance) < allowance;
    }

    // False if a mini route broke on the way.
    bool ruin(std::span<const int> trips) {
        return std::ranges::all_of(trips, [&](int trip) {
            return remove(trip) && (other_trip_[trip] < 0 || remove(other_trip_[trip]));
        });
    }

    bool remove(int trip) {
        const int driver = plan.driver[trip];
        if (driver < 0) return true;
        if (driver != trip) return drop_passenger(trip);
        const MiniRoute mini_route = plan.mini_routes[driver];
        set_mini_route(driver, {});
        return ruin(std::span(mini_route.pickups).subspan(1, mini_route.count - 1));
    }

    void recreate() {
        std::vector<int> waiting;
        for (int trip = 0; trip < instance_.size(); ++trip) {
            if (plan.driver[trip] < 0 && other_trip_[trip] < trip) waiting.push_back(trip);
        }
        random.shuffle(waiting);
        // Those who live farthest have the most time to spare for passengers.
        if (random.chance(0.4))
            std::ranges::stable_sort(waiting, std::greater{}, [&](int trip) { return direct(trip); });
        double drive_chance = 0.3;
        for (const int trip : waiting) {
            if (other_trip_[trip] < 0) {
                give_lift(trip);
            } else {
                place(trip, other_trip_[trip], random.chance(drive_chance));
                drive_chance = 0;
            }
        }
        for (const int trip : waiting) {
            if (plan.driver[trip] < 0) give_lift(trip);
        }
    }

    void place(int trip, int other, bool must_drive) {
        const auto one = must_drive ? std::nullopt : cheapest_lift(trip);
        const auto two = one ? cheapest_lift(other) : std::nullopt;
        if (two && added_by(*one) + added_by(*two) <= car_cost() + direct(trip) + direct(other)) {
            set_mini_route(one->pickups[0], *one);
            set_mini_route(two->pickups[0], *two);
            return;
        }
        drive(trip);
    }

    const Instance& instance_;
    const std::vector<int>& other_trip_;
    bool fewest_cars_;
};

}  // namespace

std::vector<Stops> anneal(const Instance& instance, const std::vector<int>& other_trip,
                          const std::vector<Stops>& start, bool fewest_cars, int64_t iterations,
                          uint64_t seed, const Deadline& deadline) {
    return Annealer(instance, other_trip, start, fewest_cars, seed).run(iterations, deadline);
}

}  // namespace commutepool::carpool
