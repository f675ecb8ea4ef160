"""Leveling the load of mini routes that have no vehicle, and chaining them."""

from dataclasses import replace

import numpy as np
import pytest

from commutepool._core.level import STEP_S
from commutepool.model.legs import DenseLegs
from commutepool.model.vehicle_spec import VehicleSpec
from commutepool.solve.budget import Budget
from commutepool.solve.candidate import measure
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.runtime.jobs import Threads
from commutepool.solve.search import city
from commutepool.solve.search.annealer import Annealer
from commutepool.solve.search.city import chain as chaining
from commutepool.solve.search.city.empty_drives import expect_empty_drives
from commutepool.solve.search.city.leveler import Leveler
from commutepool.solve.search.city.leveling import Leveling
from commutepool.solve.search.city.pool import Pool, mini_routes_of
from commutepool.solve.task import Task
from tests.support.brute_force import schedule
from tests.support.routes import assert_valid, served, town_problem
from tests.support.tiny import tiny_problem


def leveler_of(problem):
    annealer = Annealer(problem)
    return Leveler(annealer, mini_routes_of(annealer.complete([], 0)), 0)


def test_the_load_is_the_mean_count_of_busy_vehicles_in_each_step():
    spans = np.sort(np.random.default_rng(0).integers(100, 100 + 9 * STEP_S, (30, 2)), axis=1)
    spans[:5] = spans[5:10]
    busy = [sum(begin <= at < end for begin, end in spans) for at in range(100, 100 + 10 * STEP_S)]
    assert Pool([], spans).load(100, 10) == pytest.approx(np.reshape(busy, (10, STEP_S)).mean(axis=1))


def test_a_route_is_cut_where_a_pickup_follows_a_drop_off():
    assert mini_routes_of([[0, 2, 3, 1, 4, 5], [6, 7]]) == [[0, 2, 3, 1], [4, 5], [6, 7]]


def test_a_site_that_is_far_from_every_home_bears_that_part_of_the_drive():
    problem = town_problem(200)
    site, time_s = problem.trips.site[0], problem.matrix.time_s.copy()
    time_s[site] += 300
    plain, remote = (
        expect_empty_drives(replace(problem, legs=DenseLegs(times, problem.matrix.distance_m)), 10)
        for times in (problem.matrix.time_s, time_s)
    )
    trips = problem.trips.take(np.flatnonzero(~problem.trips.outbound))

    def whole_s(drives):
        return drives.onward[trips.site, 0] + drives.approach[trips.home, 0]

    # Whichever home its vehicles go to, they take 300 s more, and the others take what they did.
    assert whole_s(remote) - whole_s(plain) == pytest.approx(300 * (trips.site == site), abs=15)


@pytest.mark.parametrize("sectors", [1, 3])
def test_leveling_lowers_the_load_and_keeps_every_trip_in_a_valid_mini_route(sectors):
    problem = town_problem(200)
    leveler = leveler_of(problem)
    before = leveler.highest_load
    for _ in range(5):
        leveler.play((0.03, 0.03), sectors, Budget(iterations=1500 // sectors), Threads())
    assert_valid(problem, leveler.pool.mini_routes)
    assert leveler.highest_load < 0.85 * before


def test_awkward_cases_keep_valid_mini_routes():
    for seed in range(40):
        problem = tiny_problem(seed, 4)
        leveler = leveler_of(problem)
        leveler.play((1, 0.01), 2, Budget(iterations=100), Threads())
        assert_valid(problem, leveler.pool.mini_routes)


@pytest.mark.parametrize("at_once", [600, 7])
def test_a_fleet_with_room_to_spare_is_chained_on_time(at_once, monkeypatch):
    monkeypatch.setattr(chaining, "VEHICLES_AT_ONCE", at_once)
    problem = town_problem(200)
    leveler = leveler_of(problem)
    assert_valid(
        problem,
        chaining.chain(Annealer(problem), leveler.pool, leveler.drives, 2 * int(leveler.highest_load)),
    )
    crowded = chaining.chain(Annealer(problem), leveler.pool, leveler.drives, 3)
    assert len(crowded) == 3
    assert served(crowded) == list(range(400))
    assert any(schedule(problem, route) is None for route in crowded)


def test_leveling_needs_fewer_vehicles_than_crowding_in_the_same_iterations(monkeypatch):
    problem = town_problem(600)

    def fleet(workers=1):
        routes = city.solve(
            Task(problem, bounds=False), Budget(iterations=15_000, workers=workers), Threads()
        ).routes
        assert_valid(problem, routes)
        return routes

    leveled = fleet()
    assert fleet(workers=3) == leveled
    monkeypatch.setattr(city, "can_level", lambda _: False)
    assert len(leveled) < len(fleet())


def test_leveling_gives_up_where_the_load_says_little_about_the_fleet():
    problem = town_problem(200)
    annealer = Annealer(problem)
    a_vehicle_each = mini_routes_of(annealer.complete([], 0))
    incumbent = Incumbent(Task(problem), a_vehicle_each, lambda *_: None)
    leveling = Leveling(annealer, incumbent, Budget(iterations=10_000), Threads())
    assert not leveling.run()
    assert leveling.iterations == 0


@pytest.mark.parametrize(
    "mini_routes", [[[0, 1], [0, 1]], [[0, 3]], [[0, 1, 2, 3]], [[]], [[10**6, 10**6 + 1]]]
)
def test_what_is_no_mini_route_is_refused(mini_routes):
    with pytest.raises(ValueError, match=r"mini route|no such trip"):
        Leveler(Annealer(town_problem(200)), mini_routes, 0)


@pytest.mark.parametrize(
    ("objective", "types"),
    [
        ("cost", [VehicleSpec(4, cost_per_day=60, cost_per_km=0.2)]),
        ("fleet", [VehicleSpec(2), VehicleSpec(4)]),
    ],
)
def test_leveling_also_beats_crowding_with_vehicle_types(objective, types, monkeypatch):
    task = Task(replace(town_problem(600), types=tuple(types)), objective, bounds=False)
    leveled = measure(task, city.solve(task, Budget(iterations=6000), Threads()).routes)
    monkeypatch.setattr(city, "can_level", lambda _: False)
    crowded = measure(task, city.solve(task, Budget(iterations=6000), Threads()).routes)
    assert_valid(task.problem, leveled.routes)
    assert leveled.rank(task) < crowded.rank(task)
