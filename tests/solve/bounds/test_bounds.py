import threading

import numpy as np
import pytest

from commutepool.model.problem import Problem
from commutepool.solve.bounds import meter, prove_by_sharing, prove_fleet, prove_flow
from commutepool.solve.bounds.relax import relax
from commutepool.solve.budget import Budget
from commutepool.solve.search import search
from commutepool.solve.task import Task
from tests.support.bounds import one_vehicle_a_trip, prove, town
from tests.support.brute_force import least_distance_by_fleet, optimum, schedule
from tests.support.tiny import tiny_problem


def proved(problem, objective="fleet", budget=None):
    return prove(one_vehicle_a_trip(problem, objective), budget)


def shortest_m(least_m, incumbent):
    """The optimum among the plans that the bound on the distance speaks of."""
    by_fleet = incumbent.task.objective == "fleet"
    return min(m for vehicles, m in least_m.items() if not by_fleet or vehicles <= incumbent.best.vehicles)


def assert_valid(problem: Problem, routes):
    assert sorted(stop for route in routes for stop in route) == list(range(2 * len(problem.trips)))
    assert all(schedule(problem, route) is not None for route in routes)


def test_no_bound_exceeds_the_optimum_of_100_tiny_cases():
    fleets_met = distances_met = 0
    for seed in range(100):
        problem = tiny_problem(seed)
        least_m = least_distance_by_fleet(problem)
        incumbent = proved(problem, "fleet" if seed % 2 else "distance")
        assert incumbent.vehicles_bound <= min(least_m), seed
        assert incumbent.distance_bound_m <= shortest_m(least_m, incumbent), seed
        assert_valid(problem, incumbent.best.routes)
        fleets_met += incumbent.vehicles_bound == min(least_m)
        distances_met += incumbent.distance_bound_m == shortest_m(least_m, incumbent)
    # A bound of 0 would be valid too.
    assert fleets_met > 80
    assert distances_met > 65


def test_the_bottleneck_needs_its_vehicles_by_itself():
    smaller = 0
    for seed in range(60):
        problem = tiny_problem(seed, commuters=4)
        incumbent = one_vehicle_a_trip(problem)
        prove_by_sharing(incumbent, Budget())
        prove_fleet(incumbent, Budget())
        bottleneck = incumbent.bottleneck
        assert bottleneck.vehicles == incumbent.vehicles_bound
        # Even with the shortcuts that other trips' stops could offer.
        assert optimum(relax(problem).part(np.array(bottleneck.trips)), "fleet")[0] >= bottleneck.vehicles, (
            seed
        )
        smaller += len(bottleneck.trips) <= bottleneck.vehicles + 1
    assert smaller > 50


def test_the_bounds_alone_find_a_town_s_smallest_fleet_and_nearly_its_least_distance():
    problem = town(25)
    incumbent = proved(problem)
    assert_valid(problem, incumbent.best.routes)
    assert incumbent.vehicles_bound == incumbent.best.vehicles
    assert 0.95 * incumbent.best.distance_m < incumbent.distance_bound_m <= incumbent.best.distance_m
    assert len(incumbent.bottleneck.trips) < 25


@pytest.mark.parametrize("objective", ["fleet", "distance"])
def test_a_full_table_weakens_the_bounds_and_keeps_them_valid(monkeypatch, objective):
    monkeypatch.setattr(meter, "MOST_MINI_ROUTES", 60)
    problem = town(25, capacity=8, flex=15)
    found = search(Task(problem, objective), Budget(iterations=3000))
    incumbent = proved(problem, objective, Budget(iterations=10_000))
    assert 1 <= incumbent.vehicles_bound <= len(found.routes)
    assert 0 < incumbent.distance_bound_m <= problem.distance_m(found.routes)


def test_counted_work_repeats():
    one, other = (proved(town(30, seed=1), budget=Budget(iterations=9000, workers=n)) for n in (1, 2))
    assert one.solution() == other.solution()
    assert one.distance_bound_m > 0


@pytest.mark.parametrize("bound", [prove_fleet, prove_flow])
def test_the_stop_flag_ends_work_that_has_no_deadline(bound):
    incumbent, budget = one_vehicle_a_trip(town(150, capacity=8, flex=30, detour=100)), Budget()
    thread = threading.Thread(target=bound, args=(incumbent, budget), daemon=True)
    thread.start()
    thread.join(0.3)
    assert thread.is_alive()
    budget.stop.set()
    thread.join(60)
    assert not thread.is_alive()
