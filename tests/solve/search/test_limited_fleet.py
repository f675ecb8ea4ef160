"""--max-vehicles: as many commuters as the fleet can serve, each both ways or not at all."""

from itertools import combinations

import numpy as np
import pytest

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.solve.budget import Budget
from commutepool.solve.search import search
from commutepool.solve.task import Task
from tests.support.brute_force import all_routes
from tests.support.routes import assert_valid, served
from tests.support.tiny import tiny_problem


def most_commuters_in_one_vehicle(problem):
    commuter = problem.trips.commuter
    possible = {frozenset(served([route])) for route in all_routes(problem)}
    everyone = set(commuter.tolist())
    return max(
        (
            size
            for size in range(1, len(everyone) + 1)
            for chosen in combinations(everyone, size)
            if frozenset(np.flatnonzero(np.isin(commuter, chosen)).tolist()) in possible
        ),
        default=0,
    )


def test_one_vehicle_serves_as_many_as_brute_force_can():
    limited = 0
    for seed in range(30):
        problem = tiny_problem(seed, 3)
        solution = search(Task(problem, max_vehicles=1), Budget(iterations=2000, seed=seed))
        assert len(solution.routes) <= 1
        assert_valid(problem, solution.routes, set(range(len(problem.trips))) - set(solution.unserved))
        riding = set(problem.trips.commuter[served(solution.routes)])
        assert riding.isdisjoint(problem.trips.commuter[list(solution.unserved)])
        assert len(riding) == most_commuters_in_one_vehicle(problem), seed
        limited += bool(solution.unserved)
    assert limited > 10


@pytest.mark.parametrize("objective", ["fleet", "distance"])
def test_a_plan_lists_whom_it_leaves_out(objective):
    plan = cp.plan(generate_community(40, 1), max_vehicles=2, objective=objective, iterations=4000)
    assert plan.summary.vehicles == 2
    assert 10 < plan.summary.commuters < 40
    assert len(plan.unserved) == 2 * (40 - plan.summary.commuters)
    assert plan.summary.vehicles_bound is None


def test_a_fleet_that_is_large_enough_serves_everyone():
    community = generate_community(40, 1)
    smallest = cp.plan(community, iterations=6000, bounds=False).summary.vehicles
    plan = cp.plan(community, max_vehicles=smallest + 1, objective="distance", iterations=6000, bounds=False)
    assert plan.unserved == ()
    assert plan.summary.vehicles <= smallest + 1
