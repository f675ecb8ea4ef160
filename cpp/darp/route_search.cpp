#include "darp/route_search.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "common/cooling.hpp"
#include "darp/inserter.hpp"

namespace commutepool::darp {
namespace {

constexpr int kMostRemoved = 18;
constexpr double kTailSwapChance = 0.3;
constexpr double kTailSwapNoise = 3;  // in units of the mean distance for a trip
// The last temperature, as a share of the first.
constexpr double kCooling = 0.1;
constexpr double kPoolMargin = 1.02;
constexpr size_t kPoolSize = 2000;

struct Plan {
    std::vector<Vehicle> vehicles;
    std::vector<int> missing;

    double length() const {
        double total = 0;
        for (const Vehicle& vehicle : vehicles) total += vehicle.length;
        return total;
    }
};

class RouteSearch {
  public:
    RouteSearch(const Network& network, uint64_t seed)
        : net_(network), random_(seed), inserter_(network, random_), absences_(net_.trips(), 1) {
        for (int trip = 0; trip < net_.trips(); ++trip) neighbors_.push_back(nearest_trips(trip));
    }

    Searched run(const std::vector<Route>& routes, double heat, std::optional<int64_t> iterations,
                 const Deadline& deadline) {
        plan_.missing.resize(net_.trips());
        std::iota(plan_.missing.begin(), plan_.missing.end(), 0);
        for (const Route& route : routes) {
            inserter_.assign(plan_.vehicles.emplace_back(), route);
            for (const int stop : route) std::erase(plan_.missing, stop / 2);
        }
        changed_.assign(routes.size(), true);
        recreate(kInfinity);
        Plan current = plan_;
        keep(current);
        Cooling cooling(heat, kCooling * heat, iterations.value_or(INT64_MAX), deadline);
        for (int64_t done = 0; net_.trips() && cooling.proceed(done); ++done) {
            const double most = current.length() * (1 + cooling.draw_allowance(random_) / net_.trips());
            // While trips are missing, each counts by how often it has been left out.
            if (ruin() && recreate(current.missing.empty() ? most : kInfinity) &&
                std::pair(weigh(plan_), plan_.length()) < std::pair(weigh(current), most)) {
                keep(current);
            } else {
                copy_changes(current, plan_);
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

    bool assign(size_t vehicle, const Route& stops) {
        changed_[vehicle] = true;
        return inserter_.assign(plan_.vehicles[vehicle], stops);
    }

    void copy_changes(const Plan& from, Plan& to) {
        for (size_t at = 0; at < changed_.size(); ++at)
            if (changed_[at]) to.vehicles[at] = from.vehicles[at];
        to.missing = from.missing;
        changed_.assign(changed_.size(), false);
    }

    // Fails where a route is not valid without its removed trips, which the triangle inequality rules out.
    bool ruin() {
        const bool stuck = !plan_.missing.empty() && random_.chance(0.5);
        const int center =
            stuck ? plan_.missing[random_.below(plan_.missing.size())] : random_.below(net_.trips());
        removed_.assign(net_.trips(), false);
        int left = 2 + random_.below(kMostRemoved - 1);
        const double share = 0.3 + 0.7 * random_.unit();
        for (const int trip : neighbors_[center]) {
            if (vehicle_of_[trip] < 0 || !random_.chance(share)) continue;
            removed_[trip] = changed_[vehicle_of_[trip]] = true;
            if (--left == 0) break;
        }
        for (size_t at = 0; at < changed_.size(); ++at) {
            if (!changed_[at]) continue;
            trial_.clear();
            for (const int stop : plan_.vehicles[at].stops) {
                if (!removed_[stop / 2])
                    trial_.push_back(stop);
                else if (stop % 2)
                    plan_.missing.push_back(stop / 2);
            }
            if (!assign(at, trial_)) return false;
        }
        if (random_.chance(kTailSwapChance) && vehicle_of_[center] >= 0)
            swap_tails(vehicle_of_[center], net_.earliest[2 * center]);
        return true;
    }

    // The vehicle exchanges the rest of its day, from where it is first empty after `time`, with the vehicle
    // for which that adds the least distance, give or take.
    void swap_tails(size_t first, double time) {
        const Vehicle& one = plan_.vehicles[first];
        size_t cut = 0;
        while (cut < one.stops.size() && (one.gaps[cut].load || one.gaps[cut].latest < time)) ++cut;
        const Gap& own = one.gaps[cut];
        double least = kInfinity;
        size_t second = first, other_cut = 0;
        const double noise = kTailSwapNoise * plan_.length() / net_.trips();
        for (size_t vehicle = 0; vehicle < plan_.vehicles.size(); ++vehicle) {
            const std::vector<Gap>& gaps = plan_.vehicles[vehicle].gaps;
            for (size_t at = 0; vehicle != first && at < gaps.size(); ++at) {
                const Gap& gap = gaps[at];
                if (gap.load || gap.from == own.from || gap.to == own.to ||
                    own.earliest + net_.step(own.from, gap.to) > gap.latest ||
                    gap.earliest + net_.step(gap.from, own.to) > own.latest)
                    continue;
                const double added = net_.distance(own.from, gap.to) + net_.distance(gap.from, own.to) -
                                     gap.distance + noise * random_.unit();
                if (added < least) std::tie(least, second, other_cut) = std::tuple(added, vehicle, at);
            }
        }
        if (second == first) return;
        const Route &ours = one.stops, &theirs = plan_.vehicles[second].stops;
        const auto our_cut = ours.begin() + static_cast<std::ptrdiff_t>(cut);
        const auto their_cut = theirs.begin() + static_cast<std::ptrdiff_t>(other_cut);
        Route ones(ours.begin(), our_cut), others(theirs.begin(), their_cut);
        ones.insert(ones.end(), their_cut, theirs.end());
        others.insert(others.end(), our_cut, ours.end());
        if (inserter_.fits(others) && assign(first, ones)) assign(second, others);
    }

    // With a finite `most`, it gives up once a trip cannot be placed within that length.
    bool recreate(double most) {
        waiting_.clear();
        waiting_.swap(plan_.missing);
        random_.shuffle(waiting_);
        if (const int order = random_.below(6); order < 4) {
            std::ranges::stable_sort(waiting_, {}, [&](int trip) -> double {
                if (order == 0) return net_.earliest[2 * trip];
                if (order == 1) return -net_.latest[2 * trip + 1];
                return order == 2 ? -net_.step(2 * trip, 2 * trip + 1) : -absences_[trip];
            });
        }
        for (const int trip : waiting_) {
            if (const auto vehicle = inserter_.insert(plan_.vehicles, trip, most - plan_.length())) {
                changed_[*vehicle] = true;
            } else {
                if (most < kInfinity) return false;
                plan_.missing.push_back(trip);
            }
        }
        return true;
    }

    double weigh(const Plan& plan) const {
        double total = 0;
        for (const int trip : plan.missing) total += absences_[trip];
        return total;
    }

    void keep(Plan& current) {
        const double length = plan_.length();
        const bool is_whole = plan_.missing.empty(), is_best = is_whole && length < best_length_;
        if (is_best) {
            best_length_ = length;
            found_.best.emplace();
        }
        vehicle_of_.resize(net_.trips());
        for (const int trip : plan_.missing) vehicle_of_[trip] = -1;
        for (size_t at = 0; at < changed_.size(); ++at) {
            const Route& stops = plan_.vehicles[at].stops;
            if (stops.empty() || !(is_best || changed_[at])) continue;
            for (const int stop : stops) vehicle_of_[stop / 2] = static_cast<int>(at);
            if (is_best) found_.best->push_back(stops);
            const bool is_good = is_whole && length < kPoolMargin * best_length_;
            if (is_best || (is_good && stops != current.vehicles[at].stops)) {
                double& known = pool_.try_emplace(stops, length).first->second;
                known = std::min(known, length);
            }
        }
        if (pool_.size() > 2 * kPoolSize) trim_pool();
        copy_changes(plan_, current);
    }

    void trim_pool() {
        if (pool_.size() <= kPoolSize) return;
        std::vector<double> lengths;
        for (const auto& [route, length] : pool_) lengths.push_back(length);
        std::ranges::nth_element(lengths, lengths.begin() + kPoolSize);
        std::erase_if(pool_, [&](const auto& entry) { return entry.second >= lengths[kPoolSize]; });
    }

    const Network& net_;
    Random random_;
    Inserter inserter_;
    std::vector<std::vector<int>> neighbors_;
    std::vector<double> absences_;
    std::vector<int> vehicle_of_;  // each trip's in the current plan, or -1
    std::vector<char> removed_, changed_;
    std::vector<int> waiting_;
    Plan plan_;
    Route trial_;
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
