#include "bounds/price_routes.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>

namespace commutepool::bounds {
namespace {

using Arc = RouteGraph::Arc;

constexpr size_t kQuickArcs = 5000;

// A route so far. `parent` is the settled label that it extends, by `arc` or, without one, by an empty leg.
struct Label {
    double value;
    const Arc* arc;
    int parent;
    int node;
    int time;

    bool operator>(const Label& other) const {
        return std::tie(time, other.value, node, parent, arc) >
               std::tie(other.time, value, other.node, other.parent, other.arc);
    }
};

struct Settled : Label {
    TripSet served;
    RouteDuals::Cuts odd;
};

// Label setting in order of time, pruned by what can lie ahead.
class Labeling {
  public:
    Labeling(const MiniRoutes& table, const RouteDuals& duals, double threshold, bool exact)
        : table_(table),
          duals_(duals),
          graph_(table, duals),
          exact_(exact),
          threshold_(threshold),
          found_(threshold),
          at_node_(graph_.nodes()),
          sorted_(graph_.starts),
          best_in_cell_(exact ? 0 : graph_.cells(), -1),
          best_with_trip_(duals.prizes.size(), {threshold, {}}) {
        if (!exact) graph_.keep_best(kQuickArcs);
    }

    PricedRoutes run(size_t max_labels, const Deadline& deadline) {
        double ceiling = threshold_;
        for (int start = 0; start < graph_.starts; ++start) {
            ceiling = std::max(ceiling, graph_.ahead(start, graph_.dawn));
            push({0, nullptr, -1, start, graph_.dawn});
        }
        for (size_t popped = 1; !queue_.empty() && popped + queue_.size() <= max_labels; ++popped) {
            if (popped % 256 == 0 && deadline.passed()) break;
            const Label label = queue_.top();
            queue_.pop();
            if (is_promising(label)) settle(label);
        }
        const bool complete = exact_ && queue_.empty();
        std::vector<std::vector<int>> routes;
        if (best_ >= 0) routes.push_back(stops(best_));
        for (const auto& [promise, label] : best_with_trip_) {
            if (!label.arc) continue;
            const int last = complete_greedily(label);
            found_ = std::max(found_, settled_[last].value);
            if (settled_[last].value > threshold_) routes.push_back(stops(last));
        }
        return {found_, complete ? found_ : ceiling, std::move(routes)};
    }

  private:
    // An exact search only has to beat the best route so far. A quick one looks for many good routes.
    double bar() const { return exact_ ? found_ : threshold_; }
    bool is_promising(const Label& label) const {
        return label.value + graph_.ahead(label.node, label.time) > bar();
    }

    void push(const Label& label) {
        if (!is_promising(label)) return;
        if (!exact_) {
            double& best = best_in_cell_[graph_.cell(label.node, label.time)];
            const auto& earlier = at_node_[label.node];
            if (label.value <= best || (!earlier.empty() && label.value <= earlier.back().first)) return;
            best = label.value;
        }
        queue_.push(label);
    }

    const Party& party(const Arc& arc) const { return table_.parties()[arc.party]; }

    Settled with_history(const Label& label) const {
        Settled whole{label, {}, {}};
        if (label.parent >= 0) {
            whole.served = settled_[label.parent].served;
            whole.odd = settled_[label.parent].odd;
        }
        if (label.arc) {
            for (const int trip : party(*label.arc).trips()) {
                whole.served.flip(trip);
                whole.odd = whole.odd ^ duals_.cuts_of[trip];
            }
        }
        return whole;
    }

    // A label that is no later can follow any continuation of this one, less the trips that it has already
    // served. It then loses at most their prizes, and the penalties of the cuts that only it has begun.
    bool is_dominated(const Settled& label) const {
        const auto& earlier = at_node_[label.node];
        if (!exact_) return !earlier.empty() && earlier.back().first >= label.value;

        const Instance& instance = table_.instance();
        const int place = graph_.places[label.node];
        TripSet open;
        RouteDuals::Cuts open_cuts;
        for (int trip = 0; trip < instance.size(); ++trip) {
            const Trip& next = instance.trips[trip];
            if (duals_.prizes[trip] <= 0) continue;
            const int travel = next.origin == place ? 0 : instance.legs(place, next.origin).time;
            if (label.time + travel <= next.latest_pickup) open.flip(trip);
        }
        open = open.without(label.served);
        open.for_each([&](int trip) { open_cuts = open_cuts ^ duals_.cuts_of[trip].without(open_cuts); });
        open_cuts = open_cuts.without(label.odd);
        return std::any_of(earlier.rbegin(), earlier.rend(), [&](const auto& entry) {
            double lead = entry.first - label.value;
            if (lead < 0) return false;
            const Settled& other = settled_[entry.second];
            (other.served & open).for_each([&](int trip) { lead -= duals_.prizes[trip]; });
            return lead >= 0 && lead >= duals_.penalty(other.odd & open_cuts);
        });
    }

