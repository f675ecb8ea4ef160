#include "bounds/price_arcs.hpp"

#include <algorithm>
#include <cmath>

#include "bounds/rounding_cuts.hpp"

namespace commutepool::bounds {
namespace {

constexpr double kBarred = -1e14;  // No arc can make up for such a prize.

struct Candidate {
    double cost;
    const Party* party;
    uint32_t route;
    int tail;
};

void check(const Instance& instance, const ArcDuals& duals) {
    const size_t trips = instance.trips.size();
    require_prizes(instance, duals.prizes);
    require(duals.weights.size() == trips * duals.penalties.size(), "each trip has a weight in each cut");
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

int seats_of(const Instance& instance, const Party& party) {
    int seats = 0;
    for (const int trip : party.trips()) seats += instance.trips[trip].seats;
    return seats;
}

}  // namespace

PricedArcs price_arcs(const MiniRoutes& table, const ArcDuals& duals, const Network& network, int per_trip) {
    const Instance& instance = table.instance();
    check(instance, duals);
    std::vector<std::vector<Approach>> approaches;
    // The least that an arc can pay before its first pickup and after its last drop-off, by trip.
    std::vector<double> least_before, least_after;
    for (int trip = 0; trip < instance.size(); ++trip) {
        const Trip& rider = instance.trips[trip];
        approaches.push_back(network.approaches(rider.origin, rider.earliest_pickup, rider.latest_pickup));
        least_before.push_back(approaches.back().back().cost);
        least_after.push_back(network.ahead(rider.destination, rider.earliest_dropoff));
    }

    std::vector<Candidate> candidates;
    std::vector<double> share(instance.size());  // the least reduced cost per trip of an arc with each trip
    std::vector<uint16_t> sums;
    auto next_route = table.routes().begin();
    for (const Party& party : table.parties()) {
        double prize = 0;
        for (const int trip : party.trips()) prize += duals.prizes[trip];
        if (prize <= kBarred) {
            next_route += party.count;
            continue;
        }
        Candidate best{0, &party, 0, 0};
        for (uint32_t index = party.begin; index < party.begin + party.count; ++index) {
            const MiniRoute& route = *next_route++;
            const int first = party.first_trip(route), last = party.last_trip(route);
            const double own = network.per_meter * route.timing.distance - prize;
            if (least_before[first] + own + least_after[last] >= best.cost) continue;
            const int head = instance.trips[last].destination;
            if (network.cheapen(approaches[first], route.timing, head, own, best.cost, best.tail))
                best.route = index;
        }
        if (best.cost == 0 || seats_of(instance, party) > network.seats) continue;
        best.cost += penalty(duals, party, sums);
        for (const int trip : party.trips()) share[trip] = std::min(share[trip], best.cost / party.size);
        if (best.cost < kWorthAdding) candidates.push_back(best);
    }

    PricedArcs priced;
    priced.shares = priced.proved = share;
    std::ranges::sort(candidates, {}, [](const Candidate& c) { return std::pair(c.cost, c.route); });
    std::vector<int> uses(instance.size());
    for (const Candidate& candidate : candidates) {
        const auto trips = candidate.party->trips();
        if (std::ranges::any_of(trips, [&](int trip) { return uses[trip] >= per_trip; })) continue;
        for (const int trip : trips) ++uses[trip];
        const Party& party = *candidate.party;
        const MiniRoute& route = table.routes()[candidate.route];
        network.append(candidate.tail, instance.trips[party.first_trip(route)].origin, route.timing,
                       instance.trips[party.last_trip(route)].destination, priced.numbers);
        party.append_stops(route, priced.stops.emplace_back());
    }
    return priced;
}

}  // namespace commutepool::bounds
