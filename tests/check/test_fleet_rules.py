"""Each test breaks one rule of the plans in tests/support/worked_plan.py and fleet_plan.py."""

from dataclasses import replace

import pytest

from commutepool.check.check_plan import broken_rules, violations
from commutepool.check.violation import Cause, Violation
from commutepool.model.community import Site
from commutepool.model.plan import TripName
from tests.check.test_check_plan import PLAN, V1, V2, changed, later, with_rider, with_stops
from tests.support.fleet_plan import CAR, VAN, fleet_plan

FLEET = fleet_plan()
MET, ALIGHTS = FLEET.vehicles[1].stops


def causes(plan):
    return [violation.cause for violation in violations(plan)]


def with_van(**changes):
    return changed("rules", FLEET, vehicles=(replace(VAN, **changes), CAR))


def with_vehicle(at, **changes):
    vehicles = [replace(own, **changes) if number == at else own for number, own in enumerate(FLEET.vehicles)]
    return replace(FLEET, vehicles=tuple(vehicles))


def with_charge(**changes):
    return with_vehicle(0, charges=(replace(FLEET.vehicles[0].charges[0], **changes),))


def test_a_violation_has_its_cause_place_and_size():
    [found] = violations(changed("rules", detour=9))
    assert found == Violation(Cause.LONG_RIDE, "V1", TripName("a", "outbound"), "dropoff", None, 660, 654)
    assert found.size == 6


def test_shift_windows_end_at_the_shifts_start_and_begin_at_its_end():
    shifts = changed("rules", windows="shift")
    assert causes(shifts) == []
    assert causes(with_stops(second=later(V2.stops, 1), plan=shifts)) == [Cause.LATE]
    assert causes(with_stops(second=later(V2.stops, -600), plan=shifts)) == []
    assert causes(with_stops(second=later(V2.stops, -601), plan=shifts)) == [Cause.EARLY]
    assert causes(with_stops(V1.stops[:4] + later(V1.stops[4:], -1), plan=shifts)) == [Cause.EARLY]


def test_extra_ride_adds_to_the_limit_but_not_to_a_rows_own():
    # a rides home for 660 s, and the direct trip takes 600 s.
    assert causes(changed("rules", detour=0, extra_ride=1, windows="arrival")) == []
    assert Cause.LONG_RIDE in causes(changed("rules", detour=0, extra_ride=59 / 60, windows="arrival"))
    assert causes(with_rider("a", changed("rules", extra_ride=5), max_ride_s=659)) == [Cause.LONG_RIDE]


def test_riders_at_one_place_are_the_boarding_time_apart():
    boarding = changed("rules", boarding_time=5)
    assert causes(boarding) == [Cause.WAITS_TO_DROP_OFF]
    quick = (*V1.stops[:3], *later(V1.stops[3:4], -25), V1.stops[4], *later(V1.stops[5:], -25))
    assert causes(with_stops(quick, plan=boarding)) == []
    assert causes(with_stops(quick)) == [Cause.TOO_SOON] * 2


def test_a_row_and_a_site_have_their_own_stop_time():
    assert causes(with_rider("c", stop_time_s=31)) == [Cause.TOO_SOON]
    slow = with_stops(second=(*later(V2.stops[:1], -200), V2.stops[1]))
    assert causes(with_rider("c", slow, stop_time_s=230)) == []
    assert causes(changed("community", sites=(Site("Work", stop_time_s=31),))) == [Cause.TOO_SOON] * 3


def test_hours_hold_to_the_second():
    # The van leaves 600 s before its pickup at 27,900, and is back 630 s after its drop-off at 61,890.
    assert causes(with_van(from_s=27_300, to_s=62_520, max_hours=35_220 / 3600)) == []
    assert causes(with_van(from_s=27_301)) == [Cause.LEAVES_EARLY]
    assert causes(with_van(to_s=62_519)) == [Cause.RETURNS_LATE]
    assert causes(with_van(max_hours=35_219 / 3600)) == [Cause.LONG_DAY]


def test_a_battery_holds_no_more_than_its_size():
    assert causes(with_charge(until_s=60_000)) == []
    small = changed("rules", with_charge(until_s=60_000), vehicles=(replace(VAN, kwh_per_km=0.226), CAR))
    assert causes(small) == [Cause.LOW_BATTERY]


BROKEN = {
    "V1 reaches Work with 0.50 kWh, below its reserve": with_charge(until_s=30_419),
    "V1 is due at its charge at Work 1 s before it can be there": with_charge(time_s=28_619),
    "V1 is due at the pickup of a (outbound) 1 s before": with_charge(until_s=61_201),
    "ends its charge at Work 20 s before it begins": with_charge(until_s=28_600),
    "charges at Work with riders aboard": with_charge(stops_before=3),
    "charges at 'Mars', which is not among the sites": with_charge(site="Mars"),
    "charges at Work, where it has no charger": changed("rules", FLEET, chargers=("Lab",)),
    "its type has no battery or no charge_kw": with_van(charge_kw=None),
    "lacks the feature 'wheelchair', which a (inbound) needs": with_van(features=()),
    "needs 2 seats once it picks up b (inbound), and has 1": with_van(seats=1),
    "2 vehicles of the type van, over its count of 1": with_vehicle(1, type="van"),
    "V2 has the type 'bus', which is not among": with_vehicle(1, type="bus"),
    "V2 has the type '', which is not among": with_vehicle(1, type=None),
    "V1 starts at Work, and its type's depot is Lab": with_van(depot="Lab"),
    "a walk of 300 m, over the limit of 299 m": changed("rules", FLEET, walk=299),
    "a walk of 300 m, over the limit of 0 m": with_rider("c", FLEET, walk_m=0),
    "a walk of 185 m": changed("rules", changed("community", FLEET, walks={"c": {"Corner": 9}}), walk=99),
    "which is not among that rider's walks": changed("community", FLEET, walks={}),
    "at 'Pub', which is not among": with_vehicle(1, stops=(replace(MET, stop="Pub"), ALIGHTS)),
    "which is at work": with_vehicle(1, stops=(MET, replace(ALIGHTS, stop="Corner"))),
    "gives cost as 139.9, and the stops make it 140.0": changed("summary", FLEET, cost=139.9),
    "gives cost as null": changed("summary", FLEET, cost=None),
    "cost_bound, 141, is above": changed("summary", FLEET, cost_bound=141),
}


def test_the_unbroken_plans_are_valid():
    assert broken_rules(FLEET) == broken_rules(with_rider("a", PLAN, needs=("ramp",))) == []


@pytest.mark.parametrize("words", BROKEN)
def test_each_broken_rule_is_named(words):
    assert words in "\n".join(broken_rules(BROKEN[words]))