    void settle(const Label& label) {
        const Settled whole = with_history(label);
        if (is_dominated(whole)) return;
        const int index = static_cast<int>(settled_.size());
        settled_.push_back(whole);
        at_node_[label.node].emplace_back(label.value, index);
        if (label.value > found_) {
            found_ = label.value;
            best_ = index;
        }
        if (label.node >= graph_.starts) {
            for (int start = 0; start < graph_.starts; ++start)
                push({label.value, nullptr, index, start, label.time + graph_.travel(label.node, start)});
            return;
        }
        extend(index, label.node, label.time, bar(), [&](const Label& next, double promise) {
            for (const int trip : party(*next.arc).trips()) {
                if (promise > best_with_trip_[trip].first) best_with_trip_[trip] = {promise, next};
            }
            push(next);
        });
    }

    // Visits each way to add a mini route from `start` at `time` that could end up earning over `least`.
    template <class Visit>
    void extend(int index, int start, int time, const double& least, Visit visit) {
        const Settled& label = settled_[index];
        if (label.value + graph_.ahead(start, time) <= least) return;
        std::vector<Arc>& arcs = graph_.leaving[start];
        if (!sorted_[start]) {
            std::ranges::sort(arcs, [](const Arc& a, const Arc& b) {
                return a.promise != b.promise ? a.promise > b.promise : a.route < b.route;
            });
            sorted_[start] = true;
        }
        for (const Arc& arc : arcs) {
            if (label.value + arc.promise <= least) break;
            if (time > arc.timing.latest_start) continue;
            const int finish = arc.timing.finish(time);
            const double ahead = graph_.ahead(arc.end, finish);
            if (label.value + arc.value + ahead <= least) continue;
            const auto trips = party(arc).trips();
            if (std::ranges::any_of(trips, [&](int trip) { return label.served.has(trip); })) continue;
            RouteDuals::Cuts odd;
            for (const int trip : trips) odd = odd ^ duals_.cuts_of[trip];
            const double value = label.value + arc.value - duals_.penalty(label.odd & odd);
            if (value + ahead > least) visit(Label{value, &arc, index, arc.end, finish}, value + ahead);
        }
    }

    // Labels that survive mostly share their beginnings. A good route through each trip gives varied columns.
    int complete_greedily(Label label) {
        while (true) {
            const int index = static_cast<int>(settled_.size());
            settled_.push_back(with_history(label));
            const Label last = label;
            double best = std::max(last.value, threshold_);
            for (int start = 0; start < graph_.starts; ++start) {
                extend(index, start, last.time + graph_.travel(last.node, start), best,
                       [&](const Label& next, double promise) { label = next, best = promise; });
            }
            if (label.parent != index) return index;
        }
    }

    std::vector<int> stops(int index) const {
        if (index < 0) return {};
        std::vector<int> route = stops(settled_[index].parent);
        if (const Arc* arc = settled_[index].arc)
            party(*arc).append_stops(table_.routes()[arc->route], route);
        return route;
    }

    const MiniRoutes& table_;
    const RouteDuals& duals_;
    RouteGraph graph_;
    bool exact_;
    double threshold_;
    double found_;
    int best_ = -1;
    std::priority_queue<Label, std::vector<Label>, std::greater<>> queue_;
    std::deque<Settled> settled_;
    std::vector<std::vector<std::pair<double, int>>> at_node_;  // the value and index of settled labels
    std::vector<bool> sorted_;
    std::vector<double> best_in_cell_;
    std::vector<std::pair<double, Label>> best_with_trip_;
};

}  // namespace

PricedRoutes price_routes(const MiniRoutes& table, const RouteDuals& duals, double threshold, bool exact,
                          size_t max_labels, const Deadline& deadline) {
    require(threshold >= 0, "the threshold must not be negative");
    return Labeling(table, duals, threshold, exact).run(max_labels, deadline);
}

}  // namespace commutepool::bounds
