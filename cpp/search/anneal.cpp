#include "search/anneal.hpp"

#include <algorithm>
#include <cmath>

#include "search/inserter.hpp"
#include "search/knob.hpp"
#include "search/rechain.hpp"
#include "search/ruin.hpp"

namespace commutepool::search {
namespace {

constexpr int kSample = 24;        // vehicles that one move looks at
constexpr int kWideSample = 1024;  // the same when a plan is first built
constexpr int kStride = 64;        // iterations between looks at the clock

// Loads the routes, and returns all trips to plan in order of time.
std::vector<int> load(Fleet& fleet, const std::vector<Route>& routes, std::vector<int> trips) {
    const Instance& instance = fleet.instance();
    for (const Route& route : routes) {
        for (const int stop : route) trips.push_back(stop < 0 ? -1 : stop / 2);
    }
    for (const int trip : trips) require(instance.has_trip(trip), "no such trip");
    std::ranges::sort(trips, {},
                      [&](int trip) { return std::pair(instance.trips[trip].latest_pickup, trip); });
    trips.erase(std::unique(trips.begin(), trips.end()), trips.end());
    for (const int trip : trips) {
        require(time_mini_route(instance, &trip, &trip, 1).has_value(), "a trip cannot be served even alone");
    }
    for (const Route& route : routes) {
        fleet.load(fleet.add_vehicle(), route);
        fleet.commit();
    }
    return trips;
}

// The first run that the vehicle is late for.
int late_run(const Vehicle& vehicle) {
    int at = 1;
    while (vehicle.runs[at].late_up_to == 0) ++at;
    return at;
}

class Annealer {
  public:
    Annealer(const Partners& partners, const Schedule& schedule)
        : partners_(partners),
          schedule_(schedule),
          fleet_(partners.instance()),
          random_(schedule.seed),
          inserter_(partners, fleet_, random_),
          lateness_price_(schedule.lateness_price),
          prices_{schedule.vehicle_price, std::llround(schedule.lateness_price)} {}

    void start(std::vector<Route> routes, std::vector<int> trips, const std::vector<int>& seeds) {
        std::ranges::stable_sort(routes, std::greater{}, &Route::size);
        for (; routes.size() > static_cast<size_t>(schedule_.vehicles); routes.pop_back()) {
            for (const int stop : routes.back()) trips.push_back(stop < 0 ? -1 : stop / 2);
        }
        trips = load(fleet_, routes, std::move(trips));
        while (fleet_.size() < schedule_.vehicles) fleet_.add_vehicle();
        for (const int trip : trips) {
            if (!fleet_.carries(trip)) inserter_.insert(trip, prices_, kNoCost, kWideSample, false);
            fleet_.commit();
        }
        for (const int seed : seeds) {
            require(fleet_.instance().has_trip(seed), "no such trip");
            if (fleet_.carries(seed)) seeds_.push_back(seed);
        }
        if (seeds_.empty()) seeds_ = std::move(trips);

        best_.resize(fleet_.size());
        is_stale_.resize(fleet_.size());
        for (int vehicle = 0; vehicle < fleet_.size(); ++vehicle) note_change(vehicle);
        keep_if_best();
    }

    Outcome run(const Deadline& deadline) {
        int64_t done = 0;
        while (!seeds_.empty() && done < schedule_.iterations && !deadline.passed() && !is_finished()) {
            const double progress = std::max(static_cast<double>(done) / schedule_.iterations,
                                             deadline.elapsed() / deadline.seconds());
            temperature_ = schedule_.first_temperature *
                           std::pow(schedule_.last_temperature / schedule_.first_temperature, progress);
            int valid = 0;
            const int64_t stride = std::min<int64_t>(kStride, schedule_.iterations - done);
            for (int i = 0; i < stride && !is_finished(); ++i, ++done) {
                const int seed = choose_seed();
                if (random_.chance(KNOB(RECHAIN, 0.5))) try_rechain(seed);
                try_ruin_and_recreate(seed);
                valid += fleet_.lateness() == 0;
            }
            adapt_lateness_price(static_cast<double>(valid) / stride, progress);
        }

        Outcome outcome{{}, {}, {}, lateness_price_, done};
        std::erase(best_, Route{});
        if (best_cost_ < kNoCost) outcome.best = std::move(best_);
        for (int vehicle = 0; vehicle < fleet_.size(); ++vehicle) {
            if (!fleet_[vehicle].used) continue;
            outcome.last.push_back(fleet_.route(vehicle));
            outcome.lateness.push_back(fleet_[vehicle].lateness());
        }
        return outcome;
    }

  private:
    bool is_finished() const { return schedule_.stop_when_valid && best_cost_ < kNoCost; }

    int choose_seed() {
        if (fleet_.lateness() > 0 && random_.chance(schedule_.focus)) {
            // From a random vehicle on, as a list of the late ones would cost more to keep.
            int number = random_.below(fleet_.size());
            while (fleet_[number].lateness() == 0) number = number + 1 == fleet_.size() ? 0 : number + 1;
            const Vehicle& vehicle = fleet_[number];
            const Run& run = vehicle.runs[std::max(1, late_run(vehicle) - random_.below(3))];
            const int trip = run.pickups[random_.below(run.size)];
            const std::span<const int> near = partners_.of(trip);
            const int other =
                near.empty() || random_.chance(KNOB(SELF, 0.5)) ? trip : near[random_.below(near.size())];
            return fleet_.carries(other) ? other : trip;
        }
        return seeds_[random_.below(seeds_.size())];
    }

