"""Plans made of parts of other plans, and the guards of the compiled search."""

from dataclasses import replace
from itertools import permutations

import pytest

from commutepool._core.search import Partners, cross, join
from commutepool.solve.budget import Budget
from commutepool.solve.search.annealer import Annealer, Annealing
from commutepool.solve.search.portfolio import SHORTEN
from tests.support.brute_force import schedule
from tests.support.routes import assert_valid, served, town_problem
from tests.support.tiny import tiny_problem


@pytest.mark.parametrize("by_fleet", [True, False])
def test_a_cross_is_valid_and_no_worse_than_either_parent(by_fleet):
    better = 0
    for seed in range(30):
        problem = tiny_problem(seed, 12)
        annealer = Annealer(problem)
        first = annealer.complete([], 0)
        parents = [
            annealer.run(Annealing(SHORTEN, first, len(first) + own, 15, own), Budget()).best
            for own in (0, 1)
        ]
        child = cross(annealer.instance, *parents, by_fleet)
        assert_valid(problem, child)
        ranks = [(by_fleet * len(routes), problem.distance_m(routes)) for routes in (child, *parents)]
        assert ranks[0] <= min(ranks[1:])
        better += ranks[0] < min(ranks[1:])
    assert better > 0


def test_a_join_is_the_shortest_matching():
    problem = town_problem(5)
    heads, tails = (
        [[2 * trip, 2 * trip + 1] for trip in range(10) if problem.trips.outbound[trip] == outbound]
        for outbound in (False, True)
    )
    matchings = [
        [head + tail for head, tail in zip(heads, order, strict=True)] for order in permutations(tails)
    ]
    valid = [routes for routes in matchings if all(schedule(problem, route) for route in routes)]
    joined = join(Annealer(problem).instance, heads, tails)
    assert_valid(problem, joined)
    assert problem.distance_m(joined) == min(map(problem.distance_m, valid))


def test_complete_repairs_any_list_of_stops():
    problem = town_problem(10)
    garbled = [[1, 0, 0, 3, 2], [], list(range(40)), [4, 6, 8, 10, 12, 14, 16, 18, 20, 5]]
    assert_valid(problem, Annealer(problem).complete(garbled, 0))


def test_some_trips_can_be_planned_apart():
    annealer = Annealer(town_problem(10))
    assert served(annealer.complete([[0, 1]], 0, [4, 5])) == [0, 4, 5]


def run(annealer, **changes):
    return annealer.run(replace(Annealing(SHORTEN, [[0, 1]], 1, 10, 0), **changes), Budget())


@pytest.mark.parametrize(
    "call",
    [
        lambda annealer: Partners(annealer.instance, 0),
        lambda annealer: annealer.complete([[-1]], 0),
        lambda annealer: annealer.complete([], 0, [20]),
        lambda annealer: run(annealer, routes=[[40, 41]]),
        lambda annealer: run(annealer, vehicles=0),
        lambda annealer: run(annealer, seeds=[99]),
        lambda annealer: run(annealer, twins=[1, 0]),
        lambda annealer: run(annealer, twins=[1] * 20),
        lambda annealer: run(annealer, style=replace(SHORTEN, temperatures=(float("nan"), 1))),
        lambda annealer: run(annealer, style=replace(SHORTEN, lateness_prices=(9, 1, 1))),
        lambda annealer: cross(annealer.instance, [[0, 1]], [[2, 3]], True),
        lambda annealer: join(annealer.instance, [[0, 1]], [[99]]),
    ],
)
def test_invalid_work_raises(call):
    annealer = Annealer(town_problem(10))
    assert run(annealer).best == [[0, 1]]
    with pytest.raises(ValueError, match=r"must|no such|needs"):
        call(annealer)
