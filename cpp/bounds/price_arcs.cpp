#include "bounds/price_arcs.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "bounds/rounding_cuts.hpp"

namespace commutepool::bounds {
namespace {

constexpr double kWorthAdding = -0.01;  // meters

// A way to be at a first pickup by `time`, and its part of an arc's reduced cost.
struct Approach {
    int time;
    double cost;
    int tail;
};

struct Candidate {
    double cost;
    const Party* party;
    uint32_t route;
    int tail;
};

class Network {
  public:
    Network(const Instance& instance, const Nodes& nodes)
        : nodes_(nodes), first_node_(instance.legs.size() + 1) {
        const size_t count = nodes.place.size();
        require(nodes.time.size() == count && nodes.ahead.size() == count && std::isfinite(nodes.launch),
                "each node has a place, a time and a dual");
        for (size_t node = 0; node < count; ++node) {
            const int place = nodes.place[node], time = nodes.time[node];
            require(0 <= place && place < instance.legs.size() && -kForever < time && time < kForever &&
                        std::isfinite(nodes.ahead[node]),
                    "a node is out of range");
            require(node == 0 || nodes.place[node - 1] < place ||
                        (nodes.place[node - 1] == place && nodes.time[node - 1] < time &&
                         nodes.ahead[node - 1] <= nodes.ahead[node]),
                    "nodes must be in order, and their duals must not fall with time");
            ++first_node_[place + 1];
        }
        for (const Trip& trip : instance.trips)
            require(first_node_[trip.destination + 1] > 0, "every destination needs a node");
        for (size_t place = 1; place < first_node_.size(); ++place)
            first_node_[place] += first_node_[place - 1];
        for (const Trip& trip : instance.trips) approaches_.push_back(list_approaches(instance, trip));
    }

    // In order of time, each cheaper than all before it. The first one is early enough for anything.
    const std::vector<Approach>& approaches(int trip) const { return approaches_[trip]; }

    double ahead(int place, int time) const {
        const auto times = nodes_.time.begin();
        const auto after =
            std::upper_bound(times + first_node_[place] + 1, times + first_node_[place + 1], time);
        return nodes_.ahead[after - times - 1];
    }

  private:
    std::vector<Approach> list_approaches(const Instance& instance, const Trip& trip) const {
        Approach early{-kForever, instance.legs(instance.depot, trip.origin).distance + nodes_.launch, -1};
        std::vector<Approach> later;
        for (int node = 0; node < static_cast<int>(nodes_.place.size()); ++node) {
            const Leg leg = instance.legs(nodes_.place[node], trip.origin);
            const Approach approach{nodes_.time[node] + leg.time, leg.distance - nodes_.ahead[node], node};
            if (approach.cost >= early.cost || approach.time > trip.latest_pickup) continue;
            if (approach.time <= trip.earliest_pickup) {
                early = {-kForever, approach.cost, node};
            } else {
                later.push_back(approach);
            }
        }
        std::ranges::sort(later, {}, [](const Approach& a) { return std::tuple(a.time, a.cost, a.tail); });
        std::vector<Approach> useful{early};
        for (const Approach& approach : later) {
            if (approach.cost < useful.back().cost) useful.push_back(approach);
        }
        return useful;
    }

