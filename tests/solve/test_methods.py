from dataclasses import replace

import pytest

from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.model.vehicle_type import VehicleType
from commutepool.solve.budget import Budget
from commutepool.solve.methods import solve_by, unsupported
from commutepool.solve.task import Task
from tests.support.tiny import tiny_case, tiny_problem

COMMUNITY = tiny_case(0)[0]
WALKERS = replace(COMMUNITY, commuters=tuple(replace(row, walk_m=200) for row in COMMUNITY.commuters))
VANS = (VehicleType("van", 4, cost_per_day=50),)
paper_methods = pytest.mark.parametrize("method", ["ctspav", "darp", "carpool"])


@paper_methods
@pytest.mark.parametrize(
    ("community", "rules", "objective", "remedy"),
    [
        (COMMUNITY, Rules(capacity=9), "fleet", "lower --capacity"),
        (COMMUNITY, Rules(vehicles=VANS), "fleet", "drop --vehicles"),
        (COMMUNITY, Rules(vehicles=VANS), "cost", "give --objective fleet or distance and drop --vehicles"),
        (COMMUNITY, Rules(walk=300), "fleet", "drop --walk"),
        (WALKERS, Rules(), "fleet", "empty the column walk"),
    ],
)
def test_a_paper_method_names_the_rule_that_it_lacks(method, community, rules, objective, remedy):
    reason = unsupported(community, rules, Settings(method=method, objective=objective))
    assert reason.startswith(f"--method {method} ")
    assert reason.endswith(f"Use --method search, or {remedy}.")
    assert unsupported(community, rules, Settings(objective=objective)) is None


@paper_methods
def test_rules_that_only_change_windows_and_legs_are_supported(method):
    assert unsupported(COMMUNITY, Rules(capacity=8, preset="shifts"), Settings(method=method)) is None


@paper_methods
def test_the_plan_keeps_the_problem_and_the_bounds_are_for_its_relaxation(method):
    loose, budget = tiny_problem(5, 5, extras=False), Budget(iterations=100)
    tight = replace(loose, capacity=1, relaxation=loose)
    found, shared = (solve_by(method, Task(problem, "distance"), budget) for problem in (tight, loose))
    unshared = solve_by(method, Task(replace(tight, relaxation=None), "distance"), budget)
    assert found.routes == unshared.routes
    assert found.distance_bound_m == shared.distance_bound_m < unshared.distance_bound_m
