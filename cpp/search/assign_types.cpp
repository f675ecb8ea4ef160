#include "search/assign_types.hpp"

namespace commutepool::search {
namespace {

constexpr Cost kLate = 1'000'000'000'000'000;
constexpr Cost kFine = 10'000;  // parts of a unit, in which money and seats break ties

std::vector<std::vector<Cost>> costs_of(const CostEvaluator& evaluator,
                                        const std::vector<std::vector<Fit>>& fits) {
    double dearest = 1e-300;
    for (const auto& row : fits) {
        for (const Fit& fit : row) dearest = std::max(dearest, evaluator.money(fit));
    }
    std::vector<std::vector<Cost>> costs;
    for (const auto& row : fits) {
        costs.emplace_back();
        for (const Fit& fit : row) {
            const Cost tie = static_cast<Cost>(4000 * evaluator.money(fit) / dearest) +
                             evaluator.instance().types[fit.type].seats / 8;
            costs.back().push_back(fit.lateness > 0 ? kLate + kFine * fit.lateness
                                                    : std::min(kFine * fit.price, kLate / 100) + tie);
        }
    }
    return costs;
}

}  // namespace

// Successive shortest paths, on a graph of the types: an arc moves one route from a full type to another.
std::vector<int> assign_types(const CostEvaluator& evaluator, const std::vector<std::vector<Fit>>& fits) {
    const std::vector<VehicleType>& types = evaluator.instance().types;
    const std::vector<std::vector<Cost>> costs = costs_of(evaluator, fits);
    const Cost overbooking = evaluator.prices.overbooking == kNoCost ? 1000 * kLate : kLate / 10;
    const int count = static_cast<int>(types.size());
    std::vector<int> type_of(fits.size()), in_use(count);
    const auto is_full = [&](int type) { return in_use[type] >= types[type].count; };

    for (int route = 0; route < std::ssize(fits); ++route) {
        std::vector<Cost> reach = costs[route];
        std::vector<int> moved(count, route);
        // The routes so far are placed as well as they can be, so a free favorite needs no path.
        bool has_changed = is_full(static_cast<int>(std::ranges::min_element(reach) - reach.begin()));
        while (std::exchange(has_changed, false)) {
            for (int other = 0; other < route; ++other) {
                const int from = type_of[other];
                for (int to = 0; to < count && is_full(from); ++to) {
                    if (const Cost cost = reach[from] + costs[other][to] - costs[other][from];
                        cost < reach[to]) {
                        reach[to] = cost;
                        moved[to] = other;
                        has_changed = true;
                    }
                }
            }
        }
        for (int type = 0; type < count; ++type) reach[type] += is_full(type) ? overbooking : 0;
        int type = static_cast<int>(std::ranges::min_element(reach) - reach.begin());
        ++in_use[type];
        while (moved[type] != route) type = std::exchange(type_of[moved[type]], type);
        type_of[route] = type;
    }
    return type_of;
}

}  // namespace commutepool::search