    const Nodes& nodes_;
    std::vector<int> first_node_;
    std::vector<std::vector<Approach>> approaches_;
};

void check(const Instance& instance, const ArcDuals& duals, std::span<const int> mates) {
    const size_t trips = instance.trips.size();
    require(duals.prizes.size() == trips && mates.size() == trips, "each trip has a prize and a mate");
    require(duals.weights.size() == trips * duals.penalties.size(), "each trip has a weight in each cut");
    for (const double prize : duals.prizes) require(std::isfinite(prize), "prizes must be finite");
    for (const double penalty : duals.penalties)
        require(std::isfinite(penalty) && penalty >= 0, "penalties must be finite and not negative");
}

double penalty(const ArcDuals& duals, const Party& party, std::vector<uint16_t>& sums) {
    const size_t cuts = duals.penalties.size();
    sums.assign(cuts, 0);
    for (const int trip : party.trips()) {
        for (size_t cut = 0; cut < cuts; ++cut) sums[cut] += duals.weights[trip * cuts + cut];
    }
    double total = 0;
    for (size_t cut = 0; cut < cuts; ++cut) total += duals.penalties[cut] * (sums[cut] / kWhole);
    return total;
}

bool keeps_mates(const Party& party, std::span<const int> mates) {
    const auto trips = party.trips();
    return std::ranges::all_of(trips, [&](int trip) { return std::ranges::count(trips, mates[trip]) > 0; });
}

// The vehicle leaves as late as it can without finishing later.
void append(const MiniRoutes& table, const Nodes& nodes, const Candidate& arc, PricedArcs& priced) {
    const Instance& instance = table.instance();
    const MiniRoute& route = table.routes()[arc.route];
    const Timing& timing = route.timing;
    const int tail = arc.tail < 0 ? -1 : nodes.place[arc.tail];
    const Leg leg =
        instance.legs(tail < 0 ? instance.depot : tail, instance.trips[arc.party->first_trip(route)].origin);
    int start = std::min(timing.latest_start, timing.earliest_finish - timing.duration);
    if (tail >= 0) start = std::max(start, nodes.time[arc.tail] + leg.time);
    const int head = instance.trips[arc.party->last_trip(route)].destination;
    priced.numbers.insert(priced.numbers.end(), {tail, start - leg.time, head, timing.finish(start),
                                                 leg.distance + timing.distance});
    arc.party->append_stops(route, priced.stops.emplace_back());
}

}  // namespace

PricedArcs price_arcs(const MiniRoutes& table, const ArcDuals& duals, const Nodes& nodes,
                      std::span<const int> mates, int per_trip) {
    const Instance& instance = table.instance();
    check(instance, duals, mates);
    const Network network(instance, nodes);
    // The least that an arc can pay before its first pickup and after its last drop-off, by trip.
    std::vector<double> least_before, least_after;
    for (int trip = 0; trip < instance.size(); ++trip) {
        const Trip& rider = instance.trips[trip];
        least_before.push_back(network.approaches(trip).back().cost);
        least_after.push_back(network.ahead(rider.destination, rider.earliest_dropoff));
    }

    std::vector<Candidate> candidates;
    std::vector<double> share(instance.size());  // the least reduced cost per trip of an arc with each trip
    std::vector<uint16_t> sums;
    auto next_route = table.routes().begin();
    for (const Party& party : table.parties()) {
        double prize = 0;
        for (const int trip : party.trips()) prize += duals.prizes[trip];
        Candidate best{0, &party, 0, 0};
        for (uint32_t index = party.begin; index < party.begin + party.count; ++index) {
            const MiniRoute& route = *next_route++;
            const int first = party.first_trip(route), last = party.last_trip(route);
            const double own = route.timing.distance - prize;
            if (least_before[first] + own + least_after[last] >= best.cost) continue;
            const int place = instance.trips[last].destination;
            const double soonest = network.ahead(place, route.timing.earliest_finish);
            for (const Approach& approach : network.approaches(first)) {
                if (approach.time > route.timing.latest_start) break;
                if (approach.cost + own + soonest >= best.cost) continue;
                const double cost =
                    approach.cost + own + network.ahead(place, route.timing.finish(approach.time));
                if (cost < best.cost) best = {cost, &party, index, approach.tail};
            }
        }
        if (best.cost == 0 || !keeps_mates(party, mates)) continue;
        best.cost += penalty(duals, party, sums);
        for (const int trip : party.trips()) share[trip] = std::min(share[trip], best.cost / party.size);
        if (best.cost < kWorthAdding) candidates.push_back(best);
    }

    PricedArcs priced;
    for (const double cost : share) priced.shortfall += cost;
    std::ranges::sort(candidates, {}, [](const Candidate& c) { return std::pair(c.cost, c.route); });
    std::vector<int> uses(instance.size());
    for (const Candidate& candidate : candidates) {
        const auto trips = candidate.party->trips();
        if (std::ranges::any_of(trips, [&](int trip) { return uses[trip] >= per_trip; })) continue;
        for (const int trip : trips) ++uses[trip];
        append(table, nodes, candidate, priced);
    }
    return priced;
}

}  // namespace commutepool::bounds
