import math
from itertools import pairwise

import numpy as np
import pytest

from commutepool import _core
from commutepool._core import ctspav as compiled
from commutepool.solve.budget import Budget
from commutepool.solve.paper.ctspav.graph import Graph
from commutepool.solve.paper.ctspav.pricing import price_mini_routes
from tests.support.mini_routes import all_mini_routes
from tests.support.tiny import tiny_problem


def random_costs(graph, seed):
    """Costs with no triangle inequality, on the edges that the filters leave."""
    rng = np.random.default_rng(seed)
    costs = graph.distance_m + rng.uniform(-6000, 2000, graph.distance_m.shape)
    costs[graph.depot], costs[:, graph.depot] = rng.uniform(-2000, 2000, (2, graph.depot + 1))
    return costs


def cost_of(graph, costs, stops):
    return sum(costs[edge] for edge in pairwise([graph.depot, *stops, graph.depot]))


def price(graph, costs, **changes):
    given = {"instance": graph.instance, "least": graph.least, "costs": costs, "sources": range(graph.trips)}
    given |= {"below": math.inf, "width": 10**6, "stop": _core.StopFlag(), "seconds": math.inf}
    return compiled.price(**given | changes)


@pytest.mark.parametrize("seed", range(40))
def test_each_pickup_gets_the_least_reduced_cost_of_brute_force(seed):
    graph = Graph(tiny_problem(seed, 5))
    costs, feasible = random_costs(graph, seed), all_mini_routes(graph.problem)
    assert all(math.isfinite(cost_of(graph, costs, stops)) for stops in feasible)
    for below in (math.inf, 0):
        roomy, cramped = (price(graph, costs, below=below, width=width) for width in (10**6, 1))
        for trip in range(graph.trips):
            least = min(cost_of(graph, costs, stops) for stops in feasible if stops[0] == 2 * trip)
            assert roomy[trip].exact
            assert roomy[trip].least == pytest.approx(min(least, below))
            if least < below:
                assert cost_of(graph, costs, roomy[trip].routes[0]) == pytest.approx(least)
            assert all(stops in feasible for stops in roomy[trip].routes + cramped[trip].routes)
            assert cramped[trip].least <= least + 1e-6
            assert not cramped[trip].exact or cramped[trip].least == pytest.approx(min(least, below))


def test_pricing_that_runs_out_of_room_or_time_says_so():
    graph = Graph(tiny_problem(5, 12, extras=False))
    costs, stopped = random_costs(graph, 0), Budget()
    stopped.stop.set()
    exact = price_mini_routes(graph, costs, 10**6, Budget())
    assert exact.exact
    for width, budget in (1, Budget()), (10**6, stopped), (10**6, Budget(deadline=0)):
        cut_short = price_mini_routes(graph, costs, width, budget)
        assert not cut_short.exact
        assert cut_short.least_m < exact.least_m


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"costs": np.zeros((4, 4))}, "a row for each stop"),
        ({"costs": np.zeros((5, 6))}, "a row for each stop"),
        ({"costs": np.full((5, 5), math.nan)}, "must be numbers"),
        ({"costs": np.full((5, 5), -math.inf)}, "must be numbers"),
        ({"below": math.nan}, "must be a cost"),
        ({"sources": [2]}, "no such trip"),
        ({"sources": [-1]}, "no such trip"),
        ({"width": 0}, "room for a label"),
        ({"least": _core.Legs.dense(*np.zeros((2, 1, 1), dtype=np.int32))}, "places"),
    ],
)
def test_invalid_input_is_refused(changes, cause):
    graph = Graph(tiny_problem(0, 1, extras=False))
    with pytest.raises(ValueError, match=cause):
        price(graph, **{"costs": np.zeros((5, 5))} | changes)
