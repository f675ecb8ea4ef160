"""Programs written against the release's docs keep working."""

import inspect
import json
import re
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace
from pathlib import Path

import numpy as np
import pytest

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.planning.checkpoints import Checkpoints
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.task import Solution, Task
from commutepool.travel.source import TravelSource, coordinates, whole

ROWS = [
    {"id": "a", "lat": 42.251, "lon": -83.693, "site": "Plant", "arrive": "7:00", "depart": "15:30"},
    {"id": "b", "lat": 42.254, "lon": -83.701, "site": "Plant", "arrive": "7:00", "depart": "15:30"},
    {"id": "c", "lat": 42.310, "lon": -83.790, "site": "Plant", "arrive": "9:00", "depart": "17:00"},
]
SITES = [{"site": "Plant", "lat": 42.284, "lon": -83.728}]
QUICK = {"iterations": 50, "workers": 1}

SIGNATURES = {  # Those before * may go by position, and those with ? may be left out.
    cp.read_community: "commuters sites? * sheet? columns? skip_bad_rows? geocoder?",
    cp.Rules: "capacity? flex? detour? stop_time? windows?",
    cp.plan: "community rules? * travel? slowdown? objective? depot? method? neighborhood_size? "
    "max_vehicles? time_limit? iterations? bounds? cold_start? seed? workers? scheduler? skip_bad_rows? "
    "start_from? checkpoints? progress?",
    cp.Roads: "path",
    cp.Matrix: "path",
    cp.Server: "router url",
    cp.Geocoder: "name url?",
    cp.load_plan: "folder",
    cp.broken_rules: "plan",
    cp.Plan.save: "self folder",
    cp.Community.by_day: "self",
    cp.Progress.step: "self name seconds?",
    cp.Progress.improved: "self vehicles distance_m",
    cp.Progress.note: "self sentence",
    generate_community: "commuters seed",
    coordinates: "places",
    whole: "values",
    Checkpoints: "folder",
    Solution: "routes",
}


@pytest.fixture
def community():
    return cp.read_community(ROWS, sites=SITES)


@pytest.mark.parametrize("released", SIGNATURES, ids=lambda released: released.__qualname__)
def test_every_call_that_the_release_took_is_still_taken(released):
    then, now = SIGNATURES[released], inspect.signature(released)
    by_position = re.findall(r"\w+", then.partition("*")[0])
    now.bind(**dict.fromkeys(re.findall(r"\w+", then)))
    now.bind(*(name for name in then.split() if name.isidentifier()))
    assert now.bind(*by_position).arguments == {name: name for name in by_position}


def test_the_public_names_and_the_errors_remain():
    names = """Community CommutepoolError Geocoder InputError Interrupted Matrix Plan Progress Roads Rules
        Server ServiceError broken_rules load_plan plan read_community"""
    assert all(name in cp.__all__ and callable(getattr(cp, name)) for name in names.split())
    assert issubclass(cp.InputError, ValueError)
    assert issubclass(cp.InputError, cp.CommutepoolError)
    assert issubclass(cp.ServiceError, cp.CommutepoolError)
    assert issubclass(cp.Interrupted, KeyboardInterrupt)
    assert Path(cp.__file__).with_name("py.typed").exists()
    with pytest.raises(cp.InputError, match="capacity"):
        cp.Rules(capacity=0)


def test_the_defaults_are_the_releases(community):
    cp.plan(community, iterations=500).save("new")
    new, old = (json.loads(Path(folder, "plan.json").read_bytes()) for folder in ("new", "plan"))
    assert new["format"] == 1
    for part in ("rules", "settings"):
        assert old[part].items() <= new[part].items()
    assert cp.Rules() == cp.Rules(4, 10, 50, 30, "pickup")


