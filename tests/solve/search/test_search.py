"""The search against brute force, and its promises."""

import time
from dataclasses import replace

import pytest

from commutepool.solve import search_and_prove
from commutepool.solve.budget import Budget
from commutepool.solve.search import search
from commutepool.solve.task import Task
from tests.support.brute_force import optimum
from tests.support.routes import assert_valid, town_problem
from tests.support.tiny import tiny_problem


@pytest.mark.parametrize("objective", ["fleet", "distance"])
def test_finds_the_optimum_of_tiny_cases(objective):
    for seed in range(50):
        problem = tiny_problem(seed, 3)
        routes = search(Task(problem, objective), Budget(iterations=4000, seed=seed)).routes
        assert_valid(problem, routes)
        vehicles, distance_m = optimum(problem, objective)
        assert problem.distance_m(routes) == distance_m, seed
        assert objective == "distance" or len(routes) == vehicles, seed


def test_plans_are_valid_under_awkward_rules():
    for seed in range(25):
        problem = tiny_problem(seed, 15)
        assert_valid(problem, search(Task(problem), Budget(iterations=1500, seed=seed)).routes)


def test_a_seed_gives_the_same_plan_on_any_number_of_workers():
    task, budget = Task(town_problem(30)), Budget(iterations=6000, seed=3)
    alone = search_and_prove.solve(task, budget)
    assert search_and_prove.solve(task, replace(budget, workers=3)) == alone


def test_every_reported_plan_is_better_and_the_last_is_returned():
    problem, reported = town_problem(30), []
    budget = Budget(iterations=6000, report=lambda *figures: reported.append(figures))
    routes = search(Task(problem), budget).routes
    assert len(reported) > 1
    assert reported == sorted(set(reported), reverse=True)
    assert reported[-1] == (len(routes), problem.distance_m(routes))


def test_is_no_worse_than_its_start():
    problem = town_problem(30)
    start = search(Task(problem), Budget(iterations=8000)).routes
    routes = search(Task(problem, start=start), Budget(iterations=1, seed=5)).routes
    assert (len(routes), problem.distance_m(routes)) <= (len(start), problem.distance_m(start))


def test_a_stop_ends_a_search_by_the_clock_with_a_valid_plan():
    problem, reported = town_problem(30), []

    def stop_at_third(*figures):
        reported.append(figures)
        if len(reported) == 3:
            budget.stop.set()

    budget = Budget(time.monotonic() + 100, workers=2, report=stop_at_third)
    assert_valid(problem, search(Task(problem), budget).routes)
    assert budget.stop.is_set()
