from itertools import pairwise

import numpy as np
import pytest

from commutepool.solve.closure import closure
from commutepool.solve.paper.graph import filter_edges, stops_of
from tests.support.brute_force import all_routes
from tests.support.tiny import tiny_problem


def feasible_edges(problem):
    return filter_edges(stops_of(problem))


def used_edges(problem):
    used = np.zeros((2 * len(problem.trips),) * 2, dtype=bool)
    for route in all_routes(problem, free=True):
        for edge in pairwise(route):
            used[edge] = True
    return used


@pytest.mark.parametrize("seed", range(60))
def test_no_edge_of_a_valid_route_is_removed(seed):
    problem = tiny_problem(seed, commuters=2 + (seed % 4 == 0))
    assert not (used_edges(problem) & ~feasible_edges(problem)).any()


def test_every_edge_left_is_used_where_times_are_metric():
    """Filter (e) tries every route of two trips, and under the triangle inequality a third never helps."""
    problems = [tiny_problem(seed, commuters=2) for seed in range(60)]
    metric = [p for p in problems if (closure(p.matrix.time_s, p.stop_time_s) == p.matrix.time_s).all()]
    assert len(metric) > 10
    for problem in metric:
        assert (used_edges(problem) == feasible_edges(problem)).all()
