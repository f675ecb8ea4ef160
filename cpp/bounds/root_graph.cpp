#include "bounds/root_graph.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace commutepool::bounds {
namespace {

constexpr size_t kRemembered = 8;
constexpr int kQuickCells = 48, kCells = 160, kCellsPerMember = 3, kEndings = 8;
constexpr double kNever = std::numeric_limits<double>::infinity();

}  // namespace

RootGraph::RootGraph(const Prices& prices, const Root& root)
    : prices_(prices), riders_(prices.riders), root_(root) {
    std::vector<int> member_of(riders_.all.size(), -1);
    for (const auto [trip, lead] : root.members) {
        const Rider& rider = riders_.all[trip];
        if (prices.prizes[trip] <= 0 || rider.seats > prices.network.seats) continue;
        member_of[trip] = static_cast<int>(members.size());
        Member& member = members.emplace_back(
            Member{trip, rider.seats, rider.site_opens + lead, rider.home_closes, 0, rider.longest - lead});
        member.soonest = first_steps.emplace_back(step_to(member_of[trip], root.sites.front())).leg.time;
        member.longest = std::min(member.longest, member.closes - std::max(root.opens, member.ready));
        seats = std::min(seats + rider.seats, prices.network.seats);
    }
    bits_.resize(members.size() * members.size());
    for (int member = 0; member < std::ssize(members); ++member) link(member, member_of);
    bound_endings();
    while (layers_ < seats && add_layer()) ++layers_;
}

RootGraph::Step RootGraph::step_to(int member, int from) const {
    const int trip = members[member].trip;
    const Leg leg = riders_.leg(root_.outbound(), from, riders_.all[trip].home);
    return {member,
            0,
            {riders_.instance.stop_time + leg.time, leg.distance},
            prices_.network.per_meter * leg.distance - prices_.prizes[trip]};
}

void RootGraph::link(int from, const std::vector<int>& member_of) {
    Member& member = members[from];
    const Rider& rider = riders_.all[member.trip];
    const auto remember = [&](int other) {
        const auto own = static_cast<uint16_t>(1 << member.remembered.size());
        member.remembered.push_back(other);
        return bits_[from * members.size() + other] = own;
    };
    remember(from);
    for (const int next : rider.followers) {
        if (member_of[next] < 0) continue;
        const Member& other = members[member_of[next]];
        Step step = step_to(member_of[next], rider.home);
        if (member.soonest + step.leg.time > other.longest) continue;
        if (member.remembered.size() < kRemembered && other.soonest + step.leg.time <= member.longest)
            step.barred_by = remember(step.member);
        if (!comes_first(other, member)) member.steps.push_back(step);
    }
    if (prices_.breadth && std::ssize(member.steps) > prices_.breadth) {
        // Half of a step's time is judged by how much later it reaches the home than the direct way.
        const auto rank = [&](const Step& step) {
            const Member& next = members[step.member];
            return std::pair((2 * step.leg.time + member.soonest - next.soonest) / prices_.prizes[next.trip],
                             step.member);
        };
        std::ranges::nth_element(member.steps, member.steps.begin() + prices_.breadth, {}, rank);
        member.steps.resize(prices_.breadth);
        std::ranges::sort(member.steps, {}, &Step::member);
    }
}

// At one place, nothing is lost by serving the more urgent of two riders first.
bool RootGraph::comes_first(const Member& one, const Member& other) const {
    const Rider &a = riders_.all[one.trip], &b = riders_.all[other.trip];
    return a.home == b.home && one.longest <= other.longest && one.closes <= other.closes &&
           (one.longest < other.longest || one.closes < other.closes || one.trip < other.trip) &&
           std::ranges::count(a.followers, other.trip);
}

Ending RootGraph::end(const Member& last, int elapsed, int ready, int due, int seats_taken) const {
    const Rider& rider = riders_.all[last.trip];
    const int stop = riders_.instance.stop_time, sites = static_cast<int>(root_.sites.size());
    const int lead =
        root_.drive.time + stop * std::max((seats_taken - 1) / riders_.most_seats + 1 - sites, 0);
    const int late = due - lead, soonest = std::max(ready + elapsed, rider.home_opens);
    const bool outbound = root_.outbound();
    Ending ending{kNever,
                  -1,
                  root_.sites.back(),
                  rider.home,
                  {outbound ? late : -soonest, lead + elapsed + stop, (outbound ? soonest : -late) + stop,
                   root_.drive.distance}};
    if (!outbound) std::swap(ending.first_place, ending.head);
    const Network& network = prices_.network;
    network.cheapen(prices_.approaches[ending.first_place], ending.timing, ending.head,
                    network.per_meter * root_.drive.distance, ending.cost, ending.tail);
    return ending;
}

// The first layer, in which a path must end. Times are rounded down, so it never overstates a cost.
void RootGraph::bound_endings() {
    const int most =
        std::min(prices_.breadth ? kQuickCells : kCells, kCellsPerMember * static_cast<int>(members.size()));
    for (const Member& member : members) {
        while ((member.longest - member.soonest) >> shift_ >= most) ++shift_;
    }
    for (Member& member : members) {
        member.first_cell = cells_;
        cells_ += member.cells = ((member.longest - member.soonest) >> shift_) + 1;
        const int ready = std::max(root_.opens, member.ready);
        for (int cell = 0; cell < member.cells; cell += 1 + most / kEndings) {
            const int elapsed = member.soonest + (cell << shift_);
            const double cost =
                end(member, elapsed, ready, std::min(root_.closes, member.closes - elapsed), member.seats)
                    .cost;
            completions_.resize(std::min(cells_, member.first_cell + cell + 1 + most / kEndings),
                                static_cast<float>(cost));
            margin_ = std::max(margin_, 1e-5 * (std::abs(cost) + seats * prices_.prizes[member.trip]));
        }
    }
}

// Allows one more stop, and returns whether that made a difference. It does not mind repeats.
bool RootGraph::add_layer() {
    completions_.resize(completions_.size() + cells_);
    float* const after = completions_.data() + layers_ * cells_;
    const float* const before = std::copy_backward(after - cells_, after, after + cells_) - cells_;
    const int rounding = prices_.breadth ? (1 << shift_) / 2 : 0;
    for (const Member& member : members) {
        float* const own = after + member.first_cell;
        for (const Step& step : member.steps) {
            const Member& next = members[step.member];
            const float* const ahead = before + next.first_cell;
            const int skip = (member.soonest + step.leg.time - next.soonest + rounding) >> shift_;
            const int count = std::min(member.cells, next.cells - skip);
            const auto cost = static_cast<float>(step.cost);
            int cell = 0;
            for (; cell < std::min(count, -skip); ++cell) own[cell] = std::min(own[cell], cost + ahead[0]);
            for (; cell < count; ++cell) own[cell] = std::min(own[cell], cost + ahead[cell + skip]);
        }
    }
    return !std::equal(before, before + cells_, after);
}

}  // namespace commutepool::bounds
