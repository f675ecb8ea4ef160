#include "search/splice.hpp"

#include <algorithm>
#include <memory>

#include "search/assignment.hpp"
#include "search/complete.hpp"
#include "search/ties.hpp"

namespace commutepool::search {
namespace {

constexpr Cost kVehiclePrice = 100'000'000;
constexpr Cost kLateTie = 1'000'000'000'000;

// A plan in `size` vehicles, each cut before one of its mini routes.
struct CutPlan {
    Fleet fleet;
    std::vector<int> cuts;
    Cost distance = 0;  // without the ways to chargers

    CutPlan(const Instance& instance, const std::vector<Route>& routes, int size)
        : fleet(instance, false, kStrictPrices), cuts(size, 1) {
        load(fleet, routes, {});
        while (fleet.size() < size) fleet.add_vehicle();
        for (int vehicle = 0; vehicle < size; ++vehicle) {
            for (const MiniRoute& mini : fleet[vehicle].minis)
                distance += mini.approach.distance + mini.timing.distance;
        }
    }

    const MiniRoute& head(int vehicle) const { return fleet[vehicle].minis[cuts[vehicle] - 1]; }
    const MiniRoute& tail(int vehicle) const { return fleet[vehicle].minis[cuts[vehicle]]; }

    // The length before the cuts and the length after them, without the legs across.
    std::pair<Cost, Cost> lengths() const {
        Cost before = 0, across = 0;
        for (int vehicle = 0; vehicle < fleet.size(); ++vehicle) {
            for (const MiniRoute& mini : std::span(fleet[vehicle].minis).first(cuts[vehicle])) {
                before += mini.approach.distance + mini.timing.distance;
            }
            across += tail(vehicle).approach.distance;
        }
        return {before, distance - before - across};
    }

    Cost cost(Cost vehicle_price) const { return distance + vehicle_price * fleet.used(); }

