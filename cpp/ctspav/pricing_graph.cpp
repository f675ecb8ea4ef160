#include "ctspav/pricing_graph.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace commutepool::ctspav {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

}  // namespace

PricingGraph::PricingGraph(const Instance& instance, const Legs& least, const EdgeCosts& costs, int source)
    : costs_(costs), capacity_(instance.capacity), nodes_(costs.ends) {
    struct Window {
        int stop, place, earliest, latest;
    };
    const int stop_time = instance.stop_time;
    const Trip& first = instance.trips[source];

    // The windows, tightened by the two rules of Dumas et al., of the trips that can join the source.
    std::vector<Window> windows;
    std::vector<int> stops;
    for (int trip = 0; trip < instance.size(); ++trip) {
        const Trip& own = instance.trips[trip];
        if (own.pool != first.pool) continue;
        Aboard both(instance, source);
        if (trip != source &&
            !(both.pick_up(instance, trip, stop_time + least(first.origin, own.origin).time) &&
              both.may_finish(instance, least)))
            continue;
        const int soonest = both.earliest() + stop_time + least(own.origin, own.destination).time;
        windows.push_back({2 * trip, own.origin, both.earliest(), own.latest_pickup});
        windows.push_back(
            {2 * trip + 1, own.destination, std::max(own.earliest_dropoff, soonest), own.latest_dropoff});
        stops.insert(stops.end(), {2 * trip, 2 * trip + 1});
    }

    for (const Window& from : windows) {
        for (const Window& to : windows) {
            if (to.stop == 2 * source) continue;                                                 // (a)
            if (from.stop == 2 * source && to.stop % 2 == 1 && to.stop / 2 != source) continue;  // (b)
            if (from.stop % 2 == 1 && to.stop % 2 == 0) continue;                                // (b)
            const int step = stop_time + instance.legs(from.place, to.place).time;
            if (from.earliest + step > to.latest) continue;  // (c)
            const double cost = costs(from.stop, to.stop);
            if (std::isinf(cost)) continue;  // (d) and (e), as in G
            nodes_[from.stop].edges.push_back({to.stop, step, cost});
        }
    }
    bound_costs(stops);
}

// Splits each edge's cost into a part for its tail, a part for its head and a rest that is not negative.
void PricingGraph::bound_costs(const std::vector<int>& stops) {
    for (const int stop : stops) nodes_[stop].entering = kInfinity;
    for (const int stop : stops) {
        Node& node = nodes_[stop];
        if (!node.edges.empty()) node.leaving = std::ranges::min(node.edges, {}, &Edge::cost).cost;
        for (const Edge& edge : node.edges)
            nodes_[edge.to].entering = std::min(nodes_[edge.to].entering, edge.cost - node.leaving);
    }
    least_transit_ = least_ending_ = kInfinity;
    for (const int pickup : stops) {
        if (pickup % 2 == 1) continue;
        for (const Edge& edge : nodes_[pickup].edges) {
            const double rest = edge.cost - nodes_[pickup].leaving - nodes_[edge.to].entering;
            if (edge.to % 2 == 1) least_transit_ = std::min(least_transit_, rest);
        }
        least_ending_ = std::min(least_ending_, ending(pickup + 1));
        if (const double gain = passing(pickup) + passing(pickup + 1); gain < 0)
            gains_.emplace_back(gain, pickup / 2);
    }
    std::ranges::sort(gains_);
}

double PricingGraph::least_to_finish(int stop, const Aboard& aboard) const {
    if (aboard.riders().empty()) return costs_(stop, costs_.ends);
    double cost = nodes_[stop].leaving, last = kInfinity;
    for (const Rider& rider : aboard.riders()) {
        cost += passing(2 * rider.trip + 1);
        last = std::min(last, ending(2 * rider.trip + 1));
    }
    if (stop % 2 == 1) return cost + last;
    int free_seats = capacity_ - aboard.seats();
    cost += least_transit_ + (free_seats > 0 ? least_ending_ : last);
    for (auto gain = gains_.begin(); gain != gains_.end() && free_seats > 0; ++gain) {
        if (aboard.has(gain->second)) continue;
        cost += gain->first;
        --free_seats;
    }
    return cost;
}

}  // namespace commutepool::ctspav
