// Takes a car away, and moves riders and drivers until every trip has a seat again. A trip weighs more for
// each iteration that it is left out, so the trips that are hard to seat get their way in the end.
#include <algorithm>

#include "carpool/draft.hpp"
#include "common/cooling.hpp"

namespace commutepool::carpool {
namespace {

constexpr int kMostRuined = 14;
constexpr double kTemperature = 0.02;  // as a share of the weight that is left out
constexpr double kNearLeftOutChance = 0.9, kParkChance = 0.6, kLiftsFirstChance = 0.7,
                 kHeavyFirstChance = 0.8;

class CarRemover : Draft {
  public:
    CarRemover(const Instance& instance, const std::vector<int>& other_trip, const std::vector<Stops>& start,
               uint64_t seed)
        : Draft(instance, other_trip, start, seed), other_trip_(other_trip), weight_(instance.size(), 1) {
        for (int trip = 0; trip < instance.size(); ++trip) {
            if (plan.driver[trip] >= 0) wanted_.push_back(trip);
        }
    }

    std::vector<Stops> run(int enough, int64_t iterations, const Deadline& deadline) {
        Plan current = plan, best = plan;
        std::vector<int> left_out;
        Cooling cooling(kTemperature, kTemperature, iterations, deadline);
        for (int64_t done = 0; cooling.proceed(done); ++done) {
            if (left_out.empty()) {
                best = plan;
                if (plan.driven <= 2 * std::max(1, enough)) break;
                park(least_useful_driver());
                current = plan;
                left_out = waiting();
            }
            const bool valid = change(left_out, best.driven - 2);
            std::vector<int> still_out = waiting();
            if (valid && weigh(still_out) <= weigh(left_out) * (1 + cooling.draw_allowance(random))) {
                current = plan;
                left_out = std::move(still_out);
            } else {
                plan = current;
            }
            for (const int trip : left_out) weight_[trip] += 1;
        }
        return stops_of(left_out.empty() ? plan : best);
    }

  private:
    std::vector<int> waiting() const {
        std::vector<int> trips;
        for (const int trip : wanted_) {
            if (plan.driver[trip] < 0) trips.push_back(trip);
        }
        return trips;
    }

    double weigh(const std::vector<int>& trips) const {
        double sum = 0;
        for (const int trip : trips) sum += weight_[trip];
        return sum;
    }

    int least_useful_driver() const {
        return std::ranges::min(wanted_, {}, [&](int trip) {
            return plan.driver[trip] == trip
                       ? plan.mini_routes[trip].count + plan.mini_routes[other_trip_[trip]].count
                       : kForever;
        });
    }

    void park(int driver) {
        set_mini_route(driver, {});
        set_mini_route(other_trip_[driver], {});
    }

    bool unseat(int trip) { return plan.driver[trip] < 0 || drop_passenger(trip); }

    // False if a mini route broke on the way.
    bool change(const std::vector<int>& left_out, int most_driven) {
        const std::vector<int>& firsts = random.chance(kNearLeftOutChance) ? left_out : wanted_;
        const int first = firsts[random.below(firsts.size())];
        for (const int trip : nearby_trips(first, 1 + random.below(kMostRuined))) {
            if (plan.driver[trip] != trip) {
                if (!unseat(trip)) return false;
            } else if (random.chance(kParkChance)) {
                park(trip);
            } else {
                drive_alone(trip);
            }
        }
        std::vector<int> trips = waiting();
        random.shuffle(trips);
        if (random.chance(kLiftsFirstChance))
            for (const int trip : trips) give_lift(trip);
        for (const int trip : trips) {
            if (plan.driven >= most_driven) break;
            if (other_trip_[trip] < 0 || plan.driver[trip] >= 0) continue;
            if (!unseat(other_trip_[trip])) return false;
            drive(trip);
        }
        trips = waiting();
        random.shuffle(trips);
        if (random.chance(kHeavyFirstChance))
            std::ranges::stable_sort(trips, std::greater{}, [&](int trip) { return weight_[trip]; });
        for (const int trip : trips) give_lift(trip);
        return true;
    }

    const std::vector<int>& other_trip_;
    std::vector<int> wanted_;  // the trips that the start serves
    std::vector<double> weight_;
};

}  // namespace

std::vector<Stops> remove_cars(const Instance& instance, const std::vector<int>& other_trip,
                               const std::vector<Stops>& start, int enough, int64_t iterations, uint64_t seed,
                               const Deadline& deadline) {
    return CarRemover(instance, other_trip, start, seed).run(enough, iterations, deadline);
}

}  // namespace commutepool::carpool
