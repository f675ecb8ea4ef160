#include "search/anneal.hpp"

#include <algorithm>
#include <cmath>

#include "common/cooling.hpp"
#include "search/complete.hpp"
#include "search/inserter.hpp"
#include "search/rechain.hpp"
#include "search/ruin.hpp"
#include "search/seeds.hpp"
#include "search/waiting_prices.hpp"

namespace commutepool::search {
namespace {

constexpr int kSample = 24;  // vehicles that one move looks at
constexpr int kStride = 64;  // iterations between looks at the clock
constexpr int kRetried = 2;  // waiting trips that one iteration tries to place
// Of two valid plans, the one that serves more is the better, whatever its length.
constexpr Cost kUnservedPrice = 100'000'000'000;

class Annealer {
  public:
    Annealer(const Partners& partners, Work work, const Schedule& schedule)
        : partners_(partners),
          schedule_(schedule),
          fleet_(partners.instance(), work.by_cost, {0, 0}),
          meter_(fleet_.evaluator().typical_meter()),
          random_(schedule.seed),
          inserter_(partners, fleet_, random_, work.most_mini_routes),
          rechainer_(fleet_, random_),
          seeds_(partners, fleet_, random_),
          lateness_price_(schedule.lateness_price),
          waiting_prices_(partners.instance().size(), meter_ * schedule.waiting_price,
                          meter_ * schedule.least_waiting_price),
          twins_(std::move(work.twins)) {
        fleet_.evaluator().prices.lateness = std::llround(meter_ * lateness_price_);
        int64_t available = 0;
        for (const VehicleType& type : partners.instance().types) available += type.count;
        work.vehicles = static_cast<int>(std::min<int64_t>(work.vehicles, available));
        std::ranges::stable_sort(work.routes, std::greater{}, &Route::size);
        for (; std::ssize(work.routes) > work.vehicles; work.routes.pop_back()) {
            for (const int stop : work.routes.back())
                work.trips.push_back(stop < 0 ? -1 : stop % kMeetingPoint / 2);
        }
        trips_ = load(fleet_, work.routes, std::move(work.trips));
        while (fleet_.size() < work.vehicles) fleet_.add_vehicle();
        std::ranges::copy_if(trips_, std::back_inserter(removed_),
                             [&](int trip) { return !fleet_.carries(trip); });
        recreate(kNoCost, kWideSample);
        if (!twins_.empty()) leave_out_the_late();
        waiting_ = left_out_;

        std::erase_if(work.seeds, [&](int seed) { return !fleet_.carries(seed); });
        if (!work.seeds.empty()) trips_ = std::move(work.seeds);
        best_.resize(fleet_.size());
        is_stale_.resize(fleet_.size());
        for (int vehicle = 0; vehicle < fleet_.size(); ++vehicle) note_change(vehicle);
        accept();
    }

    Outcome run(const Deadline& deadline) {
        int64_t done = 0;
        Cooling cooling(meter_ * schedule_.first_temperature, meter_ * schedule_.last_temperature,
                        schedule_.iterations, deadline);
        while (!trips_.empty() && !is_finished() && cooling.proceed(done)) {
            int on_time = 0;
            double rise = meter_ * schedule_.waiting_price_rise;
            if (waiting_prices_.is_held_level()) rise /= 1 + 9 * cooling.progress();
            const int stride = static_cast<int>(std::min<int64_t>(kStride, schedule_.iterations - done));
            for (int i = 0; i < stride && !is_finished(); ++i, ++done) {
                iterate(cooling);
                if (rise > 0) waiting_prices_.raise(waiting_, rise);
                on_time += fleet_.lateness() == 0;
            }
            adapt_lateness_price(static_cast<double>(on_time) / stride, cooling.progress());
        }
        Outcome outcome{{}, fleet_.routes(), waiting_, fleet_.lateness(), done};
        std::erase(best_, Route{});
        if (best_cost_ < kNoCost) outcome.best = std::move(best_);
        return outcome;
    }

  private:
    bool is_finished() const { return schedule_.stop_when_valid && best_cost_ < kNoCost; }
    int twin_of(int trip) const { return twins_.empty() ? -1 : twins_[trip]; }

    void iterate(const Cooling& cooling) {
        // The waiting trips to try again go to the back of the list.
        const int retried = std::min<int>(kRetried, static_cast<int>(waiting_.size()));
        for (int i = 1; i <= retried; ++i) {
            std::swap(waiting_.end()[-i], waiting_[random_.below(waiting_.size() - i + 1)]);
        }
        const bool focused = random_.chance(schedule_.focus);
        const std::vector<int>& troubled = waiting_prices_.troubled();
        const int seed = focused && retried > 0 ? seeds_.near(waiting_.back(), 0.5)
                         : focused && fleet_.lateness() > 0
                             ? seeds_.late()
                             : seeds_.any_of(troubled.empty() ? trips_ : troubled);
        if (fleet_.carries(seed) && random_.chance(0.5)) try_rechain(seed, allowance(cooling));
        try_ruin_and_recreate(seed, retried, allowance(cooling));
    }

    Cost allowance(const Cooling& cooling) { return static_cast<Cost>(cooling.draw_allowance(random_)) + 1; }

    void try_rechain(int seed, Cost allowed) {
        Position at = fleet_.position(seed);
        at.mini += random_.below(4) == 0;
        if (rechainer_.rechain(at, allowed, kSample)) accept();
    }

