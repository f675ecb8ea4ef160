// The places and times at which vehicles of one type can be free, with their dual costs.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "common/timing.hpp"

namespace commutepool::bounds {

// An arc is an empty leg from a node (or from the depot, -1), then a mini route.
struct PricedArcs {
    // By trip, and at most 0: the least reduced cost per trip of any arc that was found with it.
    std::vector<double> shares;
    // By trip, if the search was complete. No arc's reduced cost is below the sum for its trips.
    std::vector<double> proved;
    // For each arc: its tail's place, when it leaves there, its head, when it is free there, and its mini
    // route's first place, start and meters.
    std::vector<int> numbers;
    std::vector<std::vector<int>> stops;
};

constexpr double kWorthAdding = -0.01;  // A plan costs about its meters.

// A way to be at a first pickup by `time`, and its part of an arc's reduced cost.
struct Approach {
    int time;
    double cost;
    int tail;
};

class Network {
  public:
    // Nodes are in order of place and then of time. Each place has a first node that stands for all times
    // before its second. `ahead` is the dual cost of finishing the day from a node, and must not fall with
    // time. `launch` is the dual cost of one more vehicle.
    struct Nodes {
        std::span<const int> place;
        std::span<const int> time;
        std::span<const double> ahead;
        double launch;
    };

    Network(const Instance& instance, const Nodes& nodes, double cost_per_meter, int vehicle_seats);

    // For a pickup between two times. In order of time, each cheaper than all before it. The first one is
    // early enough for anything.
    std::vector<Approach> approaches(int place, int earliest, int latest) const;
    // The same for each place, over the windows of all its pickups.
    std::vector<std::vector<Approach>> approaches_by_place() const;

    double ahead(int place, int time) const {
        const auto times = nodes_.time.begin();
        const auto after =
            std::upper_bound(times + first_node_[place] + 1, times + first_node_[place + 1], time);
        return nodes_.ahead[after - times - 1];
    }

    // Lowers `cost` to that of the cheapest arc with this mini route, if it is less, and then sets `tail`.
    // `own` is the mini route's part of the cost.
    bool cheapen(std::span<const Approach> ways, const Timing& timing, int head, double own, double& cost,
                 int& tail) const {
        const double soonest = ahead(head, timing.earliest_finish), before = cost;
        // Of the ways that lead to the earliest finish, the last is the cheapest.
        const int unhurried = std::min(timing.latest_start, timing.earliest_finish - timing.duration);
        const auto later = std::ranges::upper_bound(ways.subspan(1), unhurried, {}, &Approach::time);
        for (const Approach& way : std::ranges::subrange(later - 1, ways.end())) {
            if (way.time > timing.latest_start) break;
            if (way.cost + own + soonest >= cost) continue;
            const double total = way.cost + own + ahead(head, timing.finish(way.time));
            if (total < cost) cost = total, tail = way.tail;
        }
        return cost < before;
    }

    // Appends an arc's numbers. The vehicle leaves as late as it can without finishing later.
    void append(int tail, int first_place, const Timing& timing, int head, std::vector<int>& numbers) const;

    const double per_meter;
    const int seats;

  private:
    const Instance& instance_;
    Nodes nodes_;
    std::vector<int> first_node_;
};

// Checks that there is a finite prize for each trip.
void require_prizes(const Instance& instance, std::span<const double> prizes);

}  // namespace commutepool::bounds
