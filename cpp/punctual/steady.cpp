#include "punctual/steady.hpp"

#include "common/cooling.hpp"
#include "search/complete.hpp"
#include "search/inserter.hpp"
#include "search/rechain.hpp"
#include "search/ruin.hpp"
#include "search/seeds.hpp"

namespace commutepool::punctual {
namespace {

using namespace search;

constexpr int kSample = 24;  // vehicles in whose gaps a trip is tried
constexpr int kStride = 16;  // iterations between looks at the clock
constexpr double kMostCaution = 3;

class Steadier {
  public:
    Steadier(const Partners& partners, const std::vector<Stakes>& stakes, const Sample& sample,
             const Steadying& work)
        : partners_(partners),
          stakes_(stakes),
          work_(work),
          fleet_(partners.instance(), work.by_cost, {0, kStrictPrices.lateness}),
          meter_(fleet_.evaluator().typical_meter()),
          random_(work.seed),
          inserter_(partners, fleet_, random_),
          rechainer_(fleet_, random_),
          seeds_(partners, fleet_, random_),
          risk_(partners.instance(), stakes, sample) {
        for (size_t trip = 0; trip < stakes.size(); ++trip) risk_.habits[trip].caution = work.cautions[trip];
        trips_ = load(fleet_, work.routes, {});
        require(std::ranges::all_of(trips_, [&](int trip) { return fleet_.carries(trip); }),
                "routes must be valid");
        for (int spare = 0; spare < work.spare_vehicles; ++spare) fleet_.add_vehicle();
        for (int vehicle = 0; vehicle < fleet_.size(); ++vehicle) prices_.push_back(price_of(vehicle, true));
        kept_prices_ = prices_;
        inserter_.surcharge = [this](int vehicle, const Chain& chain) {
            return in_units(risk_.of(chain, fleet_[vehicle].fit.type)) - prices_[vehicle];
        };
    }

    Steadied run(const Deadline& deadline) {
        Cooling cooling(meter_ * work_.first_temperature, meter_ * work_.last_temperature, work_.iterations,
                        deadline);
        for (int64_t done = 0; !trips_.empty() && cooling.proceed(done); done += kStride) {
            if (done % (kStride * (1 + std::ssize(trips_) / 256)) == 0) list_weak();
            for (int i = 0; i < kStride; ++i) iterate(cooling);
        }
        for (int vehicle = 0; vehicle < fleet_.size(); ++vehicle) follow_wishes(vehicle);
        Steadied result{fleet_.routes(), {}, std::move(risk_.pickups)};
        for (const Habit& habit : risk_.habits) result.cautions.push_back(habit.caution);
        return result;
    }

  private:
    Cost in_units(Cost meters) const { return static_cast<Cost>(meter_ * static_cast<double>(meters)); }

    Cost price_of(int vehicle, bool records = false) {
        const Chain& chain = fleet_.chain_of(vehicle);
        const int type = fleet_[vehicle].fit.type;
        return in_units(records ? risk_.record(chain, type) : risk_.of(chain, type));
    }

    void iterate(const Cooling& cooling) {
        const int seed = draw_seed();
        if (random_.chance(0.5)) try_caution(seed);
        if (!work_.changes_routes) return;
        const auto limit = [&] {
            return fleet_.cost() + static_cast<Cost>(cooling.draw_allowance(random_)) + 1;
        };
        if (random_.chance(0.5)) try_rechain(seed, limit());
        try_ruin_and_recreate(seed, limit());
    }

    // In a large plan, no few draws would find these.
    void list_weak() {
        weak_.clear();
        for (const int trip : trips_) {
            if (risk_.odds[trip] < stakes_[trip].aim) weak_.push_back(trip);
        }
    }

    // Mostly a trip that is often late, or one that may be making it so.
    int draw_seed() {
        int seed = 0;
        double most = -1;
        const std::vector<int>& among = !weak_.empty() && random_.chance(0.2) ? weak_ : trips_;
        for (int draws = 1 << random_.below(&among == &weak_ ? 3 : 7); draws > 0; --draws) {
            const int trip = among[random_.below(among.size())];
            const Stakes& stakes = stakes_[trip];
            const double odds = risk_.odds[trip];
            const double late =
                stakes.price * (1 - odds) + stakes.short_price * std::max(0.0, stakes.aim - odds);
            if (late > most) most = late, seed = trip;
        }
        if (Position at = fleet_.position(seed); at.mini > 1 && random_.chance(0.25)) {
            --at.mini;
            seed = fleet_.trip_at(fleet_.mini_at(at), random_.below(fleet_.mini_at(at).size));
        }
        return seeds_.near(seed, 0.8);
    }

    void try_caution(int seed) {
        const Position at = fleet_.position(seed);
        const MiniRoute& mini = fleet_.mini_at(at);
        const auto caution = static_cast<float>(kMostCaution * random_.unit());
        const bool all_riders = random_.chance(0.5), holds = random_.chance(0.3);
        const auto change = [&](int trip, Habit& habit) {
            if (all_riders || trip == seed)
                habit.caution = holds && stakes_[trip].held != kNotHeld ? kHolds : caution;
        };
        try_habits(at.vehicle, mini, change, -1);
    }