    void try_ruin_and_recreate(int seed, int retried, Cost allowed) {
        Cost limit = fleet_.cost() + allowed;
        removed_.clear();
        ruin(fleet_, partners_, seed, random_, removed_);
        for (const int trip : std::span(waiting_).last(retried)) {
            limit += waiting_prices_.of(trip);
            removed_.push_back(trip);
            if (twin_of(trip) >= 0) removed_.push_back(twin_of(trip));
        }
        order_for_insertion(fleet_.instance(), removed_, random_);
        if (retried > 0 && random_.chance(0.4)) {
            std::ranges::stable_sort(removed_, std::greater{},
                                     [&](int trip) { return waiting_prices_.of(trip); });
        }
        if (!recreate(limit, kSample)) return fleet_.undo();
        waiting_.resize(waiting_.size() - retried);
        waiting_.insert(waiting_.end(), left_out_.begin(), left_out_.end());
        accept();
    }

    // Inserts each removed trip or leaves it out, unless the cost would reach `limit`. As an insertion hardly
    // ever makes a plan cheaper, that ends the attempt. Of twins, one is left out and stands for both.
    bool recreate(Cost limit, int sample) {
        left_out_.clear();
        for (size_t next = 0; next < removed_.size(); ++next) {
            const int trip = removed_[next], twin = twin_of(trip);
            if (twin >= 0 && std::ranges::find(left_out_, twin) != left_out_.end()) continue;
            const Cost room = limit - fleet_.cost(), price = waiting_prices_.of(trip);
            if (inserter_.insert(trip, std::min(room, price), sample, sample == kSample)) continue;
            if (price >= room) return false;
            limit -= price;
            left_out_.push_back(trip);
            if (twin >= 0 && fleet_.carries(twin)) fleet_.remove_trip(twin, removed_);
        }
        return true;
    }

    // Where trips may be left out, this gives a valid plan from the start.
    void leave_out_the_late() {
        while (fleet_.lateness() > 0) {
            removed_.clear();
            fleet_.remove_mini(seeds_.late_position(), removed_);
            for (size_t next = 0; next < removed_.size(); ++next) {
                const int twin = twin_of(removed_[next]);
                if (twin >= 0 && fleet_.carries(twin)) fleet_.remove_trip(twin, removed_);
            }
            std::ranges::copy_if(removed_, std::back_inserter(left_out_),
                                 [&](int trip) { return twin_of(trip) < trip; });
        }
    }

    void accept() {
        for (const int vehicle : fleet_.touched()) note_change(vehicle);
        fleet_.commit();
        if (fleet_.lateness() > 0 || (twins_.empty() && !waiting_.empty())) return;
        const Cost cost = fleet_.cost() + kUnservedPrice * std::ssize(waiting_);
        if (cost >= best_cost_) return;
        best_cost_ = cost;
        for (const int vehicle : stale_) {
            best_[vehicle] = fleet_.route(vehicle);
            is_stale_[vehicle] = false;
        }
        stale_.clear();
    }

    void note_change(int vehicle) {
        if (!std::exchange(is_stale_[vehicle], true)) stale_.push_back(vehicle);
    }

    void adapt_lateness_price(double on_time_share, double progress) {
        const double wanted_share = 0.3 + 0.3 * progress;
        lateness_price_ *= 1 + 0.05 * (wanted_share - on_time_share);
        lateness_price_ =
            std::clamp(lateness_price_, schedule_.least_lateness_price, schedule_.most_lateness_price);
        fleet_.evaluator().prices.lateness = std::llround(meter_ * lateness_price_);
    }

    const Partners& partners_;
    const Schedule& schedule_;
    Fleet fleet_;
    const double meter_;
    Random random_;
    Inserter inserter_;
    Rechainer rechainer_;
    Seeds seeds_;
    double lateness_price_;
    WaitingPrices waiting_prices_;
    std::vector<int> twins_;
    std::vector<int> trips_, removed_, waiting_, left_out_;

    std::vector<Route> best_;
    Cost best_cost_ = kNoCost;
    std::vector<int> stale_;  // the vehicles that have changed since the best plan was kept
    std::vector<char> is_stale_;
};

bool within(double value, double least, double most) { return least <= value && value <= most; }

}  // namespace

Outcome anneal(const Partners& partners, Work work, const Schedule& schedule, const Deadline& deadline) {
    const Instance& instance = partners.instance();
    const auto is_available = [](const VehicleType& type) { return type.count > 0; };
    require(within(work.vehicles, 1, 1e7) && std::ranges::any_of(instance.types, is_available),
            "there must be a vehicle");
    for (const int seed : work.seeds) require(instance.has_trip(seed), "no such trip");
    require(work.twins.empty() || std::ssize(work.twins) == instance.size(), "each trip needs a twin or -1");
    for (int trip = 0; trip < std::ssize(work.twins); ++trip) {
        const int twin = work.twins[trip];
        require(twin == -1 || (instance.has_trip(twin) && twin != trip && work.twins[twin] == trip),
                "twins must name each other");
        work.trips.push_back(trip);
    }
    require(within(schedule.first_temperature, 1e-9, 1e9) && within(schedule.last_temperature, 1e-9, 1e9),
            "temperatures must be from 1e-9 to 1e9");
    require(within(schedule.most_lateness_price, 1, 1e6) && within(schedule.lateness_price, 1, 1e6) &&
                within(schedule.least_lateness_price, 1, schedule.most_lateness_price),
            "prices of lateness must be from 1 to 1e6, and in order");
    require(within(schedule.waiting_price, 0, 1e12) && within(schedule.waiting_price_rise, 0, 1e7) &&
                within(schedule.least_waiting_price, 0, schedule.waiting_price),
            "a price is out of range");
    return Annealer(partners, std::move(work), schedule).run(deadline);
}

}  // namespace commutepool::search