def test_read_plan_save_load_and_check(community, capsys):
    plan = cp.plan(community, cp.Rules(capacity=4, flex=5), iterations=1000)
    assert isinstance(community, cp.Community)
    assert isinstance(plan, cp.Plan)
    assert (plan.summary.vehicles, plan.summary.vehicles_bound) == (1, 1)
    assert capsys.readouterr() == ("", "")
    plan.save("result")

    (vehicle,) = cp.load_plan("result").vehicles
    stops = [(stop.commuter, stop.trip, stop.action) for stop in vehicle.stops]
    assert (vehicle.id, vehicle.depot, len(stops)) == ("V1", "Plant", 12)
    assert stops[-1] == ("c", "outbound", "dropoff")
    assert abs(vehicle.stops[-2].time_s - 17 * 3600) <= 300

    with pytest.raises(FrozenInstanceError):
        plan.vehicles = ()
    empty = replace(plan, vehicles=())
    assert isinstance(cp.broken_rules(empty)[0], str)
    with pytest.raises(cp.CommutepoolError):
        empty.save("refused")
    late = replace(vehicle, stops=tuple(replace(stop, time_s=stop.time_s + 3600) for stop in vehicle.stops))
    assert cp.broken_rules(replace(plan, vehicles=(late,)))
    assert cp.broken_rules(replace(plan, rules=replace(plan.rules, capacity=1)))


def test_the_readers_keywords_and_days():
    week = cp.read_community(Path("input/week.csv"), sites="input/sites.csv")
    assert [cp.plan(day, **QUICK).summary.commuters for day in week.by_day().values()] == [4, 3]

    rows = [row | {"Badge In": "6:15"} for row in ROWS] + [ROWS[0] | {"id": "d", "Badge In": "soon"}]
    with pytest.raises(cp.InputError, match="soon"):
        cp.read_community(rows, SITES, columns={"arrive": "Badge In"})
    read = cp.read_community(rows, SITES, columns={"arrive": "Badge In"}, skip_bad_rows=True)
    assert [(row.id, row.arrive_s) for row in read.commuters] == [(name, 22_500) for name in "abc"]
    assert [site.name for site in read.sites] == ["Plant"]
    assert any("soon" in note for note in read.notes)
    assert {trip.commuter for trip in cp.plan(read, **QUICK).unserved} == {"d"}


@pytest.mark.parametrize(
    "settings",
    [
        {"objective": "distance", "depot": "Plant", "seed": 7, "bounds": False},
        {"depot": "local", "neighborhood_size": 2},
        {"max_vehicles": 1, "time_limit": 30},
        {"method": "ctspav", "cold_start": True},
        {"method": "darp"},
        {"method": "carpool"},
    ],
    ids=lambda settings: "-".join(map(str, settings.values())),
)
def test_the_keywords_of_plan(community, settings):
    plan = cp.plan(community, **settings, **QUICK)
    assert {name: getattr(plan.settings, name) for name in settings} == settings
    assert plan.summary.commuters == 3
    assert cp.broken_rules(plan) == []


def test_a_matrix_a_slowdown_a_depot_and_an_earlier_plan():
    staff, earlier = cp.read_community("input/staff.csv", "input/sites.csv"), cp.load_plan("plan")
    plan = cp.plan(staff, travel=cp.Matrix("input/matrix.json"), slowdown=10, skip_bad_rows=True, **QUICK)
    assert (plan.travel.estimated, plan.travel.slowdown) == (False, 10)
    assert plan.summary.solo_distance_m == cp.load_plan("carpool").summary.solo_distance_m
    assert cp.plan(staff, depot=(42.27, -83.74), **QUICK).settings.depot == "42.27,-83.74"
    assert cp.plan(staff, cp.Rules(flex=30), start_from=earlier, **QUICK).vehicles == earlier.vehicles


def test_progress_hears_of_steps_and_better_plans(community):
    steps, plans = [], []

    class Printer(cp.Progress):
        def step(self, name, seconds=None):
            steps.append(name)

        def improved(self, vehicles, distance_m):
            plans.append((vehicles, distance_m))

        def note(self, sentence):
            steps.append(sentence)

    plan = cp.plan(community, progress=Printer(), **QUICK)
    assert min(plans) == (1, plan.summary.distance_m)
    assert {type(name) for name in steps} == {str}


