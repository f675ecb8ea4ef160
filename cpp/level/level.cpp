#include "level/level.hpp"

#include "common/cooling.hpp"
#include "search/detours.hpp"
#include "search/ruin.hpp"
#include "search/ruiner.hpp"

namespace commutepool::level {
namespace {

constexpr int kStay = 16;        // iterations in a row around one trip, whose legs are then in the cache
constexpr int kStride = 32;      // iterations between updates of the prices
constexpr double kGain = 3;      // of the pressure, in as many iterations as there are trips
constexpr double kWhole = 0.15;  // the share of ruins that take whole mini routes

// What lies around a mini route that has no vehicle, for Detours.
struct InPool {
    const EmptyDrives& drives;
    Leg approach, onward;
    double second_price, meter_price, most;

    Leg into(int place) const { return drives.approach[place]; }
    Leg from(int place) const { return drives.onward[place]; }
    bool may_win(Leg added) const { return second_price * added.time + meter_price * added.distance < most; }
};

class Leveler {
  public:
    Leveler(const search::Partners& partners, EmptyDrives drives, LoadPrices& prices,
            const Leveling& leveling)
        : partners_(partners),
          instance_(partners.instance()),
          leveling_(leveling),
          drives_(drives),
          prices_(prices),
          random_(leveling.seed),
          pool_(instance_, drives, prices, leveling.meter_price, leveling.fine, random_),
          detours_(instance_, random_) {}

    void load(const Route& mini_route, std::optional<Span> span) {
        pool_.load(mini_route, span);
        for (const search::Stop& pickup : pool_[pool_.size() - 1].pickups())
            trips_.push_back(instance_.trip_of(pickup.option));
    }

    Leveled run(const Deadline& deadline) {
        Leveled leveled{{}, {}, 0};
        int64_t& done = leveled.iterations;
        Cooling cooling(leveling_.first_temperature, leveling_.last_temperature, leveling_.iterations,
                        deadline);
        const double gain = kGain * kStride / static_cast<double>(std::max<size_t>(trips_.size(), kStride));
        while (!trips_.empty() && cooling.proceed(done)) {
            const int64_t end = std::min(done + kStride, leveling_.iterations);
            for (int center = 0; done < end; ++done) {
                if (done % kStay == 0) center = draw_center();
                const int seed = near(center);
                const double unit = second_price(seed) + leveling_.meter_price * leveling_.meters_per_second;
                iterate(seed, unit * cooling.draw_allowance(random_));
            }
            prices_.update(gain);
        }
        for (int number = 0; number < pool_.size(); ++number) {
            if (pool_[number].size == 0) continue;
            pool_[number].append_to(leveled.mini_routes.emplace_back(), instance_);
            leveled.spans.push_back(pool_.span(number));
        }
        return leveled;
    }

  private:
    struct Choice {
        double cost;
        int option, number, pickup_at, dropoff_at;
    };

    // The mean over the trip's mini route.
    double second_price(int trip) const {
        const Span span = pool_.span(pool_.number_of(trip));
        return prices_.of(span) / std::max(1, span.end - span.begin);
    }

    int draw_center() {
        while (true) {
            const int trip = trips_[random_.below(trips_.size())];
            if (random_.chance(leveling_.off_peak_effort + 1.5 * second_price(trip))) return trip;
        }
    }

    int near(int trip) {
        const std::span<const int> partners = partners_.of(trip);
        const int partner = partners.empty() ? trip : partners[random_.below(partners.size())];
        return pool_.carries(partner) && !random_.chance(0.05) ? partner : trip;
    }

    void iterate(int seed, double allowed) {
        removed_.clear();
        search::Ruiner ruiner(pool_, seed, kWhole, random_, removed_);
        ruiner.take(seed);
        ruiner.take_some_of(partners_.of(seed));
        search::order_for_insertion(instance_, removed_, random_);
        for (const int trip : removed_) {
            if (!insert(trip, allowed - pool_.change())) return pool_.undo();
        }
        pool_.commit();
    }

