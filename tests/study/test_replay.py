"""A plan's odds, against the closed form for one drive and against days drawn at random."""

import math
from dataclasses import replace
from statistics import NormalDist

import pytest

import commutepool as cp
from commutepool.model.traffic import Traffic
from commutepool.model.vehicle_type import VehicleType
from commutepool.study.replay import replay
from tests.support.ordinary_days import drawn_odds
from tests.support.plans import small_plan
from tests.support.worked_plan import worked_plan

SIGMA = math.sqrt(math.log(1 + 0.08**2) + math.log(1 + 0.2**2))
ELECTRIC = (VehicleType("car", 4, battery_kwh=20, kwh_per_km=0.2, charge_kw=50),)


def lone_trip(pickup_s, dropoff_s, **rules):
    """The odds of c, who has a stop of 30 s and a drive of 300 s, and is due at 8:00."""
    plan = worked_plan()
    first, second = plan.vehicles
    stops = replace(second.stops[0], time_s=pickup_s), replace(second.stops[1], time_s=dropoff_s)
    rules = cp.Rules(windows="shift", **rules)
    return replay(replace(plan, vehicles=(first, replace(second, stops=stops)), rules=rules)).trips[-1]


def odds_within(factor):
    return 100 * NormalDist(-(SIGMA**2) / 2, SIGMA).cdf(math.log(factor))


@pytest.mark.parametrize("spare_s", [0, 60, 120])
def test_one_drive_has_the_odds_of_its_lognormal_time(spare_s):
    trip = lone_trip(28_470 - spare_s, 28_800 - spare_s)
    assert trip.on_time == pytest.approx(odds_within(1 + spare_s / 300), abs=1)
    delay_s = 300 * math.expm1(1.645 * SIGMA - SIGMA**2 / 2)
    assert (trip.pickup_delay, trip.dropoff_delay, trip.late) == pytest.approx(
        (0, delay_s / 60, max(0, delay_s - spare_s) / 60), abs=0.1
    )


def test_a_delay_stretches_with_the_traffic_that_it_runs_into():
    # The two minutes to spare are worth one of free flow.
    trip = lone_trip(28_350, 28_680, traffic=Traffic((0, 28_680), (1, 2)))
    assert trip.on_time == pytest.approx(odds_within(1.2), abs=1)
    assert trip.dropoff_delay == pytest.approx(2 * lone_trip(28_350, 28_680).dropoff_delay, abs=0.15)


@pytest.mark.parametrize("options", [{}, {"preset": "shifts"}, {"vehicles": ELECTRIC, "leg_spread": 30}])
def test_each_trip_agrees_with_days_drawn_at_random(options):
    plan = small_plan(16, 1, **options)
    found, drawn = cp.replay(plan, days=20_000), drawn_odds(plan, 20_000)
    assert {(t.commuter, t.trip, t.shift): t.on_time for t in found.trips} == pytest.approx(drawn, abs=1.5)
    inbound = [odds for name, odds in drawn.items() if name[1] == "inbound"]
    assert found.inbound == pytest.approx(sum(inbound) / len(inbound), abs=0.5)
    assert found.worst_trip == min(trip.on_time for trip in found.trips) < 90


@pytest.mark.parametrize("traffic", [None, "rush-hour"])
def test_without_variation_nobody_is_late(traffic):
    found = cp.replay(small_plan(16, 1, traffic=traffic), day_spread=0, leg_spread=0)
    assert (found.inbound, found.outbound, found.worst_trip, found.chains) == (100, 100, 100, ())


def test_a_chain_lists_the_trips_that_hand_their_delay_on():
    found = cp.replay(small_plan(16, 1))
    assert found.chains
    for chain in found.chains:
        own = [
            t for t in found.trips if t.vehicle == chain.vehicle and chain.from_s <= t.pickup_s < chain.to_s
        ]
        assert (chain.trips, chain.worst_trip) == (len(own), min(trip.on_time for trip in own))
        assert chain.mini_routes > 1
        assert chain.pickup_delay > 5 > min(own, key=lambda trip: trip.pickup_s).pickup_delay


def test_a_slowdown_is_slack_only_when_asked():
    plan = small_plan(16, 1, slowdown=30)
    assert cp.replay(plan, without_slowdown=True).inbound > cp.replay(plan).inbound + 3


@pytest.mark.parametrize("option", [{"days": 5}, {"day_spread": -1}, {"leg_spread": math.nan}])
def test_an_option_out_of_range_is_named(option):
    with pytest.raises(cp.InputError, match=next(iter(option)).replace("_", ".")):
        cp.replay(worked_plan(), **option)
