// The mini routes that earn something under given duals, as arcs between the places where they begin and end.
#pragma once

#include <vector>

#include "bounds/duals.hpp"
#include "bounds/mini_routes.hpp"

namespace commutepool::bounds {

using TripSet = Bits<256>;
using RouteDuals = Duals<256>;

// Nodes below `starts` are places of first pickups, and the others are places of last drop-offs.
class RouteGraph {
  public:
    struct Arc {
        Timing timing;
        int start;
        int end;
        int party;
        uint32_t route;
        double value;
        double promise;  // No route that begins with this arc earns more.
    };

    RouteGraph(const MiniRoutes& table, const RouteDuals& duals);

    int nodes() const { return static_cast<int>(places.size()); }
    int travel(int end, int start) const { return travel_[(end - starts) * starts + start]; }
    // A cell for each node and each short interval of time.
    size_t cells() const { return ahead_.size(); }
    size_t cell(int node, int time) const {
        return static_cast<size_t>(std::min((time - dawn) >> shift_, intervals_)) * nodes() + node;
    }
    // No vehicle that is at `node` at `time` can earn more from there on.
    double ahead(int node, int time) const { return ahead_[cell(node, time)]; }

    // Drops all but about `count` arcs: those that promise the most, beside the others from their start.
    void keep_best(size_t count);

    int starts = 0;
    int dawn = kForever;  // A vehicle gains nothing by being ready before this time.
    std::vector<int> places;
    std::vector<std::vector<Arc>> leaving;  // for each start

  private:
    void gather(const MiniRoutes& table, const RouteDuals& duals);
    void look_ahead(double all_prizes);

    int shift_ = 4;
    int intervals_ = 0;
    std::vector<int> travel_;
    std::vector<double> ahead_;
};

}  // namespace commutepool::bounds
