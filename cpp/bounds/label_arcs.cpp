// A path starts with the last stop at a site and goes on from home to home. The stops before are its root's.
#include "bounds/label_arcs.hpp"

#include <algorithm>
#include <bit>
#include <queue>
#include <set>
#include <tuple>

#include "bounds/root_graph.hpp"

namespace commutepool::bounds {
namespace {

constexpr int kLongestRest = 7;

// What decides a path's future, beside its last trip and its length in time.
struct State {
    double cost;
    int ready;  // The root's last stop begins between these two times.
    int due;
    uint16_t seats;
    uint16_t aboard;  // a bit for each trip that the last one remembers

    bool dominates(const State& other, unsigned minded) const {
        return (cost <= other.cost) & (seats <= other.seats) & !(aboard & minded & ~other.aboard) &
               (ready <= other.ready) & (due >= other.due);
    }
};

struct Label : State {
    int member;
    int parent;
    int elapsed;  // from the start of the root's last stop to that of the path's
    int distance;
};

struct Arc : Ending {
    std::vector<int> trips;
};

// What all roots share.
struct Pricing {
    const Prices& prices;
    int64_t labels_left;
    const Deadline& deadline;
    std::vector<Arc> best_with, best_to;  // by trip: with it anywhere, and with it last
};

class Labeling {
  public:
    Labeling(Pricing& pricing, const Root& root)
        : pricing_(pricing),
          root_(root),
          graph_(pricing.prices, root),
          minded_(pricing.prices.breadth ? 0 : ~0u),
          settled_(graph_.members.size()) {}

    // The least reduced cost a seat of any arc, or 0.
    double run() {
        const Label start{{0, root_.opens, root_.closes, 0, 0}, -1, -1, 0, 0};
        for (const RootGraph::Step& step : graph_.first_steps) extend(start, -1, step);
        while (!queue_.empty() && pricing_.labels_left > 0) {
            const int index = std::get<2>(queue_.top());
            queue_.pop();
            const Label label = labels_[index];
            if (is_dominated(label)) continue;
            if (--pricing_.labels_left % 1024 == 0 && pricing_.deadline.passed()) pricing_.labels_left = 0;
            settle(label);
            close(label);
            if (label.seats == graph_.seats) continue;
            for (const RootGraph::Step& step : graph_.members[label.member].steps) extend(label, index, step);
        }
        return least_per_seat_;
    }

  private:
    // The settled labels of a member are in order of cost.
    bool is_dominated(const Label& label) const {
        for (const State& other : settled_[label.member]) {
            if (other.cost > label.cost) break;
            if (other.dominates(label, minded_)) return true;
        }
        return false;
    }

    // Labels come in order of time, so what this one dominates is of no more use.
    void settle(const Label& label) {
        std::vector<State>& settled = settled_[label.member];
        std::erase_if(settled, [&](const State& other) { return label.dominates(other, minded_); });
        settled.insert(std::ranges::lower_bound(settled, label.cost, {}, &State::cost), label);
    }

    void extend(const Label& from, int index, const RootGraph::Step& step) {
        if (from.aboard & step.barred_by) return;
        const RootGraph::Member& member = graph_.members[step.member];
        const int elapsed = std::max(from.elapsed + step.leg.time, member.soonest);
        const int seats = from.seats + member.seats;
        const double cost = from.cost + step.cost;
        if (elapsed > member.longest || seats > graph_.seats) return;
        if (!graph_.may_pay(member, elapsed, graph_.seats - seats, cost)) return;
        Label next{{cost, std::max(from.ready, member.ready), std::min(from.due, member.closes - elapsed),
                    static_cast<uint16_t>(seats), 1},
                   step.member,
                   index,
                   elapsed,
                   from.distance + step.leg.distance};
        if (next.ready > next.due) return;
        for (unsigned rest = from.aboard; rest; rest &= rest - 1) {
            const int other = graph_.members[from.member].remembered[std::countr_zero(rest)];
            next.aboard |= graph_.bit(step.member, other);
        }
        if (is_dominated(next)) return;
        queue_.emplace(elapsed, next.cost, static_cast<int>(labels_.size()));
        labels_.push_back(next);
    }

    void close(const Label& label) {
        const RootGraph::Member& last = graph_.members[label.member];
        if (!graph_.may_pay(last, label.elapsed, 0, label.cost)) return;
        Arc arc{graph_.end(last, label.elapsed, label.ready, label.due, label.seats), {}};
        arc.cost += label.cost;
        if (arc.cost >= 0) return;
        arc.timing.distance += label.distance;
        least_per_seat_ = std::min(least_per_seat_, arc.cost / label.seats);
        if (arc.cost >= kWorthAdding) return;
        for (const Label* at = &label; at; at = at->parent < 0 ? nullptr : &labels_[at->parent])
            arc.trips.push_back(graph_.members[at->member].trip);
        const auto keep = [&](Arc& best) {
            if (arc.cost < best.cost) best = arc;
        };
        keep(pricing_.best_to[last.trip]);
        for (const int trip : arc.trips) keep(pricing_.best_with[trip]);
    }

    Pricing& pricing_;
    const Root& root_;
    const RootGraph graph_;
    const unsigned minded_;
    std::vector<std::vector<State>> settled_;  // by member
    std::vector<Label> labels_;
    using Entry = std::tuple<int, double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
    double least_per_seat_ = 0;
};

}  // namespace

PricedArcs label_arcs(Riders& riders, std::span<const double> prizes, const Network& network, int breadth,
                      int64_t max_labels, const Deadline& deadline) {
    require_prizes(riders.instance, prizes);
    const Prices prices{riders, prizes, network, network.approaches_by_place(), breadth};
    const std::vector<Arc> none(prizes.size());
    Pricing pricing{prices, max_labels, deadline, none, none};
    PricedArcs priced;
    priced.proved.resize(prizes.size());
    for (Root& root : riders.roots) {
        if (breadth && root.rest-- > 0) continue;
        if (deadline.passed()) pricing.labels_left = 0;
        if (pricing.labels_left <= 0) break;
        const double per_seat = Labeling(pricing, root).run();
        root.rest = root.misses = per_seat < kWorthAdding ? 0 : std::min(root.misses + 1, kLongestRest);
        for (const auto [trip, lead] : root.members) {
            if (prizes[trip] > 0)
                priced.proved[trip] = std::min(priced.proved[trip], per_seat * riders.all[trip].seats);
        }
    }
    if (breadth || pricing.labels_left <= 0) priced.proved.clear();

    std::set<std::vector<int>> seen;
    for (size_t trip = 0; trip < prizes.size(); ++trip) {
        const Arc& best = pricing.best_with[trip];
        priced.shares.push_back(best.cost / std::max<double>(1, static_cast<double>(best.trips.size())));
        for (const Arc* arc : {&best, &std::as_const(pricing.best_to[trip])}) {
            if (arc->trips.empty() || !seen.insert(arc->trips).second) continue;
            network.append(arc->tail, arc->first_place, arc->timing, arc->head, priced.numbers);
            std::vector<int>& stops = priced.stops.emplace_back();
            for (const int action : {0, 1}) {
                for (const int served : arc->trips) stops.push_back(2 * served + action);
            }
        }
    }
    return priced;
}

}  // namespace commutepool::bounds
