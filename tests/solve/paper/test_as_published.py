from dataclasses import replace

import pytest

from commutepool.solve.budget import Budget
from commutepool.solve.paper import ctspav, darp
from commutepool.solve.paper.ctspav.master import Master
from commutepool.solve.paper.darp.column_generation import Generation
from commutepool.solve.task import Task
from tests.support.brute_force import optimum
from tests.support.mini_routes import all_mini_routes
from tests.support.tiny import tiny_problem

ADDITIONS = {
    ctspav: [(ctspav.procedure, "search"), (ctspav.procedure, "dive"), (ctspav.procedure, "improve_slices")],
    darp: [(darp.procedure, "search"), (darp.procedure, "peak_bounds"), (Generation, "approach")],
}


def published(problem, objective):
    return Task(problem, objective, cold_start=True, as_published=True)


@pytest.mark.parametrize("objective", ["fleet", "distance"])
@pytest.mark.parametrize("method", ADDITIONS)
def test_without_our_additions_it_mostly_finds_the_optimum(method, objective, monkeypatch):
    for owner, name in ADDITIONS[method]:
        monkeypatch.delattr(owner, name)
    optimal = 0
    for seed in range(10):
        problem = tiny_problem(seed, 2)
        found = method.solve(published(problem, objective), Budget(iterations=500))
        vehicles, distance_m = optimum(problem, objective, free=method is darp)
        assert (
            found.vehicles_bound <= vehicles if objective == "fleet" else found.distance_bound_m <= distance_m
        )
        fewest = objective == "distance" or len(found.routes) == vehicles
        optimal += fewest and problem.distance_m(found.routes) == distance_m
    assert optimal >= 7


@pytest.mark.parametrize("method", ADDITIONS)
def test_its_relaxation_is_the_one_that_our_additions_solve(method):
    for seed in range(4):
        task = published(tiny_problem(seed, 5), "distance")
        plain, ours = (
            method.solve(each, Budget(iterations=2000)) for each in (task, replace(task, as_published=False))
        )
        assert plain.distance_bound_m == pytest.approx(ours.distance_bound_m, abs=1)
        assert plain.distance_bound_m > 0


@pytest.mark.parametrize(("seats", "most_trips"), [(4, 1), (5, 2)])
def test_more_than_four_seats_are_seeded_with_every_pair(seats, most_trips, monkeypatch):
    problem, relax, pools = replace(tiny_problem(5, 5), capacity=seats), Master.relax, []
    monkeypatch.setattr(
        Master, "relax", lambda self, *a, **k: pools.append(self.mini_routes) or relax(self, *a, **k)
    )
    ctspav.solve(published(problem, "fleet"), Budget(iterations=2))
    assert set(pools[0]) == {
        tuple(stops) for stops in all_mini_routes(problem) if len(stops) <= 2 * most_trips
    }
    assert max(map(len, pools[0])) == 2 * most_trips


@pytest.mark.parametrize(
    ("method", "owner", "name"), [(ctspav, Master, "branch"), (darp, darp.procedure, "best_cover")]
)
def test_each_mip_has_all_the_time_that_is_left(method, owner, name, monkeypatch):
    budget, real, deadlines = Budget().within(3600), getattr(owner, name), []
    monkeypatch.setattr(owner, name, lambda *a: deadlines.append(a[-1].deadline) or real(*a))
    found = method.solve(published(tiny_problem(1, 4), "fleet"), budget)
    assert set(deadlines) == {budget.deadline}
    assert found.statistics["mip_finished"]