    // At its cheapest place, if that costs less than `limit`.
    bool insert(int trip, double limit) {
        best_ = {limit, -1, -1, 0, 0};
        const int options_end = instance_.options_end(trip);
        for (int option = trip; option < options_end; option += instance_.size()) {
            const Trip& own = instance_.trips[option];
            const auto alone = time_mini_route(instance_, &option, &option, 1);
            if (!alone) continue;
            const Booking booking =
                pool_.book(*alone, drives_.approach[own.origin], drives_.onward[own.destination]);
            const double cost = booking.price + pool_.fine(option);
            if (cost < best_.cost) best_ = {cost, option, -1, 0, 0};
        }

        const std::span<const int> partners = partners_.of(trip);
        const int room = instance_.capacity - instance_.trips[trip].seats;
        numbers_.resize(std::max(numbers_.size(), partners.size() + 1));
        seen_.resize(pool_.size());
        ++turn_;
        size_t count = 0;
        for (const int partner : partners) {
            const int number = numbers_[count] = pool_.number_of(partner);
            if (number >= 0)
                count += (pool_.seats(number) <= room) & (std::exchange(seen_[number], turn_) != turn_);
        }
        detours_.aim(trip, options_end, false);
        for (size_t i = 0; i < count; ++i) try_mini(numbers_[i]);

        if (best_.option >= 0) pool_.join(best_.option, best_.number, best_.pickup_at, best_.dropoff_at);
        return best_.option >= 0;
    }

    // A longer mini route grows at one of its ends, so the cheaper end prices a place before it is timed.
    void try_mini(int number) {
        const MiniRoute& mini = pool_[number];
        const Span span = pool_.span(number);
        const double second = std::min(prices_.at(span.begin), prices_.at(span.end));
        const double stops = 2 * instance_.stop_time * second;
        InPool around{drives_,
                      drives_.approach[mini.first_place],
                      drives_.onward[mini.last_place],
                      second,
                      leveling_.meter_price,
                      best_.cost - stops};
        detours_.for_each(mini, around, [&](const search::Joining& place) {
            if (!around.may_win(place.added)) return;
            order_.set_with(mini, place.option, place.pickup_at, place.dropoff_at);
            const auto timing = order_.time(instance_);
            if (!timing || random_.below(64) == 0) return;
            const double cost = pool_.book(*timing, place.approach, place.onward).price +
                                pool_.fine(place.option) + pool_.fines(mini) - pool_.price(number);
            if (cost >= best_.cost) return;
            best_ = {cost, place.option, number, place.pickup_at, place.dropoff_at};
            around.most = cost - stops;
        });
    }

    const search::Partners& partners_;
    const Instance& instance_;
    const Leveling& leveling_;
    const EmptyDrives drives_;
    LoadPrices& prices_;
    Random random_;
    Pool pool_;
    search::Detours detours_;
    search::Order order_;
    std::vector<int> trips_, removed_, numbers_;
    std::vector<uint32_t> seen_;  // by mini route: the last insertion that listed it
    uint32_t turn_ = 0;
    Choice best_{};
};

}  // namespace

Leveled level(const search::Partners& partners, const std::vector<Route>& mini_routes,
              std::span<const Span> spans, EmptyDrives drives, LoadPrices& prices, const Leveling& leveling,
              const Deadline& deadline) {
    require(spans.empty() || spans.size() == mini_routes.size(), "each mini route needs its times");
    const auto is_time = [](Span span) {
        return -kForever < span.begin && span.begin <= span.end && span.end < kForever;
    };
    require(std::ranges::all_of(spans, is_time), "a mini route's times are out of range");
    const auto is_leg = [](Leg leg) {
        return 0 <= std::min(leg.time, leg.distance) && std::max(leg.time, leg.distance) < kNoLeg;
    };
    for (const std::span<const Leg> legs : {drives.approach, drives.onward}) {
        require(std::ssize(legs) == partners.instance().legs.size() && std::ranges::all_of(legs, is_leg),
                "each place needs its empty drives");
    }
    require(leveling.first_temperature > 0 && leveling.last_temperature > 0 && leveling.meter_price >= 0 &&
                leveling.off_peak_effort >= 0.001,
            "temperatures, prices and efforts must be positive");
    Leveler leveler(partners, drives, prices, leveling);
    for (size_t at = 0; at < mini_routes.size(); ++at)
        leveler.load(mini_routes[at], spans.empty() ? std::nullopt : std::optional(spans[at]));
    return leveler.run(deadline);
}

}  // namespace commutepool::level