    void cut_after(const std::vector<char>& is_early) {
        for (int vehicle = 0; vehicle < fleet.size(); ++vehicle) {
            while (tail(vehicle).size > 0 && is_early[tail(vehicle).name]) ++cuts[vehicle];
        }
    }
};

Route spliced(const CutPlan& early, int head, const CutPlan& late, int tail) {
    const Instance& instance = early.fleet.instance();
    Route route;
    for (const MiniRoute& mini : std::span(early.fleet[head].minis).first(early.cuts[head]))
        mini.append_to(route, instance);
    for (const MiniRoute& mini : std::span(late.fleet[tail].minis).subspan(late.cuts[tail]))
        mini.append_to(route, instance);
    return route;
}

// The heads of `early` with the tails of `late`, if that is valid and costs less than `late`.
std::unique_ptr<CutPlan> better_start(const CutPlan& early, const CutPlan& late, Cost vehicle_price) {
    const int size = late.fleet.size();
    Cost room =
        late.cost(vehicle_price) - vehicle_price * size - early.lengths().first - late.lengths().second;
    const Prices strict{vehicle_price, 10 * kVehiclePrice};
    const Ties ties{late.fleet.instance().legs, strict};
    std::vector<Cost> costs;
    for (int head = 0; head < size; ++head) {
        for (int tail = 0; tail < size; ++tail) {
            const Cost cost = ties.direct(early.head(head), late.tail(tail));
            costs.push_back(cost >= strict.lateness ? kLateTie : cost);
        }
    }
    const std::vector<int> head_of = assign(costs, size);
    for (int tail = 0; tail < size; ++tail) room -= costs[static_cast<size_t>(head_of[tail]) * size + tail];
    if (room <= 0) return nullptr;
    std::vector<Route> routes;
    for (int tail = 0; tail < size; ++tail) routes.push_back(spliced(early, head_of[tail], late, tail));
    // The ties know nothing of types, so the whole is priced again.
    auto better = std::make_unique<CutPlan>(late.fleet.instance(), routes, size);
    const bool is_plain = better->fleet.evaluator().is_plain();
    return is_plain || better->fleet.cost() < late.fleet.cost() ? std::move(better) : nullptr;
}

// Marks a trip as early, and with it all that share or precede its mini route in either plan.
void mark_early(int first, const std::unique_ptr<CutPlan> (&plans)[2], std::vector<char>& is_early) {
    for (std::vector<int> open{first}; !open.empty();) {
        const int trip = open.back();
        open.pop_back();
        if (std::exchange(is_early[trip], true)) continue;
        for (const auto& plan : plans) {
            const Position at = plan->fleet.position(trip);
            for (const MiniRoute& mini : std::span(plan->fleet[at.vehicle].minis).subspan(at.mini - 1, 2)) {
                for (int i = 0; i < mini.size; ++i) open.push_back(plan->fleet.trip_at(mini, i));
            }
        }
    }
}

}  // namespace

// Sweeps the day. plans[i] is the best plan so far that ends as the i-th parent does.
std::vector<Route> cross(const Instance& instance, const std::vector<Route>& one,
                         const std::vector<Route>& other, bool fewest_vehicles) {
    const int size = static_cast<int>(std::max(one.size(), other.size())) + !fewest_vehicles;
    require(size <= 2000, "there are too many vehicles to cross");
    const Cost vehicle_price = fewest_vehicles ? kVehiclePrice : 0;
    std::unique_ptr<CutPlan> plans[2] = {std::make_unique<CutPlan>(instance, one, size),
                                         std::make_unique<CutPlan>(instance, other, size)};
    std::vector<std::pair<int, int>> by_time;
    for (int trip = 0; trip < instance.size(); ++trip) {
        const Fleet& fleet = plans[0]->fleet;
        require(fleet.carries(trip) == plans[1]->fleet.carries(trip), "both plans must serve the same trips");
        if (fleet.carries(trip)) by_time.emplace_back(fleet.mini_at(fleet.position(trip)).finish, trip);
    }
    require(plans[0]->fleet.lateness() + plans[1]->fleet.lateness() == 0, "both plans must be on time");
    std::ranges::sort(by_time);

    std::vector<char> is_early(instance.size());
    Cost last_lead = 0;
    for (const auto& [time, trip] : by_time) {
        if (is_early[trip]) continue;
        mark_early(trip, plans, is_early);
        for (const auto& plan : plans) plan->cut_after(is_early);
        // Where the two plans have just done the same, this cut offers little that the last did not.
        const Cost lead = plans[0]->lengths().first - plans[1]->lengths().first;
        if (std::exchange(last_lead, lead) == lead) continue;
        for (const int late : {0, 1}) {
            if (auto better = better_start(*plans[1 - late], *plans[late], vehicle_price)) {
                better->cut_after(is_early);
                plans[late] = std::move(better);
                break;
            }
        }
    }
    const auto rank = [&](const CutPlan& plan) {
        return std::pair(plan.cost(vehicle_price), plan.fleet.used());
    };
    return plans[rank(*plans[1]) < rank(*plans[0])]->fleet.routes();
}

std::vector<Route> join(const Instance& instance, const std::vector<Route>& heads,
                        const std::vector<Route>& tails) {
    const int size = static_cast<int>(std::max(heads.size(), tails.size()));
    require(size <= 2000, "there are too many vehicles to join at once");
    CutPlan early(instance, heads, size);
    const CutPlan late(instance, tails, size);
    early.cut_after(std::vector<char>(instance.size(), true));
    const Prices prices{0, 10'000};
    const Ties ties{instance.legs, prices};
    std::vector<Cost> costs;
    for (int head = 0; head < size; ++head) {
        for (int tail = 0; tail < size; ++tail)
            costs.push_back(ties.direct(early.head(head), late.tail(tail)));
    }
    std::vector<Route> routes;
    for (const int head : assign(costs, size))
        routes.push_back(spliced(early, head, late, static_cast<int>(routes.size())));
    std::erase(routes, Route{});
    return routes;
}

}  // namespace commutepool::search
