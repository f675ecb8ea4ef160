import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from commutepool.solve.closure import closure


@pytest.mark.parametrize("via_cost", [0, 30])
def test_it_is_the_shortest_path_with_a_cost_for_each_place_passed(via_cost):
    matrix = np.random.default_rng(0).integers(1, 500, (12, 12), dtype=np.int32)
    np.fill_diagonal(matrix, 0)
    expected = np.maximum(shortest_path(matrix + via_cost) - via_cost, 0)
    assert (expected < matrix).any()
    assert (closure(matrix, via_cost) == expected).all()
