#include "bounds/route_graph.hpp"

#include <algorithm>

namespace commutepool::bounds {

RouteGraph::RouteGraph(const MiniRoutes& table, const RouteDuals& duals) {
    require(table.instance().size() <= TripSet::kSize, "routes are priced for at most 256 trips");
    gather(table, duals);
    for (int end = starts; end < nodes(); ++end) {
        for (int start = 0; start < starts; ++start)
            travel_.push_back(table.instance().legs(places[end], places[start]).time);
    }
    double all_prizes = 0;
    for (const double prize : duals.prizes) all_prizes += std::max(prize, 0.0);
    look_ahead(all_prizes);
}

// A route stays feasible without a trip, and pays no more penalties, so trips without a prize are left out.
void RouteGraph::gather(const MiniRoutes& table, const RouteDuals& duals) {
    const Instance& instance = table.instance();
    const auto number_places = [&](int Trip::* end) {
        std::vector<int> node_of_place(instance.legs.size(), -1), node_of_trip(instance.size());
        for (int trip = 0; trip < instance.size(); ++trip) {
            if (duals.prizes[trip] <= 0) continue;
            const int place = instance.trips[trip].*end;
            if (node_of_place[place] < 0) {
                node_of_place[place] = nodes();
                places.push_back(place);
            }
            node_of_trip[trip] = node_of_place[place];
        }
        return node_of_trip;
    };
    const std::vector<int> start_of = number_places(&Trip::origin);
    starts = nodes();
    const std::vector<int> end_of = number_places(&Trip::destination);

    leaving.resize(starts);
    int number = -1;
    for (const Party& party : table.parties()) {
        ++number;
        if (std::ranges::any_of(party.trips(), [&](int trip) { return duals.prizes[trip] <= 0; })) continue;
        RouteDuals::Cuts odd;
        const double value = duals.prize(party) - duals.penalty(party, odd);
        if (value <= 0) continue;
        for (uint32_t index = party.begin; index < party.begin + party.count; ++index) {
            const MiniRoute& route = table.routes()[index];
            const int start = start_of[party.first_trip(route)], end = end_of[party.last_trip(route)];
            leaving[start].push_back({route.timing, start, end, number, index, value, 0});
        }
    }
}

// A backward pass over intervals of time. It rounds times down, lets a route repeat a trip and charges no
// penalty across mini routes, so it never understates what lies ahead.
void RouteGraph::look_ahead(double all_prizes) {
    int dusk = -kForever;
    for (const auto& arcs : leaving) {
        for (const Arc& arc : arcs) {
            const Timing& timing = arc.timing;
            dawn = std::min({dawn, timing.latest_start, timing.earliest_finish - timing.duration});
            dusk = std::max(dusk, timing.latest_start);
        }
    }
    dusk = std::max(dusk, dawn);
    while ((dusk - dawn) >> shift_ >= 1024) ++shift_;
    intervals_ = ((dusk - dawn) >> shift_) + 1;
    ahead_.assign(static_cast<size_t>(intervals_ + 1) * nodes(), 0);

    std::vector<std::vector<const Arc*>> closing(intervals_);
    for (const auto& arcs : leaving) {
        for (const Arc& arc : arcs) closing[(arc.timing.latest_start - dawn) >> shift_].push_back(&arc);
    }
    std::vector<const Arc*> open;
    for (int interval = intervals_ - 1; interval >= 0; --interval) {
        const int time = dawn + (interval << shift_);
        double* const now = ahead_.data() + static_cast<size_t>(interval) * nodes();
        for (int node = 0; node < nodes(); ++node) now[node] = std::max(now[node], now[node + nodes()]);
        open.insert(open.end(), closing[interval].begin(), closing[interval].end());
        std::erase_if(open, [&](const Arc* arc) {
            const int finish = arc->timing.finish(time);
            const bool same_interval = finish - time < 1 << shift_;
            const double value = same_interval ? all_prizes : arc->value + ahead(arc->end, finish);
            now[arc->start] = std::max(now[arc->start], std::min(value, all_prizes));
            // The arc is done with once no earlier start could beat what its start has already.
            const int soonest = arc->timing.earliest_finish;
            return finish == soonest || (soonest - time >= 1 << shift_ &&
                                         arc->value + ahead(arc->end, soonest) <= now[arc->start]);
        });
        for (int start = 0; start < starts; ++start) {
            if (now[start] == now[start + nodes()]) continue;
            for (int end = starts; end < nodes(); ++end) {
                // The gain reaches each end in the last interval from which a vehicle can be there in time.
                if (const int from = interval - (travel(end, start) >> shift_); from >= 0) {
                    double& there = ahead_[static_cast<size_t>(from) * nodes() + end];
                    there = std::max(there, now[start]);
                }
            }
        }
    }
    for (auto& arcs : leaving) {
        for (Arc& arc : arcs) arc.promise = arc.value + ahead(arc.end, arc.timing.earliest_finish);
    }
}

void RouteGraph::keep_best(size_t count) {
    const auto regret = [&](const Arc& arc) {
        return ahead(arc.start, arc.timing.latest_start) - arc.promise;
    };
    std::vector<double> regrets;
    for (const auto& arcs : leaving) {
        for (const Arc& arc : arcs) regrets.push_back(regret(arc));
    }
    if (regrets.size() <= count) return;
    std::ranges::nth_element(regrets, regrets.begin() + static_cast<ptrdiff_t>(count));
    const double most = std::max(regrets[count], 0.0);
    for (auto& arcs : leaving) std::erase_if(arcs, [&](const Arc& arc) { return regret(arc) > most; });
}

}  // namespace commutepool::bounds