def test_ctrl_c_gives_the_best_plan_so_far():
    program = """
import signal, threading
import commutepool as cp

class Impatient(cp.Progress):
    once = threading.Lock()
    def improved(self, vehicles, distance_m):
        if self.once.acquire(blocking=False):
            threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()

signal.signal(signal.SIGINT, signal.default_int_handler)
community = cp.read_community("input/commuters.csv", "input/sites.csv")
try:
    cp.plan(community, time_limit=100, bounds=False, workers=1, progress=Impatient())
except cp.Interrupted as interruption:
    plan = interruption.plan
    print(plan.interrupted, plan.summary.commuters, cp.broken_rules(plan))
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ran.stdout == "True 40 []\n", ran.stderr


class StreetGrid(TravelSource):
    estimated = True
    description = "a grid of streets at 36 km/h"

    def table(self, sources, targets):
        degrees = np.abs(coordinates(sources)[:, None] - coordinates(targets))
        meters = degrees @ [111_000, 82_000]
        return whole(meters / 10), whole(meters)


def test_the_recipe_for_a_travel_source(community):
    plan = cp.plan(generate_community(10, seed=0), travel=StreetGrid(), iterations=200, bounds=False)
    assert (plan.travel.description, plan.travel.estimated) == ("a grid of streets at 36 km/h", True)
    assert plan.summary.commuters == 10
    # Both ways, the three homes are 0.089 degrees of latitude and 0.124 of longitude from the plant in all.
    alone_m = cp.plan(community, travel=StreetGrid(), **QUICK).summary.solo_distance_m
    assert alone_m == 2 * (89 * 111 + 124 * 82)


def test_a_travel_source_may_have_a_cache_faults_and_shapes(community):
    class Mapped(StreetGrid):
        def cache_key(self):
            return "grid"

        def faults(self, places):
            return {at: "it is flooded." for at, (lat, _) in enumerate(coordinates(places)) if lat > 42.3}

        def shapes(self, legs):
            return ["_p~iF~ps|U_ulLnnqC"] * len(legs)  # from 38.5,-120.2 to 40.7,-120.95

    class Offline(Mapped):
        def table(self, sources, targets):
            raise AssertionError("The answers were not kept.")

    with pytest.raises(cp.InputError, match="flooded"):
        cp.plan(community, travel=Mapped(), **QUICK)
    first, second = (
        cp.plan(community, travel=kind(), skip_bad_rows=True, **QUICK) for kind in (Mapped, Offline)
    )
    assert first.summary == second.summary
    assert {trip.commuter for trip in first.unserved} == {"c"}
    first.save("drawn")
    assert "-120.95" in Path("drawn/routes.geojson").read_text(encoding="utf-8")


def test_the_recipe_for_a_method_takes_a_runs_own_task_and_budget(community, monkeypatch):
    def solve(task: Task, budget: Budget) -> Solution:
        return Solution([[2 * trip, 2 * trip + 1] for trip in range(len(task.problem.trips))])

    def record(kind):
        made, build = [], kind.__init__
        monkeypatch.setattr(kind, "__init__", lambda self, *a, **k: made.append(self) or build(self, *a, **k))
        return made

    tasks, budgets = record(Task), record(Budget)
    cp.plan(community, **QUICK)
    task, budget = tasks[0], next(budget for budget in budgets if budget.iterations == 50)
    routes = solve(task, budget).routes
    assert routes == [[0, 1], [2, 3], [4, 5], [6, 7], [8, 9], [10, 11]]
    assert (task.start, len(task.problem.trips.pool), Budget().spent) == (None, 6, False)
    assert Incumbent(task, routes, lambda vehicles, distance_m: None).solution().routes == routes