    // How much worse than the current plan the next may be.
    Cost draw_allowance() { return static_cast<Cost>(-temperature_ * std::log(random_.unit())) + 1; }

    void try_rechain(int seed) {
        Position at = fleet_.position(seed);
        at.run += random_.below(4) == 0;
        if (rechain(fleet_, at, prices_, draw_allowance(), kSample, random_)) accept();
    }

    void try_ruin_and_recreate(int seed) {
        const Cost limit = prices_.of(fleet_) + draw_allowance();
        removed_.clear();
        ruin(fleet_, partners_, seed, KNOB(RMIN, 2) + random_.below(KNOB(RSPAN, 9)), random_, removed_);
        if (random_.chance(KNOB(SWAP, 0.1))) swap_tails(seed);
        order_for_insertion(fleet_.instance(), removed_, random_);
        for (const int trip : removed_) {
            // An insertion hardly ever makes a plan cheaper, so going over the limit ends the attempt.
            if (!inserter_.insert(trip, prices_, limit - prices_.of(fleet_), kSample, true))
                return fleet_.undo();
        }
        accept();
    }

    // Swaps what two ruined vehicles do from the seed's time on, which reinsertion alone cannot reach.
    void swap_tails(int seed) {
        const std::vector<int>& ruined = fleet_.touched();
        const int one = ruined[random_.below(ruined.size())], other = ruined[random_.below(ruined.size())];
        if (one == other) return;
        const int time = fleet_.instance().trips[seed].latest_pickup;
        const int cut = fleet_[one].run_after(time), other_cut = fleet_[other].run_after(time);
        fleet_.exchange({one, cut}, fleet_[one].end() - cut, {other, other_cut},
                        fleet_[other].end() - other_cut);
    }

    void accept() {
        for (const int vehicle : fleet_.touched()) note_change(vehicle);
        fleet_.commit();
        keep_if_best();
    }

    void note_change(int vehicle) {
        if (!std::exchange(is_stale_[vehicle], true)) stale_.push_back(vehicle);
    }

    void keep_if_best() {
        if (fleet_.lateness() > 0 || prices_.of(fleet_) >= best_cost_) return;
        best_cost_ = prices_.of(fleet_);
        for (const int vehicle : stale_) {
            best_[vehicle] = fleet_.route(vehicle);
            is_stale_[vehicle] = false;
        }
        stale_.clear();
    }

    void adapt_lateness_price(double valid_share, double progress) {
        lateness_price_ *=
            1 + KNOB(ADAPT, 0.02) * (KNOB(VALID, 0.3) + KNOB(VALIDP, 0.3) * progress - valid_share);
        lateness_price_ =
            std::clamp(lateness_price_, schedule_.least_lateness_price, schedule_.most_lateness_price);
        prices_.lateness = std::llround(lateness_price_);
    }

    const Partners& partners_;
    const Schedule& schedule_;
    Fleet fleet_;
    Random random_;
    Inserter inserter_;
    double lateness_price_;
    Prices prices_;
    double temperature_ = 0;
    std::vector<int> seeds_, removed_;

    std::vector<Route> best_;
    Cost best_cost_ = kNoCost;
    std::vector<int> stale_;  // the vehicles that have changed since the best plan was kept
    std::vector<char> is_stale_;
};

}  // namespace

Outcome anneal(const Partners& partners, const std::vector<Route>& routes, const std::vector<int>& trips,
               const std::vector<int>& seeds, const Schedule& schedule, const Deadline& deadline) {
    const auto within = [](double value, double least, double most) {
        return least <= value && value <= most;
    };
    require(within(schedule.vehicles, 1, 1e7), "there must be a vehicle");
    require(within(schedule.first_temperature, 1e-9, 1e9) && within(schedule.last_temperature, 1e-9, 1e9),
            "temperatures must be from 1e-9 to 1e9");
    require(within(schedule.most_lateness_price, 1, 1e6) && within(schedule.lateness_price, 1, 1e6) &&
                within(schedule.least_lateness_price, 1, schedule.most_lateness_price),
            "prices of lateness must be from 1 to 1e6, and in order");
    require(within(static_cast<double>(schedule.vehicle_price), 0, 1e9),
            "a vehicle's price must be 0 to 1e9");
    Annealer annealer(partners, schedule);
    annealer.start(routes, trips, seeds);
    return annealer.run(deadline);
}

std::vector<Route> complete(const Partners& partners, const std::vector<Route>& routes,
                            const std::vector<int>& trips, uint64_t seed) {
    Fleet fleet(partners.instance());
    Random random(seed);
    Inserter inserter(partners, fleet, random);
    const std::vector<int> all_trips = load(fleet, routes, trips);
    std::vector<int> removed;
    for (int vehicle = 0; vehicle < fleet.size(); ++vehicle) {
        while (fleet[vehicle].lateness() > 0) fleet.remove_run({vehicle, late_run(fleet[vehicle])}, removed);
        fleet.commit();
    }
    // One second of lateness costs more than the limit, and no distance does.
    const Prices prices{10 * Cost{kNoLeg}, 100 * Cost{kNoLeg}};
    for (const int trip : all_trips) {
        if (fleet.carries(trip)) continue;
        if (!inserter.insert(trip, prices, 50 * Cost{kNoLeg}, kWideSample, false)) {
            fleet.load(fleet.add_vehicle(), {2 * trip, 2 * trip + 1});
        }
        fleet.commit();
    }
    std::vector<Route> result;
    for (int vehicle = 0; vehicle < fleet.size(); ++vehicle) {
        if (fleet[vehicle].used) result.push_back(fleet.route(vehicle));
    }
    return result;
}

}  // namespace commutepool::search
