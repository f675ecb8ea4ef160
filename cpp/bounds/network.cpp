#include "bounds/network.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace commutepool::bounds {

Network::Network(const Instance& instance, const Nodes& nodes, double cost_per_meter, int vehicle_seats)
    : per_meter(cost_per_meter),
      seats(vehicle_seats),
      instance_(instance),
      nodes_(nodes),
      first_node_(instance.legs.size() + 1) {
    const size_t count = nodes.place.size();
    require(std::isfinite(per_meter) && per_meter >= 0, "the cost of a meter must not be negative");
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
    for (size_t place = 1; place < first_node_.size(); ++place) first_node_[place] += first_node_[place - 1];
}

std::vector<Approach> Network::approaches(int place, int earliest, int latest) const {
    Approach early{-kForever, per_meter * instance_.legs(instance_.depot, place).distance + nodes_.launch,
                   -1};
    std::vector<Approach> later;
    for (int from = 0; from < instance_.legs.size(); ++from) {
        const Leg leg = instance_.legs(from, place);
        const auto times = nodes_.time.begin();
        const auto after =
            std::upper_bound(times + first_node_[from], times + first_node_[from + 1], latest - leg.time);
        // A place's earlier nodes are no cheaper.
        for (int node = static_cast<int>(after - times) - 1; node >= first_node_[from]; --node) {
            const Approach way{times[node] + leg.time, per_meter * leg.distance - nodes_.ahead[node], node};
            if (way.cost >= early.cost) break;
            if (way.time <= earliest) {
                early = {-kForever, way.cost, node};
            } else {
                later.push_back(way);
            }
        }
    }
    std::erase_if(later, [&](const Approach& way) { return way.cost >= early.cost; });
    std::ranges::sort(later, {}, [](const Approach& a) { return std::tuple(a.time, a.cost, a.tail); });
    std::vector<Approach> useful{early};
    for (const Approach& way : later) {
        if (way.cost < useful.back().cost) useful.push_back(way);
    }
    return useful;
}

std::vector<std::vector<Approach>> Network::approaches_by_place() const {
    const size_t places = instance_.legs.size();
    std::vector<int> earliest(places, kForever), latest(places, -kForever);
    for (int at = 0; at < instance_.size(); ++at) {
        const Trip& trip = instance_.trips[at];
        earliest[trip.origin] = std::min(earliest[trip.origin], trip.earliest_pickup);
        latest[trip.origin] = std::max(latest[trip.origin], trip.latest_pickup);
    }
    std::vector<std::vector<Approach>> found(places);
    for (size_t place = 0; place < places; ++place) {
        if (earliest[place] <= latest[place])
            found[place] = approaches(static_cast<int>(place), earliest[place], latest[place]);
    }
    return found;
}

void Network::append(int tail, int first_place, const Timing& timing, int head,
                     std::vector<int>& numbers) const {
    const Leg leg = instance_.legs(tail < 0 ? instance_.depot : nodes_.place[tail], first_place);
    int start = std::min(timing.latest_start, timing.earliest_finish - timing.duration);
    if (tail >= 0) start = std::max(start, nodes_.time[tail] + leg.time);
    numbers.insert(numbers.end(), {tail < 0 ? -1 : nodes_.place[tail], start - leg.time, head,
                                   timing.finish(start), first_place, start, timing.distance});
}

void require_prizes(const Instance& instance, std::span<const double> prizes) {
    require(std::ssize(prizes) == instance.size(), "each trip has a prize");
    for (const double prize : prizes) require(std::isfinite(prize), "prizes must be finite");
}

}  // namespace commutepool::bounds
