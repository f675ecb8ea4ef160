#include "search/cost_evaluator.hpp"

#include <cmath>
#include <tuple>

namespace commutepool::search {
namespace {

constexpr int kLatenessPerSeat = 600;  // also for a mini route whose needs are not met

}  // namespace

CostEvaluator::CostEvaluator(const Instance& instance, bool by_cost, Prices initial)
    : prices(initial), instance_(instance), tariffs_(instance.types.size(), {0, 1}), charging_(instance) {
    const VehicleType& first = instance.types[0];
    is_plain_ = !by_cost && instance.types.size() == 1 && first.seats == instance.capacity &&
                first.from == -kForever && first.to == kForever && first.longest_day == kForever &&
                first.range == kForever && std::ranges::none_of(instance.doors(), [&](const Trip& trip) {
                    return trip.needs & ~first.features;
                });
    if (!by_cost) return;
    // Where meters are free or nearly so, a small price on them still breaks ties, and all stays in range.
    double unit = 1e300, least_unit = 1e-300;
    for (const VehicleType& type : instance.types) {
        unit = std::min(unit, type.cost_per_km / 1000);
        least_unit = std::max({least_unit, type.cost_per_km / 1000 / 200, type.cost_per_day / 1e8});
    }
    unit = std::max(unit, least_unit);
    typical_meter_ = 0;
    for (size_t at = 0; at < tariffs_.size(); ++at) {
        const VehicleType& type = instance.types[at];
        tariffs_[at] = {std::llround(type.cost_per_day / unit),
                        std::max(1.0, type.cost_per_km / 1000 / unit)};
        typical_meter_ += std::log(tariffs_[at].meter) / static_cast<double>(tariffs_.size());
    }
    typical_meter_ = std::exp(typical_meter_);
}

Fit CostEvaluator::fit(const Chain& chain, int type) { return fit(chain, type, kNoCost); }

// Charging is planned only while the cost may stay within `enough`.
Fit CostEvaluator::fit(const Chain& chain, int number, Cost enough) {
    const VehicleType& type = instance_.types[number];
    const Leg out = instance_.legs(type.depot, chain.links.front().mini->first_place);
    const Leg back = instance_.legs(chain.links.back().mini->last_place, type.depot);
    const int64_t distance = out.distance + chain.distance + back.distance;

    int64_t lacking = 0;
    if (chain.seats > type.seats || (chain.needs & ~type.features)) {
        for (const auto& [mini, approach] : chain.links) {
            lacking += std::max(0, mini->seats - type.seats) + ((mini->needs & ~type.features) != 0);
        }
    }
    // The day is shortest when it starts as late as it can.
    const int64_t leaves = chain.latest_start - out.time;
    const int64_t driving = out.time + chain.duration + back.time;
    const int64_t returns =
        std::max<int64_t>(chain.earliest_finish + back.time, std::min<int64_t>(type.from, leaves) + driving);
    const int64_t spare = type.longest_day - std::max(driving, returns - leaves);
    const int64_t late = chain.delay + std::max<int64_t>(0, type.from - leaves) +
                         std::max<int64_t>(0, returns - type.to) + std::max<int64_t>(0, -spare);
    Fit fit{number, capped(kLatenessPerSeat * lacking + late), distance, price(number, distance)};

    has_charged_ = distance > type.range && of(fit) <= enough;
    if (!has_charged_) return fit;
    // Where the day's length is limited, the hours to spare are shared between its two ends.
    int64_t from = type.from, to = type.to;
    if (type.longest_day < kForever) {
        const int64_t day = type.longest_day + std::max<int64_t>(0, -spare);
        const int64_t last_start = std::min<int64_t>(leaves, to - driving);
        from = std::max(from, std::min(to - day, (last_start + returns - day) / 2));
        to = std::min(to, from + day);
    }
    const auto in_range = [](int64_t time) {
        return static_cast<int>(std::clamp<int64_t>(time, -kForever, kForever));
    };
    const Charging::Outcome charged = charging_.plan(chain, type, in_range(from), in_range(to));
    fit.lateness =
        capped(kLatenessPerSeat * lacking + std::max(late, charged.lateness + std::max<int64_t>(0, -spare)));
    fit.distance += charged.detour;
    fit.price = price(number, fit.distance);
    return fit;
}

// Of equals it takes the cheaper and then the smaller, which leaves the large ones to those who need them.
Fit CostEvaluator::best_fit(const Chain& chain, std::span<const int> in_use) {
    Fit best;
    if (chain.links.empty()) return best;
    Cost least = 2 * kNoCost;
    const auto tie = [&](const Fit& fit) { return std::tuple(money(fit), instance_.types[fit.type].seats); };
    for (int type = 0; type < std::ssize(tariffs_); ++type) {
        const bool is_overbooked = in_use[type] >= instance_.types[type].count;
        if ((is_overbooked && prices.overbooking == kNoCost) || price(type, chain.distance) > least) continue;
        Fit tried = fit(chain, type, least);
        tried.price += is_overbooked ? prices.overbooking : 0;
        if (of(tried) < least || (of(tried) == least && tie(tried) < tie(best))) {
            least = of(tried);
            best = tried;
        }
    }
    require(best.type >= 0, "there are more vehicles than the types' counts allow");
    return best;
}

double CostEvaluator::money(const Fit& fit) const {
    const VehicleType& type = instance_.types[fit.type];
    return type.cost_per_day + type.cost_per_km * static_cast<double>(fit.distance) / 1000;
}

}  // namespace commutepool::search
