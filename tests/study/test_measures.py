"""The expected figures are worked out from the plan in tests/support/worked_plan.py."""

from dataclasses import astuple, replace

import pytest

from commutepool.model.rules import Rules
from commutepool.model.traffic import Traffic
from commutepool.study.itinerary import Itinerary
from commutepool.study.measures import Spread, combine, measure, measure_solo
from tests.support.plans import small_plan
from tests.support.worked_plan import worked_plan

MEASURES = measure(Itinerary.of(worked_plan()))


def test_trips_and_distance_for_each_vehicle():
    # V1 makes 4 trips in 40 km, and V2 makes 1 in 10 km.
    assert MEASURES.trips == Spread(5, 2.5, 1.5)
    assert MEASURES.distance_m == Spread(50_000, 25_000, 15_000)


def test_time_with_a_rider_and_time_busy():
    # V1 has a rider from the end of its first stop to the start of its last, 660 s each way, and drives
    # 2 * 600 s empty. V2 has a rider for 300 s, and drives 300 s empty.
    assert MEASURES.rider_s == Spread(1320 + 300, 810, 510)
    assert MEASURES.busy_s == Spread(2520 + 600, 1560, 960)


def test_share_driven_empty():
    # 10 km out to a, 10 km back from a, and 5 km out to c, of 50 km.
    assert MEASURES.empty_share == 0.5


def test_occupancy():
    # Two ride together for 480 s each way. The rest of the 1,620 s with a rider is with one.
    assert MEASURES.occupancy_s == (660, 960)
    assert MEASURES.occupancy == pytest.approx([660 / 1620, 960 / 1620])
    assert MEASURES.mean_riders == pytest.approx((660 + 2 * 960) / 1620)


def test_rides():
    # In table order: a in and out, b in and out, c in. Each is drop-off minus pickup minus 30 s.
    rides = Itinerary.of(worked_plan()).rides
    assert rides.ride_s.tolist() == [630, 660, 510, 480, 300]
    assert rides.shift_s.tolist() == [-240, 0, -210, 30, 0]
    assert MEASURES.mean_ride_s == 2580 / 5


def test_driving_alone():
    # a drives 2 * 10 km, b 2 * 8 km and c 5 km, at 60 s a kilometer.
    plan = worked_plan()
    solo = measure_solo(plan, plan.community.commuters)
    assert (solo.vehicles, solo.trips.total, solo.distance_m.total, solo.empty_m) == (3, 5, 41_000, 0)
    assert solo.busy_s.total == solo.rider_s.total == 2460
    assert (solo.mean_ride_s, solo.occupancy) == (492, [1])


def test_fleets_combine_into_what_they_measure_together():
    plan = small_plan()
    halves = [replace(plan, vehicles=part) for part in (plan.vehicles[:1], plan.vehicles[1:])]
    whole, combined = measure(Itinerary.of(plan)), combine([measure(Itinerary.of(half)) for half in halves])
    assert len(plan.vehicles) > 2
    assert combined.occupancy_s == whole.occupancy_s
    for name in ("trips", "distance_m", "rider_s", "busy_s"):
        assert astuple(getattr(combined, name)) == pytest.approx(astuple(getattr(whole, name)))


@pytest.mark.parametrize("rules", [Rules(), Rules(capacity=8, flex=20, stop_time=0), Rules(capacity=1)])
def test_time_in_seats_adds_up_to_the_ride_times(rules):
    measures = measure(Itinerary.of(small_plan(rules=rules)))
    assert sum(riders * time_s for riders, time_s in enumerate(measures.occupancy_s, 1)) == measures.ride_s


def test_driving_alone_meets_the_traffic_too():
    plan = worked_plan()
    jammed = replace(plan, rules=replace(plan.rules, traffic=Traffic((0, 12 * 3600), (2, 1))))
    # The mornings' 10 + 8 + 5 km take twice their 60 s a kilometer, and the evenings' 10 + 8 km do not.
    assert measure_solo(jammed, plan.community.commuters).ride_s == 23 * 120 + 18 * 60
