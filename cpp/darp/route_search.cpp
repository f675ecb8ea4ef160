#include "darp/route_search.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "common/cooling.hpp"

namespace commutepool::darp {
namespace {

constexpr int kMostRemoved = 16;
constexpr double kSkipChance = 0.02;
constexpr double kTailSwapChance = 0.3;
// The last temperature, as a share of the first.
constexpr double kCooling = 1.0 / 30;
constexpr double kPoolMargin = 1.02;
constexpr size_t kPoolSize = 2000;

struct Vehicle {
    Route stops;
    double length = 0;
    // Entry i is for the gap before stop i: the earliest time of the stop before the gap, the latest time
    // (by windows alone) of the stop after it, and the seats taken.
    std::vector<double> earliest, latest;
    std::vector<int> load;
};

struct Plan {
    std::vector<Vehicle> vehicles;
    std::vector<int> missing;

    double length() const {
        double total = 0;
        for (const Vehicle& vehicle : vehicles) total += vehicle.length;
        return total;
    }
};

struct Insertion {
    double added;
    size_t vehicle, pickup_gap, dropoff_gap;
};

class RouteSearch {
  public:
    RouteSearch(const Network& network, uint64_t seed)
        : net_(network), scheduler_(network), random_(seed), absences_(net_.trips(), 1) {
        for (int trip = 0; trip < net_.trips(); ++trip) neighbors_.push_back(nearest_trips(trip));
    }

    Searched run(const std::vector<Route>& routes, double heat, std::optional<int64_t> iterations,
                 const Deadline& deadline) {
        plan_.missing.resize(net_.trips());
        std::iota(plan_.missing.begin(), plan_.missing.end(), 0);
        for (const Route& route : routes) {
            assign(plan_.vehicles.emplace_back(), route);
            for (const int stop : route) std::erase(plan_.missing, stop / 2);
        }
        recreate();
        record();
        Plan current = plan_;
        Cooling cooling(heat, kCooling * heat, iterations.value_or(INT64_MAX), deadline);
        for (int64_t done = 0; net_.trips() && cooling.proceed(done); ++done) {
            const bool valid = ruin();
            if (valid) recreate();
            if (valid && accepts(current, cooling)) {
                current = plan_;
                record();
            } else {
                plan_ = current;
            }
            for (const int trip : current.missing) ++absences_[trip];
        }
        trim_pool();
        for (const auto& [route, length] : pool_) found_.pool.push_back(route);
        return found_;
    }

  private:
    std::vector<int> nearest_trips(int trip) const {
        const auto apart = [&](int one, int other) {
            const double middles =
                net_.earliest[one] + net_.latest[one] - net_.earliest[other] - net_.latest[other];
            return net_.step(one, other) + std::abs(middles) / 2;
        };
        std::vector<int> others(net_.trips());
        std::iota(others.begin(), others.end(), 0);
        std::ranges::stable_sort(others, {}, [&](int other) {
            return other == trip ? -1 : apart(2 * trip, 2 * other) + apart(2 * trip + 1, 2 * other + 1);
        });
        return others;
    }

    int before(const Route& stops, size_t gap) const { return gap ? stops[gap - 1] : net_.start(); }
    int after(const Route& stops, size_t gap) const { return gap < stops.size() ? stops[gap] : net_.end(); }

    // Gives the vehicle these stops, if they make a valid route.
    bool assign(Vehicle& vehicle, const Route& stops) {
        if (!scheduler_.fits(stops)) return false;
        vehicle.stops = stops;
        vehicle.length = net_.length(stops);
        vehicle.earliest = scheduler_.times();
        vehicle.load.assign(1, 0);
        for (const int stop : stops)
            vehicle.load.push_back(vehicle.load.back() + (stop % 2 ? -1 : 1) * net_.seats[stop / 2]);
        vehicle.latest.assign(stops.size() + 1, net_.latest[net_.end()]);
        for (size_t gap = stops.size(); gap-- > 0;) {
            vehicle.latest[gap] =
                std::min(net_.latest[stops[gap]],
                         vehicle.latest[gap + 1] - net_.step(stops[gap], after(stops, gap + 1)));
        }
        return true;
    }

