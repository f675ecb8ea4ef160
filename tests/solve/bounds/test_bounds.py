import threading

import numpy as np
import pytest

from commutepool.model.problem import Problem
from commutepool.solve.bounds import Bounds, distance, meter
from commutepool.solve.budget import Budget
from commutepool.solve.search import search
from commutepool.solve.task import Task
from tests.support.bounds import one_vehicle_a_trip, relax, town
from tests.support.brute_force import least_distance_by_fleet, optimum, schedule
from tests.support.tiny import tiny_problem


def prove(problem, objective="fleet", budget=None):
    incumbent = one_vehicle_a_trip(problem, objective)
    bounds = Bounds(incumbent)
    bounds.prove_fleet(budget or Budget())
    bounds.prove_distance(budget or Budget())
    return incumbent


def shortest_m(least_m, incumbent):
    """The optimum among the plans that the bound on the distance speaks of."""
    by_fleet = incumbent.task.objective == "fleet"
    return min(m for vehicles, m in least_m.items() if not by_fleet or vehicles <= incumbent.best.vehicles)


def assert_valid(problem: Problem, routes):
    assert sorted(stop for route in routes for stop in route) == list(range(2 * len(problem.trips)))
    assert all(schedule(problem, route) is not None for route in routes)


def test_no_bound_exceeds_the_optimum_of_500_tiny_cases():
    fleets_met = distances_met = 0
    for seed in range(500):
        problem = tiny_problem(seed)
        least_m = least_distance_by_fleet(problem)
        incumbent = prove(problem, "fleet" if seed % 2 else "distance")
        assert incumbent.vehicles_bound <= min(least_m), seed
        assert incumbent.distance_bound_m <= shortest_m(least_m, incumbent), seed
        assert_valid(problem, incumbent.best.routes)
        fleets_met += incumbent.vehicles_bound == min(least_m)
        distances_met += incumbent.distance_bound_m == shortest_m(least_m, incumbent)
    # A bound of 0 would be valid too.
    assert fleets_met > 450
    assert distances_met > 350


@pytest.mark.parametrize("steps_for_most", [12, 10**6])
def test_the_bounds_hold_when_the_mini_routes_are_too_many_to_list(monkeypatch, steps_for_most):
    monkeypatch.setattr(distance, "EFFORTS", ((0, steps_for_most),))
    shares = []
    for seed in range(40):
        problem = tiny_problem(seed)
        incumbent = prove(problem)
        best_m = shortest_m(least_distance_by_fleet(problem), incumbent)
        assert incumbent.distance_bound_m <= best_m, seed
        shares.append(incumbent.distance_bound_m / max(best_m, 1))
    assert np.mean(shares) > 0.7


def test_the_core_needs_its_vehicles_by_itself():
    smaller = 0
    for seed in range(60):
        problem = tiny_problem(seed, commuters=4)
        incumbent = one_vehicle_a_trip(problem)
        Bounds(incumbent).prove_fleet(Budget())
        core = incumbent.core
        assert core.vehicles == incumbent.vehicles_bound
        # Even with the shortcuts that other trips' stops could offer.
        assert optimum(relax(problem).part(np.array(core.trips)), "fleet")[0] >= core.vehicles, seed
        smaller += len(core.trips) <= core.vehicles + 1
    assert smaller > 50


def test_the_bounds_alone_find_a_town_s_smallest_fleet_and_nearly_its_least_distance():
    problem = town(25)
    incumbent = prove(problem)
    assert_valid(problem, incumbent.best.routes)
    assert incumbent.vehicles_bound == incumbent.best.vehicles
    assert 0.95 * incumbent.best.distance_m < incumbent.distance_bound_m <= incumbent.best.distance_m
    assert len(incumbent.core.trips) < 25


@pytest.mark.parametrize("objective", ["fleet", "distance"])
def test_a_full_table_weakens_the_bounds_and_keeps_them_valid(monkeypatch, objective):
    monkeypatch.setattr(meter, "MOST_MINI_ROUTES", 60)
    problem = town(25, capacity=8, flex=15)
    found = search(Task(problem, objective), Budget(iterations=3000))
    incumbent = prove(problem, objective, Budget(iterations=10_000))
    assert 1 <= incumbent.vehicles_bound <= len(found.routes)
    assert 0 < incumbent.distance_bound_m <= problem.distance_m(found.routes)


def test_counted_work_repeats():
    one, other = (prove(town(30, seed=1), budget=Budget(iterations=9000, workers=n)) for n in (1, 2))
    assert one.solution() == other.solution()
    assert one.distance_bound_m > 0


def test_a_stopped_call_changes_nothing_and_a_longer_one_proves_more():
    problem, stopped = town(20), Budget()
    incumbent = one_vehicle_a_trip(problem)
    bounds = Bounds(incumbent)
    bounds.prove_fleet(Budget(iterations=1))
    bounds.prove_distance(Budget(iterations=1))
    before = incumbent.solution()
    stopped.stop.set()
    bounds.prove_fleet(stopped)
    bounds.prove_distance(stopped)
    assert incumbent.distance_bound_m == before.distance_bound_m
    bounds.prove_fleet(Budget())
    bounds.prove_distance(Budget())
    assert incumbent.fleet_is_proved
    assert incumbent.distance_bound_m > before.distance_bound_m


@pytest.mark.parametrize("bound", ["prove_fleet", "prove_distance"])
def test_the_stop_flag_ends_work_that_has_no_deadline(bound):
    incumbent, budget = one_vehicle_a_trip(town(150, capacity=8, flex=30, detour=100)), Budget()
    thread = threading.Thread(target=getattr(Bounds(incumbent), bound), args=(budget,), daemon=True)
    thread.start()
    thread.join(0.3)
    assert thread.is_alive()
    budget.stop.set()
    thread.join(60)
    assert not thread.is_alive()
