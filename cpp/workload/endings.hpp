// Bounds on a vehicle's level after its drop-offs, from the last home and some of the sites that it visits.
#pragma once

#include <array>

#include "common/instance.hpp"
#include "workload/levels.hpp"

namespace commutepool::workload {

// A tree, in which each child has one more site than its parent.
class Endings {
  public:
    explicit Endings(const Levels& levels) : levels_(levels) {}

    // Starts anew, for the mini routes of `size` riders that pick up this one last. Returns the root.
    int reset(int rider, int size);
    // Whether `with` has nothing to compute.
    bool knows(int ending, int site) const { return child(ending, site) != kUnknown; }
    // The ending with one more site, or the same if it has that site.
    int with(int ending, int site) { return knows(ending, site) ? child(ending, site) : grow(ending, site); }
    // The least by which that site raises the ending, as far as is known.
    int added_by(int ending, int site) const { return added_[index(ending, site)]; }
    // For a last pickup in each tick from the rider's first. It lasts until the next call of `with`.
    const int16_t* least(int ending) const { return nodes_[ending].least.data(); }

  private:
    static constexpr int kUnknown = -1;
    struct Node {
        std::array<int16_t, kTicks> least;
        std::array<int, kMaxCapacity> sites;
        int count;
    };

    size_t index(int ending, int site) const {
        return static_cast<size_t>(ending) * levels_.peak().sites + site;
    }
    int child(int ending, int site) const { return children_[index(ending, site)]; }
    int grow(int ending, int site);
    int add(Node node);

    const Levels& levels_;
    int rider_ = 0, size_ = 0;
    std::vector<Node> nodes_;
    std::vector<int> children_, added_;  // by node and site
};

}  // namespace commutepool::workload
