"""The search in pieces."""

from dataclasses import replace

import numpy as np
import pytest

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.solve.budget import Budget
from commutepool.solve.runtime.jobs import Threads
from commutepool.solve.search import city
from commutepool.solve.search.annealer import PARTNERS, Annealer
from commutepool.solve.search.city import rounds
from commutepool.solve.search.city.sectors import bearings, sectors_of
from commutepool.solve.search.city.split import cut_in_time, join_in_time
from commutepool.solve.task import Task
from tests.support.brute_force import optimum
from tests.support.routes import assert_valid, served, town_problem
from tests.support.tiny import tiny_problem


def solve(problem, iterations=6000, workers=1, **options):
    return city.solve(
        Task(problem, bounds=False, **options), Budget(iterations=iterations, workers=workers), Threads()
    )


def test_a_day_is_cut_between_the_peaks_and_joined_again():
    problem = town_problem(200)
    annealer = Annealer(problem)
    routes = annealer.complete([], 0)
    halves = cut_in_time(problem, routes)
    assert problem.trips.outbound[served(halves[0])].mean() < 0.2
    assert problem.trips.outbound[served(halves[1])].mean() > 0.8
    joined = join_in_time(annealer, halves, 0)
    assert_valid(problem, joined)
    assert (len(joined), problem.distance_m(joined)) <= (len(routes), problem.distance_m(routes))


def test_sectors_are_equal_and_hold_most_of_their_trips_partners():
    annealer = Annealer(town_problem(200))
    sectors = sectors_of(bearings(annealer), 3)
    assert sorted(np.concatenate(sectors)) == list(range(400))
    assert max(map(len, sectors)) - min(map(len, sectors)) <= 1
    best = annealer.partners.rows(np.arange(400, dtype=np.int32), 1 + PARTNERS).reshape(400, -1)[:, 1]
    kept = sum(np.isin(best[sector], sector).sum() for sector in sectors)
    assert kept > 0.8 * (best >= 0).sum()  # By chance it would be a third.


@pytest.mark.parametrize(("one_way", "pieces"), [(False, 2), (True, 2), (False, 5)])
def test_sheds_vehicles_in_halves_and_sectors(one_way, pieces, monkeypatch):
    monkeypatch.setattr(city, "can_level", lambda _: False)
    monkeypatch.setattr(rounds, "LEAST_VEHICLES_IN_SECTOR", 5)
    monkeypatch.setattr(rounds, "PIECES_WHEN_COUNTED", pieces)
    problem = town_problem(200, one_way=one_way)
    first = Annealer(problem).complete([], 0)
    assert len(cut_in_time(problem, first)) == 2 - one_way
    routes = solve(problem).routes
    assert_valid(problem, routes)
    assert len(routes) < 0.95 * len(first)
    assert solve(problem, workers=3).routes == routes


def test_the_distance_objective_spends_vehicles_on_a_shorter_plan():
    problem = town_problem(200)
    fewest, shortest = (
        solve(problem, 15_000, objective=objective).routes for objective in ("fleet", "distance")
    )
    assert_valid(problem, shortest)
    assert len(fewest) < len(shortest)
    assert problem.distance_m(shortest) < problem.distance_m(fewest)


def test_awkward_cases_get_valid_plans_and_bounds():
    for seed in range(20):
        problem = tiny_problem(seed, 3)
        solution = city.solve(Task(problem), Budget(iterations=300, seed=seed), Threads())
        assert_valid(problem, solution.routes)
        assert 1 <= solution.vehicles_bound <= optimum(problem, "fleet")[0]


def test_a_limited_fleet_leaves_whole_commuters_out():
    problem = town_problem(200)
    solution = solve(problem, max_vehicles=6)
    assert len(solution.routes) == 6
    assert_valid(problem, solution.routes, set(range(400)) - set(solution.unserved))
    commuter = problem.trips.commuter
    assert set(commuter[served(solution.routes)]).isdisjoint(commuter[list(solution.unserved)])


def test_a_stopped_run_returns_its_start():
    problem, budget = town_problem(200), Budget(iterations=10**9)
    start = solve(problem).routes
    budget.stop.set()
    assert city.solve(Task(problem, start=start), replace(budget, workers=2), Threads()).routes == start


def test_a_community_without_a_full_matrix_gets_one_checked_fleet():
    plan = cp.plan(generate_community(1100, 0), iterations=4000, bounds=False)
    assert len(plan.neighborhoods) == 1
    assert plan.summary.commuters == 1100
    assert plan.summary.vehicles < 1100 / 8
