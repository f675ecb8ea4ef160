// A k-d tree for finding a hundred or so neighbors of each of many points.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace commutepool::nearest {

constexpr int kMaxAxes = 6;

class PointTree {
  public:
    // `points` has a row of `axes` finite numbers for each point.
    PointTree(std::span<const float> points, int axes);

    int axes() const { return axes_; }
    // The points, with near ones mostly together. Each half, quarter and so on is a cell of the tree.
    const std::vector<int>& order() const { return order_; }
    // A row for each query, of its `count` nearest points from the nearest on. It is quickest when each
    // query is near the one before.
    std::vector<int> nearest(std::span<const float> queries, int count) const;

  private:
    static constexpr int kLeaf = 32;
    using Point = std::array<float, kMaxAxes>;
    struct Box {
        Point low, high;
    };
    using Leaf = std::array<std::array<float, kLeaf>, kMaxAxes>;
    class Search;

    void split(std::span<const float> points, size_t node);
    // The positions in `order_` of a node's points. Node 1 is the root, and n has the children 2n and 2n + 1.
    std::array<size_t, 2> range(size_t node) const;

    int axes_;
    std::vector<int> order_;
    std::vector<Box> boxes_;  // by node
    std::vector<Leaf> leaves_;
};

}  // namespace commutepool::nearest
