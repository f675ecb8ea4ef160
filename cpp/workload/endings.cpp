#include "workload/endings.hpp"

namespace commutepool::workload {

int Endings::reset(int rider, int size) {
    rider_ = rider, size_ = size;
    nodes_.clear(), children_.clear(), added_.clear();
    return add({{}, {levels_.peak().riders[rider].site}, 1});
}

int Endings::grow(int ending, int site) {
    Node node = nodes_[ending];
    node.sites[node.count++] = site;
    const int child = add(node);
    int16_t added = kTop;
    for (int at = 0; at < kTicks; ++at)
        added = std::min(added, static_cast<int16_t>(nodes_[child].least[at] - nodes_[ending].least[at]));
    added_[index(ending, site)] = added;
    return children_[index(ending, site)] = child;
}

// Held and Karp's method gives the shortest way through the sites that ends at each.
int Endings::add(Node node) {
    const Peak& peak = levels_.peak();
    std::array<std::array<int, kMaxCapacity>, 1 << kMaxCapacity> drive;
    const unsigned all = (1u << node.count) - 1;
    for (unsigned visited = 1; visited <= all; ++visited) {
        for (int last = 0; last < node.count; ++last) {
            if (!(visited >> last & 1)) continue;
            const unsigned before = visited ^ 1u << last;
            int least = before ? kForever : peak.to_site(rider_, node.sites[last]);
            for (int at = 0; before >> at; ++at) {
                if (before >> at & 1)
                    least = std::min(
                        least, drive[before][at] + peak.between_sites(node.sites[at], node.sites[last]));
            }
            drive[visited][last] = least;
        }
    }
    const int start = peak.first_tick(rider_) * peak.tick + (size_ + 1) * peak.stop_time;
    const int number = static_cast<int>(nodes_.size());
    children_.resize(children_.size() + peak.sites, kUnknown);
    added_.resize(children_.size());
    node.least.fill(kTop);
    for (int last = 0; last < node.count; ++last) {
        const int16_t* const ends = levels_.at_site_by_tick(node.sites[last], start + drive[all][last]);
        for (int at = 0; at < kTicks; ++at) node.least[at] = std::min(node.least[at], ends[at]);
        children_[index(number, node.sites[last])] = number;
    }
    nodes_.push_back(node);
    return number;
}

}  // namespace commutepool::workload
