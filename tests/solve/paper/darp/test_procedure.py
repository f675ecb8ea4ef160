import json
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from commutepool.solve.budget import Budget
from commutepool.solve.paper.darp import column_generation, peak_bound, procedure, solve
from commutepool.solve.paper.darp import master as master_module
from commutepool.solve.paper.darp.master import Goal, Master
from commutepool.solve.paper.darp.network import commuter_network
from commutepool.solve.paper.darp.repair import repair
from commutepool.solve.search import search
from commutepool.solve.task import Task
from tests.solve.paper.darp.cases import with_plans, with_routes
from tests.support.brute_force import schedule
from tests.support.command import run_command
from tests.support.tiny import tiny_problem

SEEDS = range(40)


def assert_valid(problem, routes):
    """Each trip is served once, within its window, its ride limit, the seats and its group."""
    trips = problem.trips
    assert sorted(stop for route in routes for stop in route) == list(range(2 * len(trips)))
    for route in routes:
        assert schedule(problem, route, free=True) is not None
        aboard = set()
        for stop in route:
            aboard ^= {stop // 2}
            assert trips.seats[list(aboard)].sum() <= problem.capacity
            assert len({trips.pool[trip] >> 1 for trip in aboard}) <= 1


def rank(task, routes):
    return task.rank(len(routes), task.problem.distance_m(routes))


@pytest.mark.parametrize("objective", ["fleet", "distance"])
@pytest.mark.parametrize("cold_start", [False, True])
def test_plans_are_valid_and_no_bound_exceeds_the_optimum(objective, cold_start):
    optimal = tight = 0
    for seed in SEEDS:
        problem, plans = with_plans(seed)
        task = Task(problem, objective, cold_start=cold_start)
        solution = solve(task, Budget(iterations=200))
        assert_valid(problem, solution.routes)
        most = len(solution.routes) if objective == "fleet" else math.inf
        shortest_m = min(distance_m for vehicles, distance_m in plans.items() if vehicles <= most)
        assert (solution.distance_bound_m or 0) <= shortest_m, seed
        if objective == "fleet":
            assert solution.vehicles_bound <= min(plans), seed
        fewest = objective == "distance" or len(solution.routes) == min(plans)
        optimal += fewest and problem.distance_m(solution.routes) == shortest_m
        tight += solution.distance_bound_m == shortest_m
    # A bound of zero would be valid too. The LP of so few trips is mostly whole.
    assert optimal >= 0.8 * len(SEEDS)
    assert tight >= 0.6 * len(SEEDS)


def test_a_bound_from_an_unfinished_lp_does_not_exceed_the_optimum(monkeypatch):
    monkeypatch.setattr(procedure, "LEAST_LABELS", 0)
    unfinished = 0
    for seed in SEEDS:
        problem, plans = with_plans(seed)
        solution = solve(Task(problem, "distance", cold_start=True), Budget(iterations=1 + seed % 8))
        bound_m = solution.distance_bound_m or 0
        assert bound_m <= min(plans.values()), seed
        unfinished += 0 < bound_m < 0.99 * solution.statistics["lp_value"]
    assert unfinished >= 10


def test_the_lp_still_has_a_solution_after_columns_were_dropped_in_the_box(monkeypatch):
    """In the box a trip may be left out, so nothing keeps the columns of a whole plan."""
    monkeypatch.setattr(master_module, "COLUMNS_PER_TRIP", 0)
    for seed in range(6):
        solution = solve(Task(tiny_problem(seed, commuters=10)), Budget(iterations=200))
        assert solution.statistics["distance_lp_value"] >= solution.distance_bound_m - 1, seed


def test_no_bound_from_the_peak_exceeds_the_fleet(monkeypatch):
    monkeypatch.setattr(peak_bound, "FIRST_TRIPS", 2)
    monkeypatch.setattr(peak_bound, "GROWTH", 1.5)
    tight = 0
    for seed in SEEDS:
        problem, plans = with_plans(seed)
        bound = max(peak_bound.peak_bounds(problem, Counter(), Budget(), lambda: False), default=1)
        assert bound <= min(plans), seed
        tight += bound == min(plans) > 1
    assert tight >= 10


@pytest.mark.parametrize("seed", range(6))
def test_it_is_never_worse_than_the_search(seed):
    task = Task(tiny_problem(seed, commuters=10), ["fleet", "distance"][seed % 2])
    budget = Budget(iterations=500, seed=seed)
    routes = solve(task, budget).routes
    assert_valid(task.problem, routes)
    assert rank(task, routes) <= rank(task, search(task, budget).routes)
    for cold_start in (False, True):
        resumed = solve(replace(task, start=routes, cold_start=cold_start), Budget().within(0))
        assert rank(task, resumed.routes) <= rank(task, routes)


def test_a_cold_start_begins_with_the_papers_routes_and_repeats(monkeypatch):
    monkeypatch.delattr(procedure, "search")
    problem, reports = tiny_problem(1, commuters=8, extras=False), []
    task = Task(problem, cold_start=True)
    solution = solve(task, Budget(iterations=500, report=lambda *plan: reports.append(plan)))
    seeds = procedure.paper_seeds(problem)
    assert_valid(problem, seeds)
    assert reports[0] == (len(seeds), problem.distance_m(seeds)) > reports[-1]
    assert solution.statistics["search_s"] == 0
    assert solve(task, Budget(iterations=500)).routes == solution.routes


@pytest.mark.parametrize("cold_start", [False, True])
def test_with_no_time_it_returns_a_plan_and_no_bound(cold_start):
    problem = tiny_problem(0, commuters=10)
    solution = solve(Task(problem, cold_start=cold_start), Budget().within(0))
    assert_valid(problem, solution.routes)
    assert (solution.vehicles_bound, solution.distance_bound_m) == (None, None)


@pytest.mark.parametrize("last_call", [1, 2, 5, 9])
def test_ctrl_c_ends_the_pricing_and_keeps_a_plan(monkeypatch, last_call):
    problem, budget, calls = tiny_problem(1, commuters=10), Budget(iterations=10**6), []
    bound = column_generation.lagrangian_bound

    def interrupt(*arguments):
        calls.append(arguments)
        if len(calls) == last_call:
            budget.stop.set()
        return bound(*arguments)

    monkeypatch.setattr(column_generation, "lagrangian_bound", interrupt)
    assert_valid(problem, solve(Task(problem, "distance", cold_start=True), budget).routes)
    assert last_call <= len(calls) <= last_call + 2


def test_pricing_beyond_the_label_cap_gives_a_plan_and_no_distance_bound(monkeypatch):
    monkeypatch.setattr(column_generation, "MAX_LABELS", 5)
    problem = tiny_problem(0, commuters=10)
    solution = solve(Task(problem), Budget(iterations=200))
    assert_valid(problem, solution.routes)
    assert solution.distance_bound_m is None


def test_no_bounds_are_given_when_none_are_wanted():
    solution = solve(Task(tiny_problem(0), bounds=False), Budget(iterations=200))
    assert (solution.vehicles_bound, solution.distance_bound_m) == (None, None)


def test_repair_serves_each_trip_of_a_cover_once():
    for seed in SEEDS:
        (problem, routes), rng = with_routes(seed), np.random.default_rng(seed)
        holders = ([route for route in routes if 2 * trip in route] for trip in range(len(problem.trips)))
        cover = [choices[rng.integers(len(choices))] for choices in holders]
        cover[0] = cover[0] * 2
        assert_valid(problem, repair(commuter_network(problem), cover, len(cover), Budget(iterations=0)))


def test_interior_duals_are_optimal_and_not_a_corner():
    """With one route for every trip, any duals that sum to 1 are optimal, and a corner has one that is 1."""
    network = commuter_network(tiny_problem(0, extras=False))
    master = Master(network, Goal(True, 6))
    master.add([range(12)])
    duals = master.interior_duals(master.solve(Budget()), np.random.default_rng(0), Budget())
    assert duals.sum() == pytest.approx(1)
    assert duals.min() >= 0
    assert duals.max() < 0.7


def test_plan_json_has_the_figures_of_the_papers_tables(tmp_path):
    assert run_command("generate", "--commuters", 12, "--seed", 1, "--out", tmp_path) == 0
    files = (tmp_path / "commuters.csv", "--sites", tmp_path / "sites.csv", "--out", tmp_path / "out")
    flags = (
        "--method",
        "darp",
        "--cold-start",
        "--neighborhood-size",
        6,
        "--iterations",
        200,
        "--workers",
        1,
    )
    assert run_command("plan", *files, *flags) == 0
    assert run_command("check", tmp_path / "out") == 0
    neighborhoods = json.loads((tmp_path / "out" / "plan.json").read_text())["neighborhoods"]
    assert len(neighborhoods) == 2
    for neighborhood in neighborhoods:
        figures = neighborhood["statistics"]
        assert min(figures[name] for name in ("edges", "columns", "iterations", "lp_value")) > 0
        assert figures["gap"] == pytest.approx(1 - figures["bound"] / neighborhood["vehicles"])


def test_each_phase_is_timed():
    figures = solve(Task(tiny_problem(1, commuters=8)), Budget(iterations=200)).statistics
    assert all(
        figures[f"{phase}_s"] >= 0 for phase in ("search", "graph", "peak", "master", "pricing", "mip")
    )
    assert figures["master_s"] > 0