    // Fails where a route is not valid without its removed trips, which the triangle inequality would rule
    // out.
    bool ruin() {
        const bool stuck = !plan_.missing.empty() && random_.chance(0.5);
        const int center =
            stuck ? plan_.missing[random_.below(plan_.missing.size())] : random_.below(net_.trips());
        const double share = 0.3 + 0.7 * random_.unit();
        int left = 2 + random_.below(kMostRemoved - 1);
        removed_.assign(net_.trips(), false);
        for (const int trip : neighbors_[center]) {
            removed_[trip] = random_.chance(share);
            if (removed_[trip] && --left == 0) break;
        }
        for (Vehicle& vehicle : plan_.vehicles) {
            trial_.clear();
            for (const int stop : vehicle.stops) {
                if (!removed_[stop / 2])
                    trial_.push_back(stop);
                else if (stop % 2)
                    plan_.missing.push_back(stop / 2);
            }
            if (trial_.size() < vehicle.stops.size() && !assign(vehicle, trial_)) return false;
        }
        if (plan_.vehicles.size() > 1 && random_.chance(kTailSwapChance))
            swap_tails(net_.earliest[2 * center]);
        return true;
    }

    // Two vehicles exchange the rest of their days, from where each is first empty with its next stop after
    // `time`.
    void swap_tails(double time) {
        const size_t count = plan_.vehicles.size(), first = random_.below(count);
        Vehicle &one = plan_.vehicles[first],
                &other = plan_.vehicles[(first + 1 + random_.below(count - 1)) % count];
        const auto cut = [&](const Vehicle& vehicle) {
            size_t gap = 0;
            while (gap < vehicle.stops.size() && (vehicle.load[gap] || vehicle.latest[gap] < time)) ++gap;
            return vehicle.stops.begin() + static_cast<std::ptrdiff_t>(gap);
        };
        Route ones(one.stops.cbegin(), cut(one)), others(other.stops.cbegin(), cut(other));
        ones.insert(ones.end(), cut(other), other.stops.cend());
        others.insert(others.end(), cut(one), one.stops.cend());
        if (scheduler_.fits(others) && assign(one, ones)) assign(other, others);
    }

    void recreate() {
        std::vector<int> waiting;
        waiting.swap(plan_.missing);
        random_.shuffle(waiting);
        const int order = random_.below(6);
        std::ranges::stable_sort(waiting, {}, [&](int trip) -> double {
            if (order == 0) return net_.earliest[2 * trip];
            if (order == 1) return -net_.latest[2 * trip + 1];
            if (order == 2) return -net_.step(2 * trip, 2 * trip + 1);
            return order == 3 ? -absences_[trip] : 0;
        });
        for (const int trip : waiting)
            if (!insert(trip)) plan_.missing.push_back(trip);
    }

    // Tries the places that pass the quick tests, cheapest first, until one passes the exact test.
    bool insert(int trip) {
        insertions_.clear();
        bool tried_empty = false;
        for (size_t vehicle = 0; vehicle < plan_.vehicles.size(); ++vehicle) {
            const bool empty = plan_.vehicles[vehicle].stops.empty();
            if (!empty || !tried_empty) list_insertions(trip, vehicle);
            tried_empty |= empty;
        }
        while (!insertions_.empty()) {
            const auto best = std::ranges::min_element(insertions_, {}, &Insertion::added);
            Vehicle& vehicle = plan_.vehicles[best->vehicle];
            trial_ = vehicle.stops;
            trial_.insert(trial_.begin() + static_cast<std::ptrdiff_t>(best->dropoff_gap), 2 * trip + 1);
            trial_.insert(trial_.begin() + static_cast<std::ptrdiff_t>(best->pickup_gap), 2 * trip);
            const bool skipped = insertions_.size() > 1 && random_.chance(kSkipChance);
            if (!skipped && assign(vehicle, trial_)) return true;
            *best = insertions_.back();
            insertions_.pop_back();
        }
        return false;
    }

