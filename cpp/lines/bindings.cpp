// Thins out the points of drawn lines.
#include <algorithm>
#include <cstdint>
#include <functional>

#include "common/binding.hpp"
#include "common/require.hpp"

namespace commutepool::lines {
namespace {

using namespace nanobind::literals;

// The position between `first` and `last` that is farthest from the segment that joins them, or `first` if
// none is beyond the tolerance.
int64_t farthest(const double* xy, int64_t first, int64_t last, double tolerance) {
    const double x0 = xy[2 * first], y0 = xy[2 * first + 1], dx = xy[2 * last] - x0,
                 dy = xy[2 * last + 1] - y0;
    const double per_square = 1 / std::max(dx * dx + dy * dy, 1e-9);
    int64_t found = first;
    double most = tolerance * tolerance;
    for (int64_t at = first + 1; at < last; ++at) {
        const double x = xy[2 * at] - x0, y = xy[2 * at + 1] - y0;
        const double along = std::clamp((x * dx + y * dy) * per_square, 0.0, 1.0);
        const double square = (x - along * dx) * (x - along * dx) + (y - along * dy) * (y - along * dy);
        if (square > most) {
            most = square;
            found = at;
        }
    }
    return found;
}

// The positions of the points that Douglas and Peucker's method keeps. `starts` has the first of each line,
// and then the number of points.
auto corners(const Array<double, 2>& points, const Array<int64_t>& line_starts, double tolerance) {
    const std::span<const int64_t> starts = values(line_starts);
    require(points.shape(1) == 2, "a point has two coordinates");
    require(!starts.empty() && starts.front() == 0 &&
                starts.back() == static_cast<int64_t>(points.shape(0)) &&
                std::ranges::adjacent_find(starts, std::greater_equal{}) == starts.end(),
            "the lines must share out the points");
    std::vector<int64_t> kept, ahead;
    for (size_t line = 0; line + 1 < starts.size(); ++line) {
        kept.push_back(starts[line]);
        if (starts[line + 1] - 1 > starts[line]) ahead.push_back(starts[line + 1] - 1);
        while (!ahead.empty()) {
            if (const int64_t at = farthest(points.data(), kept.back(), ahead.back(), tolerance);
                at > kept.back()) {
                ahead.push_back(at);
            } else {
                kept.push_back(ahead.back());
                ahead.pop_back();
            }
        }
    }
    return to_numpy(std::move(kept));
}

const Submodule submodule("lines", [](nb::module_& module) {
    module.def("corners", corners, "points"_a, "starts"_a, "tolerance"_a);
});

}  // namespace
}  // namespace commutepool::lines
