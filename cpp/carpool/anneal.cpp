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
    Annealer(const Instance& instance, const std::vector<int>& partner, const std::vector<Stops>& start,
             bool fewest_cars, uint64_t seed)
        : Draft(instance, partner, start, seed),
          instance_(instance),
          partner_(partner),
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

    // False if a ride broke on the way.
    bool ruin(std::span<const int> trips) {
        return std::ranges::all_of(
            trips, [&](int trip) { return remove(trip) && (partner_[trip] < 0 || remove(partner_[trip])); });
    }

    bool remove(int trip) {
        const int driver = plan.driver[trip];
        if (driver < 0) return true;
        if (driver != trip) return drop_passenger(trip);
        const Ride ride = plan.rides[driver];
        set_ride(driver, {});
        return ruin(std::span(ride.pickups).subspan(1, ride.count - 1));
    }

    void recreate() {
        std::vector<int> waiting;
        for (int trip = 0; trip < instance_.size(); ++trip) {
            if (plan.driver[trip] < 0 && partner_[trip] < trip) waiting.push_back(trip);
        }
        random.shuffle(waiting);
        // Those who live farthest have the most time to spare for passengers.
        if (random.chance(0.4))
            std::ranges::stable_sort(waiting, std::greater{}, [&](int trip) { return direct(trip); });
        double drive_chance = 0.3;
        for (const int trip : waiting) {
            if (partner_[trip] < 0) {
                give_lift(trip);
            } else {
                place(trip, partner_[trip], random.chance(drive_chance));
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
            set_ride(one->pickups[0], *one);
            set_ride(two->pickups[0], *two);
            return;
        }
        drive(trip);
    }

    const Instance& instance_;
    const std::vector<int>& partner_;
    bool fewest_cars_;
};

}  // namespace

std::vector<Stops> anneal(const Instance& instance, const std::vector<int>& partner,
                          const std::vector<Stops>& start, bool fewest_cars, int64_t iterations,
                          uint64_t seed, const Deadline& deadline) {
    return Annealer(instance, partner, start, fewest_cars, seed).run(iterations, deadline);
}

}  // namespace commutepool::carpool
