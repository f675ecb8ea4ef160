"""Whole runs with vehicle types. Each plan passes the checker, so these assert what that cannot."""

from collections import Counter
from dataclasses import replace

import pytest

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.model.community import Site
from commutepool.model.legs import NO_LEG, SparseLegs
from commutepool.model.settings import Settings
from commutepool.model.vehicle_type import VehicleType
from commutepool.prepare import setup
from commutepool.report import sentences
from commutepool.solve.budget import Budget
from commutepool.solve.search import repair
from commutepool.solve.task import Task

QUICK = {"iterations": 300, "workers": 1, "bounds": False}
CAR = VehicleType("car", 4, cost_per_day=60, cost_per_km=0.15)
VAN = VehicleType("van", 8, cost_per_day=20, cost_per_km=0.1, features=("wheelchair",))


def town(people=24):
    community = generate_community(people, seed=1)
    first = community.sites[0]
    return replace(community, sites=(*community.sites, Site("Yard", first.lat + 0.02, first.lon)))


def shifts(*types, **rules):
    return cp.Rules(preset="shifts", vehicles=types, **rules)


def test_the_cost_is_no_more_than_that_of_any_single_type(tmp_path):
    plan = cp.plan(
        town(), shifts(CAR, replace(VAN, cost_per_day=90, depot="yard")), objective="cost", **QUICK
    )
    assert [alone.type for alone in plan.single_types] == ["car", "van"]
    assert plan.summary.cost <= min(alone.cost for alone in plan.single_types)
    plan.save(tmp_path)
    assert cp.load_plan(tmp_path).vehicles == plan.vehicles


def test_a_mix_of_one_type_costs_what_that_type_alone_is_said_to():
    plan = cp.plan(town(), shifts(replace(CAR, seats=2, cost_per_day=900), VAN), objective="cost", **QUICK)
    assert {vehicle.type for vehicle in plan.vehicles} == {"van"}
    assert plan.single_types[1].cost == pytest.approx(plan.summary.cost, abs=0.01)


@pytest.mark.parametrize("options", [{}, {"neighborhood_size": 8}])
def test_counts_that_are_too_small_leave_riders_out_and_say_so(options):
    plan = cp.plan(town(), shifts(replace(CAR, count=2)), **QUICK | {"bounds": True}, **options)
    assert (plan.summary.vehicles, plan.summary.vehicles_bound) == (2, None)
    assert 0 < plan.summary.commuters == 24 - len({trip.commuter for trip in plan.unserved}) < 24
    assert "Not everyone is served" in sentences.summary(plan)[1]
    assert all("all in use" in trip.reason or "a fleet of 2." in trip.reason for trip in plan.unserved)


@pytest.mark.parametrize("depot", ["central", "local"])
def test_neighborhoods_share_a_count_and_the_one_that_needs_the_type_gets_it(depot):
    community = town()
    *others, last = community.commuters
    community = replace(community, commuters=(*others, replace(last, needs=("wheelchair",))))
    rules = shifts(CAR, replace(VAN, count=1, depot="Yard"))
    plan = cp.plan(community, rules, objective="cost", neighborhood_size=8, depot=depot, **QUICK)
    # Every neighborhood would take vans, as they are cheaper.
    assert (Counter(vehicle.type for vehicle in plan.vehicles)["van"], plan.unserved) == (1, ())
    assert [alone.type for alone in plan.single_types] == []
    parked = {vehicle.depot in community.home_index for vehicle in plan.vehicles if vehicle.type == "car"}
    assert parked == {depot == "local"}


@pytest.mark.parametrize("hubs", [100, 2])
def test_a_large_plan_keeps_the_legs_of_every_depot_and_charger(monkeypatch, hubs):
    monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 10)
    monkeypatch.setattr(setup, "MAX_HUBS", hubs)
    community = town()
    charger = community.commuters[0].site
    electric = replace(VAN, depot="Yard", battery_kwh=20, kwh_per_km=0.2, charge_kw=50)
    plan = cp.plan(community, shifts(electric, chargers=(charger,)), **QUICK)
    assert isinstance(plan.legs, SparseLegs)
    assert {charge.site for vehicle in plan.vehicles for charge in vehicle.charges} == {charger}
    everywhere = range(plan.legs.size)
    for site in (plan.community.site_index[name] for name in ("Yard", charger)):
        assert max(*plan.legs.between(site, everywhere)[0], *plan.legs.between(everywhere, site)[0]) < NO_LEG
    assert not plan.unserved


def test_replanning_an_unchanged_roster_keeps_types_and_times():
    rules = shifts(CAR, replace(VAN, count=1, battery_kwh=20, kwh_per_km=0.2, charge_kw=50))
    earlier = cp.plan(town(), rules, objective="cost", **QUICK)
    again = cp.plan(town(), rules, objective="cost", start_from=earlier, **QUICK)
    assert (again.moved, again.summary.cost) == ((), earlier.summary.cost)


def test_even_with_no_time_only_those_who_need_a_counted_type_are_left_out():
    community = town(60)
    rows = [
        replace(row, needs=("wheelchair",), seats=6) if at % 2 else row
        for at, row in enumerate(community.commuters)
    ]
    rules = shifts(CAR, replace(VAN, count=1))
    plan = cp.plan(replace(community, commuters=tuple(rows)), rules, time_limit=0.001, bounds=False)
    assert set() < {trip.commuter for trip in plan.unserved} < {row.id for row in rows if row.needs}


def test_replanning_for_cost_takes_a_second_car_before_a_dear_bus():
    community = town()
    first = community.commuters[0]
    party = [replace(first, id=f"p{at}") for at in range(5)]
    rules = shifts(CAR, VehicleType("bus", 20, cost_per_day=500))
    earlier = cp.plan(replace(community, commuters=tuple(party[:4])), rules, objective="cost", **QUICK)
    party = [replace(row, flex_s=60) for row in party]
    again = cp.plan(
        replace(community, commuters=tuple(party)), rules, objective="cost", start_from=earlier, **QUICK
    )
    assert [vehicle.type for vehicle in again.vehicles] == ["car", "car"]


def test_a_shift_s_rider_is_not_planned_for_the_last_moment():
    row = {"id": "a", "lat": 42.25, "lon": -83.69, "site": "Plant", "arrive": "7:00", "depart": ""}
    community = cp.read_community([row], sites=[{"site": "Plant", "lat": 42.28, "lon": -83.73}])
    (vehicle,) = cp.plan(community, preset="shifts", flex=20, **QUICK).vehicles
    assert vehicle.stops[-1].time_s == 6 * 3600 + 50 * 60  # the middle of 06:40 to 07:00


@pytest.mark.parametrize("levels", [True, False])
def test_a_large_plan_that_is_planned_again_goes_on_winning_vehicles_back(monkeypatch, levels):
    monkeypatch.setattr(repair, "can_level", lambda _: levels)
    monkeypatch.setattr(repair, "SPARE_VEHICLES", 100)
    problem = setup.prepare(town(300), cp.Rules(), Settings()).problem
    monkeypatch.setattr(repair, "LARGE_TRIPS", 100)
    monkeypatch.setattr(repair, "ITERATIONS", 1)
    short, long = (
        repair.repair(Task(problem), 1, Budget(iterations=6000), persists=persists).routes
        for persists in (False, True)
    )
    assert len(long) < len(short)
    assert sorted(stop for route in long for stop in route) == list(range(2 * len(problem.trips)))
