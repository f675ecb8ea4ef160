import math

import numpy as np
import pytest

from commutepool._core import StopFlag
from commutepool._core import darp as compiled
from commutepool.solve.paper.darp.network import commuter_network
from tests.solve.paper.darp.cases import small_problem, with_routes
from tests.support.brute_force import schedule
from tests.support.tiny import tiny_problem


def price(network, duals, **changes):
    arguments = {
        "distance_weight": 1,
        "threshold": math.inf,
        "edges": network.edges,
        "once": np.ones(network.trips, dtype=bool),
        "metric": False,
        "width": 0,
        "max_labels": 10**6,
        "stop": StopFlag(),
        "seconds": math.inf,
    }
    return network.core.price(duals, **arguments | changes)


def value(problem, route, duals, distance_weight):
    return distance_weight * problem.distance_m([route]) - sum(duals[stop // 2] for stop in route if stop % 2)


@pytest.mark.parametrize("seed", range(60))
def test_the_least_reduced_cost_is_that_of_brute_force(seed):
    problem, routes = with_routes(seed)
    network = commuter_network(problem)
    rng = np.random.default_rng(seed)
    for weight, scale in [(0, 1), (1, 8000), (1, 30_000)]:
        duals = scale * rng.random(network.trips) * (rng.random(network.trips) < 0.8)
        least = min(value(problem, route, duals, weight) for route in routes)
        exact = price(network, duals, distance_weight=weight)
        assert exact.exact
        assert exact.least == pytest.approx(least)
        assert value(problem, exact.routes[0], duals, weight) == pytest.approx(least)
        assert all(route in routes for route in exact.routes)

        # The shortcuts of the triangle inequality skip only routes that are not negative.
        metric = network.metric_time and (weight == 0 or network.metric_distance)
        short = price(network, duals, distance_weight=weight, metric=metric)
        assert min(short.least, 0) == pytest.approx(min(least, 0))

        relaxed = price(network, duals, distance_weight=weight, metric=metric, once=network.instant)
        assert min(relaxed.least, 0) <= min(least, 0) + 1e-6
        if relaxed.least < least - 1e-6:
            assert len(set(relaxed.routes[0])) < len(relaxed.routes[0])

        beam = price(network, duals, distance_weight=weight, width=1)
        assert not beam.exact
        assert all(route in routes for route in beam.routes)


def test_the_cases_include_times_with_and_without_the_triangle_inequality():
    metric = sum(commuter_network(small_problem(seed)).metric_time for seed in range(60))
    assert 10 <= metric <= 50


def test_schedules_are_those_of_brute_force():
    rng, valid = np.random.default_rng(0), 0
    for seed in range(60):
        problem = tiny_problem(seed, extras=False)
        network = commuter_network(problem)
        for _ in range(20):
            order = rng.permutation(np.repeat(rng.choice(network.trips, 2, replace=False), 2)).tolist()
            route = [2 * trip + (trip in order[:at]) for at, trip in enumerate(order)]
            fits = problem.capacity > 1 or order[0] == order[1]
            expected = schedule(problem, route, free=True) if fits else None
            assert network.core.schedule(route) == expected
            valid += expected is not None
    assert valid > 100


def test_pricing_that_is_cut_short_proves_nothing():
    network, stopped = commuter_network(tiny_problem(0, commuters=12)), StopFlag()
    stopped.set()
    duals = np.full(network.trips, 20_000.0)
    assert price(network, duals).labels > 100
    for change in ({"max_labels": 10}, {"stop": stopped}, {"seconds": 0}):
        priced = price(network, duals, **change)
        assert (priced.exact, priced.finished) == (False, False)
        assert priced.labels <= 10 + network.trips + 1  # One label may still be extended to each trip.


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("earliest", np.zeros(3)),
        ("latest", np.full(4, np.nan)),
        ("step", -np.ones((4, 4))),
        ("least_step", np.ones((4, 3))),
        ("distance", np.full((4, 4), np.inf)),
        ("longest_ride", np.ones(1)),
        ("seats", np.array([5, 0], dtype=np.int32)),
        ("seats", np.zeros(0, dtype=np.int32)),
        ("group", np.zeros(7, dtype=np.int32)),
        ("capacity", -1),
    ],
)
def test_a_network_refuses_invalid_arrays(name, wrong):
    valid = {
        **dict.fromkeys(["earliest", "latest"], np.zeros(4)),
        **dict.fromkeys(["step", "least_step", "distance"], np.zeros((4, 4))),
        **dict.fromkeys(["seats", "group"], np.zeros(2, dtype=np.int32)),
        "longest_ride": np.ones(2),
        "capacity": 4,
    }
    assert compiled.Network(**valid).schedule([0, 1]) == [0, 0]
    with pytest.raises(ValueError, match=r"size|range|must|missing"):
        compiled.Network(**valid | {name: wrong})


def test_pricing_refuses_invalid_arguments():
    network = commuter_network(tiny_problem(0))
    duals = np.ones(network.trips)
    for wrong in (duals[1:], duals * np.nan):
        with pytest.raises(ValueError, match=r"size|range"):
            price(network, wrong)
    for change in (
        {"edges": network.edges[1:]},
        {"once": network.instant[1:]},
        {"distance_weight": -1},
        {"max_labels": 10**12},
    ):
        with pytest.raises(ValueError, match=r"size|weight|labels"):
            price(network, duals, **change)


@pytest.mark.parametrize("route", [[0], [1, 0], [-2, -1], [998, 999], [0, 1, 0, 1]])
def test_a_malformed_route_is_refused(route):
    core = commuter_network(tiny_problem(0)).core
    with pytest.raises(ValueError, match=r"stop|trip"):
        core.schedule(route)
    with pytest.raises(ValueError, match=r"stop|trip"):
        core.search([route], 0.1, 10, 0, StopFlag(), math.inf)


def test_the_route_search_needs_an_end():
    with pytest.raises(ValueError, match="iterations or a time limit"):
        commuter_network(tiny_problem(0)).core.search([[]], 0.1, None, 0, StopFlag(), math.inf)
