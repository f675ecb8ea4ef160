#include "ctspav/set_labels.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <tuple>

#include "common/random.hpp"

namespace commutepool::ctspav {
namespace {

struct Label {
    double cost;
    double optimistic;  // no route that begins with this path costs less
    uint64_t riders;    // a hash of who is aboard
    Aboard aboard;
    int length;
    std::array<int, 2 * kMaxCapacity> path;

    int stop() const { return path[length - 1]; }
};

static_assert(sizeof(Label) <= 208, "generation.py caps the labels' memory by this size");

// Labels of one phase with equally many riders aboard. Only such labels can dominate one another.
struct Level {
    std::vector<Label> labels;
    double cutoff =
        std::numeric_limits<double>::infinity();  // no label that was dropped for room is under it

    // Afterward the labels are in an order that does not depend on the standard library.
    void prune(size_t width) {
        std::ranges::sort(labels, [](const Label& a, const Label& b) {
            if (a.riders != b.riders) return a.riders < b.riders;
            return a.stop() != b.stop() ? a.stop() < b.stop()
                                        : std::tie(a.cost, a.path) < std::tie(b.cost, b.path);
        });
        auto kept = labels.begin(), rivals = kept;
        for (const Label& label : labels) {
            if (rivals->riders != label.riders || rivals->stop() != label.stop()) rivals = kept;
            const auto dominates = [&](const Label& rival) {
                return rival.aboard.is_as_free_as(label.aboard);
            };
            if (std::none_of(rivals, kept, dominates)) *kept++ = label;
        }
        labels.erase(kept, labels.end());
        if (labels.size() <= width) return;
        sort_by_promise();
        cutoff = std::min(cutoff, labels[width].optimistic);
        labels.erase(labels.begin() + static_cast<std::ptrdiff_t>(width), labels.end());
    }

    void sort_by_promise() {
        std::ranges::sort(labels, {},
                          [](const Label& label) { return std::tie(label.optimistic, label.path); });
    }
};

}  // namespace

Priced set_labels(const Instance& instance, const Legs& least, const EdgeCosts& costs, int source,
                  double below, size_t width, const Deadline& deadline) {
    if (deadline.passed()) return {{}, -std::numeric_limits<double>::infinity(), false};
    const PricingGraph graph(instance, least, costs, source);
    Label first{costs(costs.ends, 2 * source), 0, Random(source).next(),
                Aboard(instance, source),      1, {2 * source}};
    first.optimistic = first.cost + graph.least_to_finish(2 * source, first.aboard);
    std::array<Level, kMaxCapacity + 1> picking, dropping;  // by the number of riders aboard
    if (first.optimistic < below) picking[1].labels.push_back(first);

    const auto extend = [&](const Label& label, const PricingGraph::Edge& edge) {
        const int trip = edge.to / 2;
        const bool dropoff = edge.to % 2 == 1;
        if (label.aboard.has(trip) != dropoff) return;  // Pairing, which also keeps the path elementary.
        Label next = label;
        if (!(dropoff ? next.aboard.drop_off(instance, trip, edge.step)
                      : next.aboard.pick_up(instance, trip, edge.step)))
            return;
        if (!next.aboard.may_finish(instance, least)) return;
        Level& level = (dropoff ? dropping : picking)[next.aboard.riders().size()];
        next.cost += edge.cost;
        next.optimistic = next.cost + graph.least_to_finish(edge.to, next.aboard);
        if (!(next.optimistic < std::min(below, level.cutoff))) return;
        next.riders ^= Random(trip).next();
        next.path[next.length++] = edge.to;
        level.labels.push_back(next);
        if (level.labels.size() >= 2 * width) level.prune(width);
    };

    double unexplored = below;
    const auto extend_all = [&](Level& level) {
        level.prune(width);
        for (size_t at = 0; at < level.labels.size(); ++at) {
            const Label& label = level.labels[at];
            if (at % 256 == 0 && deadline.passed()) {
                unexplored = std::min(unexplored, first.optimistic);
                break;
            }
            for (const PricingGraph::Edge& edge : graph.edges_from(label.stop())) extend(label, edge);
        }
        unexplored = std::min(unexplored, level.cutoff);
        level = {};
    };
    for (int riders = 1; riders <= instance.capacity; ++riders) extend_all(picking[riders]);
    for (int riders = instance.capacity - 1; riders > 0; --riders) extend_all(dropping[riders]);

    // At the sink, a route dominates those that cost more and end no sooner.
    Level& finished = dropping[0];
    finished.sort_by_promise();
    unexplored = std::min(unexplored, finished.cutoff);
    const double cheapest = finished.labels.empty() ? below : finished.labels.front().optimistic;
    Priced priced{{}, std::min(cheapest, unexplored), cheapest <= unexplored};
    int soonest = kForever;
    for (const Label& label : finished.labels) {
        if (label.aboard.earliest() >= soonest) continue;
        soonest = label.aboard.earliest();
        priced.routes.emplace_back(label.path.begin(), label.path.begin() + label.length);
    }
    return priced;
}

}  // namespace commutepool::ctspav