    void list_insertions(int trip, size_t number) {
        const Vehicle& vehicle = plan_.vehicles[number];
        const Route& stops = vehicle.stops;
        const int pickup = 2 * trip, dropoff = pickup + 1, most_load = net_.capacity - net_.seats[trip];
        size_t first =
            std::ranges::lower_bound(vehicle.latest, net_.earliest[pickup]) - vehicle.latest.begin();
        for (; first <= stops.size() && vehicle.earliest[first] <= net_.latest[pickup]; ++first) {
            const int previous = before(stops, first);
            double time =
                std::max(net_.earliest[pickup], vehicle.earliest[first] + net_.step(previous, pickup));
            if (time > net_.latest[pickup] + kRounding) continue;
            double ride = 0,
                   added = net_.distance(previous, pickup) - net_.distance(previous, after(stops, first));
            int last = pickup;
            for (size_t gap = first; vehicle.load[gap] <= most_load; ++gap) {
                const int next = after(stops, gap);
                const double step = net_.step(last, dropoff) - kRounding;
                const double arrival = std::max(time + step, net_.earliest[dropoff] - kRounding);
                if (ride + step <= net_.longest_ride[trip] && arrival <= net_.latest[dropoff] &&
                    arrival + net_.step(dropoff, next) <= vehicle.latest[gap]) {
                    const double closed = gap == first ? 0 : net_.distance(last, next);
                    insertions_.push_back(
                        {added + net_.distance(last, dropoff) + net_.distance(dropoff, next) - closed, number,
                         first, gap});
                }
                if (gap == stops.size()) break;
                if (gap == first) added += net_.distance(pickup, next);
                ride += net_.step(last, next);
                time = std::max(time + net_.step(last, next), vehicle.earliest[gap + 1]);
                if (time > vehicle.latest[gap] + kRounding || ride > net_.longest_ride[trip] + kRounding)
                    break;
                last = next;
            }
        }
    }

    // While trips are missing, each counts by how often it has been left out.
    bool accepts(const Plan& current, const Cooling& cooling) {
        const auto weight = [&](const Plan& plan) {
            double total = 0;
            for (const int trip : plan.missing) total += absences_[trip];
            return total;
        };
        if (weight(plan_) != weight(current)) return weight(plan_) < weight(current);
        return plan_.length() < current.length() * (1 + cooling.draw_allowance(random_) / net_.trips());
    }

    void record() {
        const double length = plan_.length();
        if (!plan_.missing.empty() || length > kPoolMargin * best_length_) return;
        const bool better = length < best_length_;
        if (better) {
            best_length_ = length;
            found_.best.emplace();
        }
        for (const Vehicle& vehicle : plan_.vehicles) {
            if (vehicle.stops.empty()) continue;
            if (better) found_.best->push_back(vehicle.stops);
            double& known = pool_.try_emplace(vehicle.stops, length).first->second;
            known = std::min(known, length);
        }
        if (pool_.size() > 2 * kPoolSize) trim_pool();
    }

    void trim_pool() {
        if (pool_.size() <= kPoolSize) return;
        std::vector<double> lengths;
        for (const auto& [route, length] : pool_) lengths.push_back(length);
        std::ranges::nth_element(lengths, lengths.begin() + kPoolSize);
        std::erase_if(pool_, [&](const auto& entry) { return entry.second >= lengths[kPoolSize]; });
    }

    const Network& net_;
    Scheduler scheduler_;
    Random random_;
    std::vector<std::vector<int>> neighbors_;
    std::vector<double> absences_;
    std::vector<bool> removed_;
    Plan plan_;
    Route trial_;
    std::vector<Insertion> insertions_;
    std::map<Route, double> pool_;  // each route with the shortest plan that it was in
    double best_length_ = kInfinity;
    Searched found_;
};

}  // namespace

Searched search_routes(const Network& network, const std::vector<Route>& routes, double heat,
                       std::optional<int64_t> iterations, uint64_t seed, const Deadline& deadline) {
    return RouteSearch(network, seed).run(routes, heat, iterations, deadline);
}

}  // namespace commutepool::darp
