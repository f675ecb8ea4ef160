// The pricing subproblem of section 6.2: label setting over whole routes, after Gschwind and Irnich.
#pragma once

#include <span>

#include "common/deadline.hpp"
#include "darp/network.hpp"

namespace commutepool::darp {

// A route's value is `distance_weight` times its length, less the dual of each pickup that it makes.
struct Pricing {
    std::span<const double> duals;
    double distance_weight;
    // Routes of a lower value are returned.
    double threshold;
    // For each pair of stops, the depots included.
    std::span<const bool> edges;
    // The trips that a route may not repeat. It may repeat the others.
    std::span<const bool> once;
    // Whether leaving a stop out of a route never makes it slower, costlier, or use a missing edge.
    bool metric;
    // 0 for exact pricing. Otherwise no trip repeats, and a label is dropped when this many earlier ones
    // at its stop, with as many riders aboard, are cheaper.
    size_t width;
    size_t max_labels;
    // Whether to return each route that no cheaper one ends as soon as, and not the best few through each
    // trip.
    bool undominated;
};

struct Priced {
    // The best route, and then the best few through each trip.
    std::vector<Route> routes;
    // The least value found, or infinity.
    double least;
    // Whether it ran to its end, within its time and its labels.
    bool finished;
    // Whether no route has a lower value.
    bool exact;
    size_t labels;
};

Priced price(const Network& network, const Pricing& pricing, const Deadline& deadline);

}  // namespace commutepool::darp
