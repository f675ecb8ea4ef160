#include "common/binding.hpp"
#include "common/require.hpp"
#include "nearest/point_tree.hpp"

namespace commutepool::nearest {
namespace {

using namespace nanobind::literals;

void make_tree(PointTree* self, const Array<float, 2>& points) {
    new (self) PointTree(values<float, 2>(points), static_cast<int>(points.shape(1)));
}

auto nearest_of(const PointTree& tree, const Array<float, 2>& queries, int count) {
    require(queries.shape(1) == static_cast<size_t>(tree.axes()), "queries must have the points' axes");
    std::vector<int> rows;
    {
        const nb::gil_scoped_release released;
        rows = tree.nearest(values<float, 2>(queries), count);
    }
    return to_numpy(std::move(rows));
}

void bind(nb::module_& module) {
    nb::class_<PointTree>(module, "PointTree")
        .def("__init__", make_tree, "points"_a)
        .def("order", [](const PointTree& tree) { return to_numpy(tree.order()); })
        .def("nearest", nearest_of, "queries"_a, "count"_a);
}

const Submodule submodule("nearest", bind);

}  // namespace
}  // namespace commutepool::nearest
