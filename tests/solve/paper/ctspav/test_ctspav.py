import math
import threading
import time
from dataclasses import replace
from functools import cache

import pytest

from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.paper.ctspav import generation, master, procedure, slices, solve
from commutepool.solve.paper.ctspav.chains import Chains, split
from commutepool.solve.paper.ctspav.final_mip import FinalMip
from commutepool.solve.paper.ctspav.graph import Graph
from commutepool.solve.paper.ctspav.master import Master
from commutepool.solve.task import Solution, Task
from tests.support.brute_force import least_distance_by_fleet, schedule
from tests.support.tiny import tiny_problem

both_objectives = pytest.mark.parametrize("objective", ["fleet", "distance"])


@cache
def solved_by_brute_force(seed):
    problem = tiny_problem(seed, 3)
    return problem, least_distance_by_fleet(problem)


def measures(problem, solution):
    """The vehicles and meters of a solution, which is checked on the way."""
    trips = problem.trips
    assert sorted(stop for route in solution.routes for stop in route) == list(range(2 * len(trips)))
    for route in solution.routes:
        assert schedule(problem, route)
        for stops in split(route):
            party = [stop // 2 for stop in stops if stop % 2 == 0]
            assert sorted(stops[len(party) :]) == sorted(2 * trip + 1 for trip in party)
            assert trips.seats[party].sum() <= problem.capacity
            assert len(set(trips.pool[party])) == 1
    return len(solution.routes), problem.distance_m(solution.routes)


def assert_bounds_hold(solution, shortest_m, objective):
    rivals = [
        m for fleet, m in shortest_m.items() if objective == "distance" or fleet <= len(solution.routes)
    ]
    assert (solution.vehicles_bound or 0) <= min(shortest_m)
    assert (solution.distance_bound_m or 0) <= min(rivals)


@both_objectives
@pytest.mark.parametrize("seed", range(30))
def test_a_cold_start_gives_a_valid_plan_and_bounds_under_the_optimum(seed, objective):
    problem, shortest_m = solved_by_brute_force(seed)
    solution = solve(Task(problem, objective, cold_start=True), Budget(iterations=200))
    measures(problem, solution)
    assert solution.statistics["converged"]
    assert solution.distance_bound_m
    assert solution.vehicles_bound or objective == "distance"
    assert_bounds_hold(solution, shortest_m, objective)


@pytest.mark.parametrize(("iterations", "width"), [(2, None), (50, 1)])
def test_bounds_hold_when_the_iterations_end_or_the_labels_have_no_room(iterations, width, monkeypatch):
    if width:
        monkeypatch.setattr(generation, "WIDTHS", [width])
    unfinished = 0
    for seed in range(15):
        problem, shortest_m = solved_by_brute_force(seed)
        solution = solve(Task(problem, cold_start=True), Budget(iterations=iterations))
        assert_bounds_hold(solution, shortest_m, "fleet")
        unfinished += solution.distance_bound_m is not None and not solution.statistics["converged"]
    assert unfinished >= 3


@both_objectives
@pytest.mark.parametrize("seed", range(6))
def test_the_plan_is_never_worse_than_that_of_the_search(seed, objective, monkeypatch):
    task, search, starts = Task(tiny_problem(seed, 7), objective), procedure.search, []
    monkeypatch.setattr(procedure, "search", lambda *given: starts.append(search(*given)) or starts[0])
    solution = solve(task, Budget(iterations=30))
    assert task.rank(*measures(task.problem, solution)) <= task.rank(*measures(task.problem, starts[0]))


def test_a_cold_start_seeds_the_master_with_direct_trips_alone(monkeypatch):
    problem, relax, pools = tiny_problem(5, 5), Master.relax, []
    monkeypatch.setattr(procedure, "search", lambda *_: pytest.fail("The search ran."))
    monkeypatch.setattr(
        Master, "relax", lambda self, *a, **k: pools.append(self.mini_routes) or relax(self, *a, **k)
    )
    solve(Task(problem, cold_start=True), Budget(iterations=30))
    assert pools[0] == [(2 * trip, 2 * trip + 1) for trip in range(len(problem.trips))]
    assert len(pools[-1]) > len(pools[0])


def test_the_procedure_improves_a_poor_start(monkeypatch):
    problem, shortest_m = solved_by_brute_force(5)
    alone = [[2 * trip, 2 * trip + 1] for trip in range(len(problem.trips))]
    monkeypatch.setattr(procedure, "search", lambda *_: Solution(alone))
    assert measures(problem, solve(Task(problem), Budget(iterations=200)))[0] == min(shortest_m) < len(alone)


@pytest.mark.parametrize("cold_start", [False, True])
def test_with_no_time_there_is_a_valid_plan_no_worse_than_the_start_and_no_bound(cold_start):
    task = Task(tiny_problem(5, 8), cold_start=cold_start)
    best = solve(task, Budget(iterations=100))
    hasty = solve(task, Budget(deadline=time.monotonic()))
    measures(task.problem, hasty)
    assert (hasty.vehicles_bound, hasty.distance_bound_m) == (None, None)
    kept = solve(replace(task, start=best.routes), Budget(deadline=time.monotonic()))
    assert measures(task.problem, kept) <= measures(task.problem, best)


@pytest.mark.parametrize("step", ["relax", "require", "branch"])
def test_ctrl_c_in_any_phase_leaves_a_valid_plan_and_true_bounds(step, monkeypatch):
    problem, shortest_m = solved_by_brute_force(5)
    budget, method = Budget(), getattr(Master, step)
    monkeypatch.setattr(Master, step, lambda *a, **k: (method(*a, **k), budget.stop.set())[0])
    solution = solve(Task(problem, cold_start=True), budget)
    assert budget.spent
    measures(problem, solution)
    assert_bounds_hold(solution, shortest_m, "fleet")


@pytest.mark.parametrize("ends_by", ["deadline", "ctrl-c"])
def test_a_run_that_would_take_hours_ends_when_told(ends_by):
    problem = tiny_problem(5, 80, extras=False)
    budget = Budget(deadline=time.monotonic() + 0.5 if ends_by == "deadline" else math.inf)
    if ends_by == "ctrl-c":
        threading.Timer(0.5, budget.stop.set).start()
    solution = solve(Task(problem, cold_start=True), budget)
    measures(problem, solution)
    assert not solution.statistics.get("mip_finished")


def test_a_seed_repeats_its_plan_with_any_workers_and_no_bounds_hides_them():
    task = Task(tiny_problem(5, 8), cold_start=True)
    first = solve(task, Budget(iterations=60))
    second = solve(replace(task, bounds=False), Budget(iterations=60, workers=3))
    assert first.routes == second.routes
    assert first.vehicles_bound
    assert (second.vehicles_bound, second.distance_bound_m, second.statistics["bound"]) == (None, None, None)


@both_objectives
@pytest.mark.parametrize("seed", range(8))
def test_slices_alone_improve_a_poor_plan_and_keep_it_valid(seed, objective, monkeypatch):
    task = Task(tiny_problem(seed, 7), objective)
    graph, chains = Graph(task.problem), Chains(task)
    alone = [[2 * trip, 2 * trip + 1] for trip in range(graph.trips)]
    incumbent = Incumbent(task, alone, lambda *_: None)
    monkeypatch.setattr(slices, "_TRIPS_A_SLICE", [4])
    mip = FinalMip(chains, 10**7 * (objective == "fleet"), incumbent)
    slices.improve_slices(graph, chains, incumbent, mip, Budget(iterations=400))
    assert measures(task.problem, incumbent.best)[0] < len(alone)


def test_the_final_mip_gives_the_same_distance_in_a_process_of_its_own(monkeypatch):
    task = Task(tiny_problem(5, 5), "distance", cold_start=True)
    monkeypatch.setattr(procedure, "dive", lambda model, *_: model.mini_routes[: model.graph.trips])
    here = solve(task, Budget())
    monkeypatch.setattr(master, "_MOST_PATHS_IN_PROCESS", 0)
    apart = solve(task, Budget())
    assert apart.statistics["mip_finished"]
    unshared = Chains(task).join([(2 * trip, 2 * trip + 1) for trip in range(len(task.problem.trips))])
    assert (
        measures(task.problem, apart)[1]
        == measures(task.problem, here)[1]
        < task.problem.distance_m(unshared)
    )


def test_the_statistics_are_a_row_of_the_papers_tables():
    problem = tiny_problem(5, 6)
    solution = solve(Task(problem, "distance", cold_start=True), Budget(iterations=100))
    row, distance_m = solution.statistics, problem.distance_m(solution.routes)
    assert len(problem.trips) < row["columns"]
    assert 3 * len(problem.trips) < row["edges"] < (2 * len(problem.trips)) ** 2
    assert row["iterations"] > 1
    assert row["bound"] == solution.distance_bound_m == pytest.approx(row["lp_value"], abs=1)
    assert row["gap"] == pytest.approx(1 - row["bound"] / distance_m, abs=1e-6)
    assert {"search_s", "graph_s", "master_s", "pricing_s", "dive_s", "slices_s", "mip_s"} <= set(row)
