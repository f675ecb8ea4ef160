import numpy as np
import pytest

from commutepool.prepare.point_tree import PointTree


@pytest.mark.parametrize(
    ("size", "axes", "values", "count"),
    [(1, 2, 5, 3), (33, 1, 1000, 33), (700, 6, 1000, 90), (700, 3, 3, 40), (500, 2, 1, 7), (900, 2, 1000, 1)],
)
def test_the_nearest_are_those_of_brute_force_even_with_ties(size, axes, values, count):
    rng = np.random.default_rng(size)
    points, queries = (rng.integers(values, size=(rows, axes)).astype(float) for rows in (size, 200))
    found = PointTree(points).nearest(queries, count)
    squares = ((queries[:, None] - points) ** 2).sum(axis=2)
    assert np.array_equal(np.take_along_axis(squares, found, 1), np.sort(squares)[:, :count])
    assert np.diff(np.sort(found)).all()


def test_cells_part_the_points_by_position():
    places = np.random.default_rng(0).permutation(403)
    cells = PointTree(places[:, None].astype(float)).cells(110)
    assert [sorted(places[cell]) for cell in cells] == [
        list(range(*ends)) for ends in ((0, 100), (100, 201), (201, 302), (302, 403))
    ]
