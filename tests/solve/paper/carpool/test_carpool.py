import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from commutepool import _core
from commutepool._core import carpool as compiled
from commutepool.solve.budget import Budget
from commutepool.solve.closure import closure
from commutepool.solve.compiled import compile_problem
from commutepool.solve.paper.carpool import minimize, solve
from commutepool.solve.paper.carpool.carpools import Carpools
from commutepool.solve.task import Solution, Task
from tests.support.brute_force import schedule
from tests.support.mini_routes import all_mini_routes, path_m
from tests.support.tiny import tiny_problem


def all_paths(problem):
    return [stops for stops in all_mini_routes(problem) if stops[-1] == stops[0] + 1]


def brute_force(problem, objective):
    """The unserved trips, cars and meters of the best plan, from every car's day."""
    trips, shortest = problem.trips, {}
    for path in sorted(all_paths(problem), key=lambda path: -path_m(problem, path)):
        shortest[path[0] // 2, frozenset(stop // 2 for stop in path)] = path
    cars = [
        (there | back, path_m(problem, first + second))
        for (one, there), first in shortest.items()
        for (other, back), second in shortest.items()
        if trips.commuter[one] == trips.commuter[other] and one < other and schedule(problem, first + second)
    ]

    @cache
    def best(left):
        if not left:
            return 0, 0, 0
        unserved, count, meters = best(left - {min(left)})
        plans = [(unserved + 1, count, meters)]
        for served, car_m in cars:
            if min(left) in served and served <= left:
                unserved, count, meters = best(left - served)
                plans.append((unserved, count + 1, meters + car_m))
        return min(plans, key=lambda plan: (plan[0], Task(problem, objective).rank(*plan[1:])))

    return best(frozenset(range(len(trips))))


def score(problem, solution):
    """The measures of a solution, which is checked on the way."""
    paths = all_paths(problem)
    for route in solution.routes:
        cut = route.index(route[0] + 1) + 1
        assert route[:cut] in paths
        assert route[cut:] in paths
        assert problem.trips.commuter[route[0] // 2] == problem.trips.commuter[route[cut] // 2]
        assert schedule(problem, route)
    served = [stop // 2 for route in solution.routes for stop in route if stop % 2]
    assert sorted([*served, *solution.unserved]) == list(range(len(problem.trips)))
    return len(solution.unserved), len(solution.routes), problem.distance_m(solution.routes, depot_legs=False)


@pytest.mark.parametrize("objective", ["fleet", "distance"])
@pytest.mark.parametrize("seed", range(25))
def test_the_plan_is_that_of_brute_force_and_is_proved(seed, objective):
    problem = tiny_problem(seed, 5)
    solution = solve(Task(problem, objective), Budget(iterations=20))
    unserved, cars, meters = score(problem, solution)
    expected = brute_force(problem, objective)
    assert (unserved, meters) == (expected[0], expected[2])
    assert (solution.distance_bound_m or 0) == meters
    if objective == "fleet":
        assert cars == expected[1] == (solution.vehicles_bound or 0)


def test_bounds_hold_when_pricing_is_cut_short(monkeypatch):
    monkeypatch.setattr(minimize, "_STEPS", [4])
    monkeypatch.setattr(minimize, "_TRIES", [(0, 4)])
    monkeypatch.setattr(Carpools, "_search", lambda *_: None)
    loose = 0
    for seed in range(15):
        problem = tiny_problem(seed, 5, extras=False)
        solution = solve(Task(problem), Budget())
        _, cars, meters = brute_force(problem, "fleet")
        assert (solution.vehicles_bound or 0) <= cars
        assert (solution.distance_bound_m or 0) <= meters
        loose += solution.vehicles_bound is not None and 0 < (solution.distance_bound_m or 0) < meters
    assert loose >= 3


@pytest.mark.parametrize("seed", range(25))
def test_pricing_lists_the_cheapest_order_of_every_party(seed):
    problem = tiny_problem(seed, 5)
    trips, matrix = range(len(problem.trips)), problem.matrix
    prizes = np.random.default_rng(seed).uniform(-2000, 9000, len(trips))
    expected = {}
    for path in all_paths(problem):
        cost = path_m(problem, path) - sum(prizes[stop // 2] for stop in path[1 : len(path) // 2])
        party = path[0], frozenset(path)
        if cost < expected.get(party, 6000):
            expected[party] = cost
    least = _core.Legs.dense(closure(matrix.time_s), closure(matrix.distance_m))
    priced = compiled.price(
        compile_problem(problem),
        least,
        prizes,
        1,
        trips,
        [6000] * len(trips),
        99,
        10**6,
        _core.StopFlag(),
        math.inf,
    )
    paths = [path for each in priced for path in each.paths]
    assert {(r.stops[0], frozenset(r.stops)): r.reduced_cost for r in paths} == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(15))
def test_removing_cars_alone_keeps_every_rule_and_reaches_the_fewest_cars(seed):
    problem = tiny_problem(seed, 5)
    carpools = Carpools(Task(problem))
    carpools.remove_cars(0, 100, Budget())
    left_out = dict.fromkeys(carpools.lifts.tolist(), "")
    assert score(problem, Solution(carpools.routes, unserved=left_out)) == carpools.score
    assert left_out or carpools.score.cars == brute_force(problem, "fleet")[1]


def test_a_stopped_run_keeps_its_start_and_claims_no_bound():
    task = Task(tiny_problem(5, 8, extras=False))
    best = solve(task, Budget(iterations=200))
    stopped = Budget()
    stopped.stop.set()
    assert len(best.routes) < len(solve(task, stopped).routes) == 8
    kept = solve(replace(task, start=best.routes), stopped)
    assert (kept.routes, kept.vehicles_bound, kept.distance_bound_m) == (best.routes, None, None)


def test_a_seed_repeats_its_plan_and_no_bounds_hides_them():
    task = Task(tiny_problem(5, 8))
    first, second = (solve(replace(task, bounds=bounds), Budget(iterations=300)) for bounds in (True, False))
    assert first.routes == second.routes
    assert first.vehicles_bound
    assert (second.vehicles_bound, second.distance_bound_m) == (None, None)


@pytest.mark.parametrize(
    ("other_trip", "start"),
    [
        ([1], []),
        ([1, 7], []),
        ([0, 1], []),
        ([1, 0], []),
        ([1, 0], [[0]]),
        ([1, 0], [[8, 9]]),
        ([1, 0], [[0, 3]]),
    ],
)
@pytest.mark.parametrize("search", [compiled.anneal, compiled.remove_cars])
def test_the_searches_refuse_an_invalid_start(search, other_trip, start):
    instance = compile_problem(tiny_problem(0, 1, extras=False))
    with pytest.raises(ValueError, match=r"mini route|trip|driver"):
        search(instance, other_trip, start, True, 1, 0, _core.StopFlag(), 1)


@pytest.mark.parametrize(("prizes", "driver"), [([0], 0), ([0, math.nan], 0), ([0, 0], 2)])
def test_pricing_refuses_invalid_input(prizes, driver):
    problem = tiny_problem(0, 1, extras=False)
    legs = _core.Legs.dense(problem.matrix.time_s, problem.matrix.distance_m)
    with pytest.raises(ValueError, match="trip"):
        compiled.price(compile_problem(problem), legs, prizes, 1, [driver], [0], 1, 1, _core.StopFlag(), 1)
