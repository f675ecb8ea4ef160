"""Whole runs with a promise of punctuality, judged on days that the product never draws."""

from dataclasses import replace
from itertools import chain

import pytest

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.model.legs import SparseLegs
from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.route import trips_of
from commutepool.model.vehicle_type import VehicleType
from commutepool.prepare import setup
from commutepool.report import sentences
from commutepool.solve.punctual import attempts, relief, steadier, strategy
from tests.support.ordinary_days import is_as_promised
from tests.support.plans import small_plan

QUICK = {"iterations": 600, "workers": 1, "bounds": False, "on_time": 95}
TOWN = generate_community(16, seed=1)
CAR = VehicleType("car", 4, cost_per_day=60, cost_per_km=0.15)
VAN = VehicleType("van", 8, count=1, cost_per_day=70, cost_per_km=0.2, max_hours=13)
CORNERS = tuple(MeetingPoint(f"by {row.id}", row.home_lat + 0.002, row.home_lon) for row in TOWN.commuters)


def with_rows(community, count, **changes):
    """The first rows get these fields."""
    rows = community.commuters
    return replace(community, commuters=(*(replace(row, **changes) for row in rows[:count]), *rows[count:]))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"on_time": 99},
        {"windows": "arrival", "leg_spread": 30},
        {"preset": "shifts", "capacity": 8},
        {"objective": "distance"},
        {"neighborhood_size": 8, "depot": "local"},
        {"walk": 400, "stops": CORNERS},
        {"vehicles": (CAR, VAN), "objective": "cost"},
        {"vehicles": (CAR, VAN), "neighborhood_size": 8},
        {"vehicles": (replace(CAR, battery_kwh=20, kwh_per_km=0.2, charge_kw=50),)},
        {"iterations": None, "time_limit": 0.01},
    ],
    ids=lambda options: " ".join(options),
)
def test_everyone_is_served_as_promised_under_other_rules(options):
    plan = cp.plan(TOWN, **QUICK | options)
    assert is_as_promised(plan)
    assert not plan.unserved
    assert plan.summary.vehicles <= 8


@pytest.mark.parametrize("method", ["ctspav", "darp", "carpool"])
def test_the_papers_methods_keep_it_too(method):
    plan = cp.plan(generate_community(5, seed=1), method=method, **QUICK | {"iterations": 20})
    assert is_as_promised(plan)
    assert not plan.unserved


def test_a_plan_without_the_promise_would_break_it():
    assert not is_as_promised(cp.plan(TOWN, **QUICK | {"on_time": None}), 95)


def test_it_holds_in_traffic_and_with_stop_times_of_rows():
    plan = cp.plan(with_rows(TOWN, 4, stop_time_s=240), traffic="rush-hour", **QUICK)
    assert cp.replay(plan, days=10_000).promise_kept
    assert not plan.unserved


def test_a_short_stay_keeps_its_order_and_the_promise():
    rows = tuple(replace(row, depart_s=row.arrive_s + 600) for row in TOWN.commuters[:8])
    assert is_as_promised(cp.plan(replace(TOWN, commuters=rows), **QUICK))


def test_a_large_plan_is_steadied_in_pieces(monkeypatch):
    monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 10)
    monkeypatch.setattr(steadier, "PIECE_VEHICLES", 2)
    plan = cp.plan(TOWN, **QUICK)
    assert isinstance(plan.legs, SparseLegs)
    assert is_as_promised(plan)


@pytest.mark.parametrize("options", [{}, {"walk": 400, "stops": CORNERS}], ids=["doors", "corners"])
def test_a_spare_vehicle_goes_to_the_weakest_trip(monkeypatch, options):
    seen = []

    def watched(task, trial, count):
        routes = relief.with_vehicles_for_the_weakest(task, trial, count)
        assert sorted(chain(*routes)) == sorted(chain(*trial.plan.routes))
        assert len(routes) <= len(trial.plan.routes) + count
        seen.append(trial.weak[:1].tolist() in [trips_of([route]) for route in routes])
        return routes

    monkeypatch.setattr(attempts, "with_vehicles_for_the_weakest", watched)
    monkeypatch.setattr(strategy, "FIRST_STRENGTH", 0.01)
    assert is_as_promised(cp.plan(TOWN, **QUICK | options | {"on_time": 99}))
    assert any(seen)


def test_the_same_iterations_give_the_same_plan_on_any_workers():
    assert cp.plan(TOWN, **QUICK).vehicles == cp.plan(TOWN, **QUICK | {"workers": 2}).vehicles


@pytest.mark.parametrize("limit", [{"max_vehicles": 1}, {"vehicles": (replace(CAR, count=1),)}])
def test_a_fleet_that_is_too_small_leaves_riders_out_and_keeps_the_promise_to_the_rest(limit):
    plan = cp.plan(TOWN, **QUICK, **limit)
    assert plan.summary.vehicles == 1
    assert 0 < plan.summary.commuters == 16 - len(plan.unserved) / 2 < 16
    assert is_as_promised(plan)


def test_the_bound_says_that_it_is_for_late_plans_too():
    plan = cp.plan(generate_community(6, seed=1), **QUICK | {"bounds": True})
    assert 1 <= plan.summary.vehicles_bound <= plan.summary.vehicles
    assert sentences.bound_scope(plan).endswith("on time or not.")


def test_a_trip_that_is_too_often_late_even_alone_is_named_with_the_flex_that_mends_it():
    options = QUICK | {"windows": "shift", "flex": 20}
    with pytest.raises(cp.InputError, match=r"even alone.* Give it (\d+) minutes more flex") as caught:
        cp.plan(with_rows(TOWN, 1, flex_s=0), **options)
    assert TOWN.commuters[0].id in caught.value.message
    minutes = int(caught.value.message.split("Give it ")[1].split()[0])
    mended = cp.plan(with_rows(TOWN, 1, flex_s=60 * minutes), **options)
    assert (is_as_promised(mended), mended.unserved) == (True, ())
    skipped = cp.plan(with_rows(TOWN, 1, flex_s=0), skip_bad_rows=True, **options)
    assert {trip.commuter for trip in skipped.unserved} == {TOWN.commuters[0].id}


def test_a_run_that_is_canceled_at_once_says_whether_its_plan_keeps_the_promise():
    cancel = cp.Cancel()
    cancel.set()
    plan = cp.plan(TOWN, cancel=cancel, **QUICK | {"on_time": 99})
    assert (plan.interrupted, plan.summary.commuters) == (True, 16)
    assert ("keeps the promise" in " ".join(sentences.summary(plan))) == is_as_promised(plan)


def test_planning_again_moves_nothing_needlessly_and_keeps_the_promise_to_newcomers():
    earlier = small_plan(16, 1, **QUICK)
    assert not cp.plan(TOWN, start_from=earlier, **QUICK).moved
    newcomers = (replace(row, id=f"new-{row.id}", home_lat=row.home_lat + 0.01) for row in TOWN.commuters[:2])
    plan = cp.plan(replace(TOWN, commuters=(*TOWN.commuters[1:], *newcomers)), start_from=earlier, **QUICK)
    assert (is_as_promised(plan), plan.summary.commuters) == (True, 17)
    assert len(plan.moved) <= 5


def test_planning_again_can_add_the_promise_to_a_plan_without_one():
    earlier = small_plan(16, 1)
    plan = cp.plan(TOWN, start_from=earlier, **QUICK)
    assert (is_as_promised(earlier, 95), is_as_promised(plan), plan.unserved) == (False, True, ())
    assert len(plan.moved) < 16
