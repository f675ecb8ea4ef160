// Appendix A: the graph of the mini routes that start at one pickup.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "ctspav/aboard.hpp"

namespace commutepool::ctspav {

// The reduced cost of each edge of G, infinite where there is none. Stops are numbered as in a Route, and
// one more node stands for both ends of a mini route.
struct EdgeCosts {
    std::span<const double> matrix;
    int ends;

    double operator()(int from, int to) const { return matrix[static_cast<size_t>(from) * (ends + 1) + to]; }
};

class PricingGraph {
  public:
    struct Edge {
        int to;
        int step;
        double cost;
    };

    PricingGraph(const Instance& instance, const Legs& least, const EdgeCosts& costs, int source);

    // Edges to the sink are left to `EdgeCosts`.
    std::span<const Edge> edges_from(int stop) const { return nodes_[stop].edges; }

    // No path from `stop` to the sink costs less, if it drops off those aboard.
    double least_to_finish(int stop, const Aboard& aboard) const;

  private:
    struct Node {
        std::vector<Edge> edges;
        double leaving = 0;   // the cheapest edge out
        double entering = 0;  // the cheapest edge in, beyond what it costs to leave its tail
    };

    void bound_costs(const std::vector<int>& stops);
    double passing(int stop) const { return nodes_[stop].entering + nodes_[stop].leaving; }
    double ending(int stop) const { return costs_(stop, costs_.ends) - nodes_[stop].leaving; }

    const EdgeCosts& costs_;
    int capacity_;
    std::vector<Node> nodes_;
    std::vector<std::pair<double, int>> gains_;  // trips that may lower a path's cost, the best first
    double least_transit_;
    double least_ending_;
};

}  // namespace commutepool::ctspav
