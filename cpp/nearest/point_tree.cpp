#include "nearest/point_tree.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "common/require.hpp"

namespace commutepool::nearest {
namespace {

constexpr float kFar = std::numeric_limits<float>::infinity();

void require_points(std::span<const float> points, int axes) {
    require(1 <= axes && axes <= kMaxAxes && points.size() % axes == 0, "points must have 1 to 6 axes");
    require(std::ranges::all_of(points, [](float value) { return std::abs(value) < 1e18f; }),
            "coordinates must be finite");
}

}  // namespace

PointTree::PointTree(std::span<const float> points, int axes) : axes_(axes) {
    require_points(points, axes);
    require(!points.empty(), "there must be a point");
    order_.resize(points.size() / axes);
    std::iota(order_.begin(), order_.end(), 0);
    leaves_.resize(std::bit_ceil((order_.size() + kLeaf - 1) / kLeaf));
    boxes_.resize(2 * leaves_.size());
    split(points, 1);
}

std::array<size_t, 2> PointTree::range(size_t node) const {
    const int depth = std::bit_width(node) - 1;
    const size_t at = node - (size_t{1} << depth);
    return {at * order_.size() >> depth, (at + 1) * order_.size() >> depth};
}

void PointTree::split(std::span<const float> points, size_t node) {
    const auto [begin, end] = range(node);
    const auto value = [&](size_t point, int axis) { return points[point * axes_ + axis]; };
    Box& box = boxes_[node];
    int widest = 0;
    for (int axis = 0; axis < axes_; ++axis) {
        box.low[axis] = kFar;
        box.high[axis] = -kFar;
        for (size_t at = begin; at < end; ++at) {
            box.low[axis] = std::min(box.low[axis], value(order_[at], axis));
            box.high[axis] = std::max(box.high[axis], value(order_[at], axis));
        }
        if (box.high[axis] - box.low[axis] > box.high[widest] - box.low[widest]) widest = axis;
    }
    const auto first = order_.begin();
    if (node < leaves_.size()) {
        std::ranges::nth_element(first + begin, first + range(2 * node)[1], first + end, {},
                                 [&](int point) { return std::pair(value(point, widest), point); });
        split(points, 2 * node);
        split(points, 2 * node + 1);
        return;
    }
    std::sort(first + begin, first + end);  // So that every standard library gives the same order.
    Leaf& leaf = leaves_[node - leaves_.size()];
    for (size_t at = begin; at < end; ++at) {
        for (int axis = 0; axis < axes_; ++axis) leaf[axis][at - begin] = value(order_[at], axis);
    }
}

// Gathers the points within a reach, which is first guessed from the query before, and narrows as they come.
class PointTree::Search {
  public:
    Search(const PointTree& tree, size_t count)
        : tree_(tree), count_(count), found_(2 * count + kLeaf), sorted_(found_.size()) {}

    void run(std::span<const float> query, int* nearest) {
        std::ranges::copy(query, query_.begin());
        for (const float reach : {1.2f * reach_ + 1, 2 * reach_ + 1, kFar}) {
            reach_ = reach;
            size_ = 0;
            visit(1);
            if (size_ >= count_) break;
        }
        keep_nearest();
        for (size_t at = 0; at < count_; ++at) nearest[at] = tree_.order_[static_cast<uint32_t>(found_[at])];
    }

  private:
    static constexpr int kBins = 256;
    // A squared distance above a position, which sorts as the pair does.
    using Found = uint64_t;
    static float square_of(Found found) { return std::bit_cast<float>(static_cast<uint32_t>(found >> 32)); }

    float square_to(const Box& box) const {
        float square = 0;
        for (int axis = 0; axis < kMaxAxes; ++axis) {
            const float gap = query_[axis] - std::min(std::max(query_[axis], box.low[axis]), box.high[axis]);
            square += gap * gap;
        }
        return square;
    }

    void visit(size_t node) {
        if (node >= tree_.leaves_.size()) return scan(node);
        const float squares[2] = {square_to(tree_.boxes_[2 * node]), square_to(tree_.boxes_[2 * node + 1])};
        const bool nearer = squares[1] < squares[0];
        if (squares[nearer] < reach_) visit(2 * node + nearer);
        if (squares[!nearer] < reach_) visit(2 * node + !nearer);
    }

    void scan(size_t node) {
        const Leaf& leaf = tree_.leaves_[node - tree_.leaves_.size()];
        std::array<float, kLeaf> squares{};
        for (int at = 0; at < kLeaf; ++at) {
            for (int axis = 0; axis < kMaxAxes; ++axis)
                squares[at] += (leaf[axis][at] - query_[axis]) * (leaf[axis][at] - query_[axis]);
        }
        const auto [begin, end] = tree_.range(node);
        size_t size = size_;
        for (size_t at = begin; at < end; ++at) {
            found_[size] = Found{std::bit_cast<uint32_t>(squares[at - begin])} << 32 | at;
            size += squares[at - begin] < reach_;
        }
        if ((size_ = size) > 2 * count_) keep_nearest();
    }

    // Sorts them roughly by counting, which leaves an insertion sort little to do.
    void keep_nearest() {
        const std::span found(found_.data(), size_);
        const float scale = (kBins - 1) / (square_of(std::ranges::max(found)) + 1);
        const auto bin = [&](Found own) { return static_cast<int>(square_of(own) * scale); };
        std::array<int, kBins + 1> starts{};
        for (const Found own : found) ++starts[bin(own) + 1];
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        for (const Found own : found) sorted_[starts[bin(own)]++] = own;
        const int enough = *std::lower_bound(starts.begin(), starts.end(), static_cast<int>(count_));
        for (int next = 0; next < enough; ++next) {
            int at = next;
            for (; at > 0 && found_[at - 1] > sorted_[next]; --at) found_[at] = found_[at - 1];
            found_[at] = sorted_[next];
        }
        size_ = count_;
        reach_ = square_of(found_[count_ - 1]);
    }

    const PointTree& tree_;
    const size_t count_;
    Point query_{};
    float reach_ = kFar;  // squared
    size_t size_ = 0;
    std::vector<Found> found_, sorted_;
};

std::vector<int> PointTree::nearest(std::span<const float> queries, int count) const {
    require_points(queries, axes_);
    require(0 < count && count <= std::ssize(order_), "the count must be from 1 to the number of points");
    const size_t size = queries.size() / axes_;
    std::vector<int> rows(size * count);
    Search search(*this, count);
    for (size_t at = 0; at < size; ++at) search.run(queries.subspan(at * axes_, axes_), &rows[at * count]);
    return rows;
}

}  // namespace commutepool::nearest