    // Changes the habits of a mini route's trips, if that adds no more than `allowed` to the price.
    template <class Change>
    bool try_habits(int vehicle, const MiniRoute& mini, Change change, Cost allowed) {
        Habit before[kMaxSeats];
        for (int i = 0; i < mini.size; ++i) {
            Habit& habit = risk_.habits[fleet_.trip_at(mini, i)];
            before[i] = habit;
            change(fleet_.trip_at(mini, i), habit);
        }
        if (price_of(vehicle) - prices_[vehicle] <= allowed) {
            kept_prices_[vehicle] = prices_[vehicle] = price_of(vehicle, true);
            return true;
        }
        for (int i = 0; i < mini.size; ++i) risk_.habits[fleet_.trip_at(mini, i)] = before[i];
        return false;
    }

    void try_rechain(int seed, Cost limit) {
        Position at = fleet_.position(seed);
        at.mini += random_.below(4) == 0;
        if (rechainer_.rechain(at, limit - fleet_.cost() + prices_[at.vehicle] / 4, 2)) settle(limit);
    }

    void try_ruin_and_recreate(int seed, Cost limit) {
        removed_.clear();
        ruin(fleet_, partners_, seed, random_, removed_);
        order_for_insertion(fleet_.instance(), removed_, random_);
        Cost room = room_below(limit);
        for (const int trip : removed_) {
            if (room <= 0 || !inserter_.insert(trip, room, kSample, true)) return undo();
            const int vehicle = fleet_.position(trip).vehicle;
            prices_[vehicle] = price_of(vehicle);
            room = limit - fleet_.cost() - rise();
        }
        settle(limit);
    }

    // How much the prices of late trips have risen since the last commit.
    Cost rise() const {
        Cost sum = 0;
        for (const int vehicle : fleet_.touched()) sum += prices_[vehicle] - kept_prices_[vehicle];
        return sum;
    }

    Cost room_below(Cost limit) {
        if (fleet_.lateness() > 0) return 0;
        for (const int vehicle : fleet_.touched()) prices_[vehicle] = price_of(vehicle);
        return limit - fleet_.cost() - rise();
    }

    void settle(Cost limit) {
        if (room_below(limit) <= 0) return undo();
        for (const int vehicle : fleet_.touched()) {
            if (prices_[vehicle] != kept_prices_[vehicle]) kept_prices_[vehicle] = price_of(vehicle, true);
        }
        fleet_.commit();
    }

    void undo() {
        for (const int vehicle : fleet_.touched()) prices_[vehicle] = kept_prices_[vehicle];
        fleet_.undo();
    }

    // From the day's end backward, starts each mini route as late as its riders wish, or else less late, or
    // at least so that nobody waits aboard, whichever first leaves every trip's odds as they are.
    void follow_wishes(int vehicle) {
        prices_[vehicle] = price_of(vehicle, true);
        for (int at = fleet_[vehicle].count; at > 0; --at) {
            const MiniRoute& mini = fleet_[vehicle].minis[at];
            const auto start_for = [&](int stop) {
                return risk_.pickups[fleet_.trip_at(mini, stop)] - mini.stops[stop].offset;
            };
            const int wishing = fleet_.instance().trips[mini.stops[0].option].outbound() ? 0 : mini.size;
            std::vector<int> wishes;
            for (int stop = wishing; stop < wishing + mini.size; ++stop)
                wishes.push_back(stakes_[fleet_.trip_at(mini, stop)].wish - mini.stops[stop].offset);
            std::ranges::sort(wishes);
            const int now = start_for(0), unhurried = start_for(mini.size - 1);
            const int wish =
                std::max(unhurried, std::min(wishes[(mini.size - 1) / 2], mini.timing.latest_start));
            for (const int quarters : {4, 3, 2, 1, 0}) {
                const int start =
                    std::min(unhurried + (wish - unhurried) * quarters / 4, latest_start(vehicle, at));
                const auto change = [&](int trip, Habit& habit) {
                    if (trip == fleet_.trip_at(mini, 0)) habit.not_before = start;
                };
                if (start <= now || try_habits(vehicle, mini, change, 0)) break;
            }
        }
    }

    int latest_start(int vehicle, int at) const { return fleet_[vehicle].minis[at].latest; }

    const Partners& partners_;
    const std::vector<Stakes>& stakes_;
    const Steadying& work_;
    Fleet fleet_;
    const double meter_;
    Random random_;
    Inserter inserter_;
    Rechainer rechainer_;
    Seeds seeds_;
    Risk risk_;
    std::vector<Cost> prices_, kept_prices_;  // by vehicle: of its late trips, now and at the last commit
    std::vector<int> trips_, weak_, removed_;
};

}  // namespace

Steadied steady(const Partners& partners, const std::vector<Stakes>& stakes, const Sample& sample,
                const Steadying& work, const Deadline& deadline) {
    const size_t trips = partners.instance().size();
    require(stakes.size() == trips && work.cautions.size() == trips,
            "each trip needs its stakes and its caution");
    for (const float caution : work.cautions)
        require(caution == kHolds || (0 <= caution && caution <= kMostCaution), "a caution is out of range");
    require(1 <= sample.days && sample.days <= 2048 && sample.overruns.size() >= sample.days,
            "a sample needs a row of 1 to 2,048 days");
    require(0 <= work.spare_vehicles && work.spare_vehicles <= std::ssize(stakes), "too many spare vehicles");
    require(work.first_temperature > 0 && work.last_temperature > 0, "temperatures must be above 0");
    return Steadier(partners, stakes, sample, work).run(deadline);
}

}  // namespace commutepool::punctual
