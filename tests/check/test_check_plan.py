"""Each test breaks one rule of the plan in tests/support/worked_plan.py, which gives its figures."""

from dataclasses import replace

import numpy as np
import pytest

from commutepool.check.check_plan import broken_rules
from commutepool.model.community import Site, Unserved
from commutepool.model.legs import NO_LEG, DenseLegs
from commutepool.model.plan import Neighborhood, Stop, Summary, Vehicle
from tests.support.worked_plan import furnished_plan, worked_plan

PLAN = worked_plan()
V1, V2 = PLAN.vehicles


def changed(part, plan=PLAN, **changes):
    return replace(plan, **{part: replace(getattr(plan, part), **changes)})


def with_rider(name, plan=PLAN, **changes):
    rows = tuple(replace(row, **changes) if row.id == name else row for row in plan.community.commuters)
    return changed("community", plan, commuters=rows)


def with_stops(first=V1.stops, second=V2.stops, plan=PLAN):
    return replace(plan, vehicles=(replace(V1, stops=tuple(first)), replace(V2, stops=tuple(second))))


def later(stops, seconds):
    return tuple(replace(stop, time_s=stop.time_s + seconds) for stop in stops)


def with_leg(source, target, time_s):
    times_s = PLAN.legs.time_s.copy()
    times_s[source, target] = time_s
    return changed("legs", time_s=times_s)


def test_valid_plans_break_no_rule():
    assert broken_rules(PLAN) == []
    assert broken_rules(furnished_plan()) == []
    assert broken_rules(worked_plan(offset_s=-29_000)) == []  # It begins before midnight.


@pytest.mark.parametrize(
    ("windows", "earliest_s", "latest_s", "too_early", "too_late"),
    [
        # c's limit is 450 s, so the pickup is from 29,400 - 30 - 450 - 1,200 = 27,720 to 28,920.
        ("pickup", -750, 450, "picks up c (inbound) at 07:41:59", "picks up c (inbound) at 08:02:01"),
        ("arrival", -600, 600, "drops off c (inbound) at 07:49:59", "drops off c (inbound) at 08:10:01"),
    ],
)
def test_inbound_windows_hold_to_the_second(windows, earliest_s, latest_s, too_early, too_late):
    def faults(seconds):
        return broken_rules(
            with_stops(second=later(V2.stops, seconds), plan=changed("rules", windows=windows))
        )

    assert faults(earliest_s) == faults(latest_s) == []
    [early], [late] = faults(earliest_s - 1), faults(latest_s + 1)
    assert too_early in early
    assert too_late in late


def test_outbound_windows_hold_to_the_second():
    def faults(seconds):
        return broken_rules(with_stops(V1.stops[:4] + later(V1.stops[4:], seconds)))

    # a boards on the dot, and b 30 s later.
    assert faults(-600) == faults(570) == []
    assert faults(-601) == ["Vehicle V1 picks up a (outbound) at 16:49:59, and may not before 16:50:00."]
    assert faults(571) == ["Vehicle V1 picks up b (outbound) at 17:10:01, and must by 17:10:00."]


def test_the_ride_limit_is_rounded_down():
    # a rides home for 660 s, and the direct trip takes 600 s.
    assert broken_rules(changed("rules", detour=10)) == []
    assert broken_rules(changed("rules", detour=9.99)) == [
        "Vehicle V1 keeps a (outbound) aboard for 660 s, over the limit of 659 s."
    ]


def test_a_riders_own_limit_flex_and_seats_replace_the_rules():
    assert broken_rules(with_rider("a", max_ride_s=660)) == []
    assert "over the limit of 659 s" in broken_rules(with_rider("a", max_ride_s=659))[0]
    assert "picks up b (outbound) at 17:00:30" in broken_rules(with_rider("b", flex_s=29))[-1]
    assert broken_rules(with_rider("c", seats=2)) == []
    assert (
        "needs 3 seats once it picks up b (inbound), and has 2" in broken_rules(with_rider("a", seats=2))[0]
    )


def test_a_group_shares_only_with_its_own():
    nurses = with_rider("a", group="nurses")
    assert "b (inbound) with a rider of another group aboard" in broken_rules(nurses)[0]
    assert broken_rules(with_rider("b", nurses, group="nurses")) == []


def test_only_dial_a_ride_routes_may_wait_to_drop_off():
    waiting = with_stops(second=V2.stops[:1] + later(V2.stops[1:], 1))
    assert broken_rules(waiting) == ["Vehicle V2 waits 1 s before it drops off c (inbound)."]
    assert broken_rules(changed("settings", waiting, method="darp")) == []


def test_only_dial_a_ride_routes_may_pick_up_between_drop_offs():
    # a alights at Work, and V1 fetches c with b still aboard.
    morning = (*V1.stops[:3], Stop("c", "inbound", "pickup", 28_890), Stop("b", "inbound", "dropoff", 29_220))
    stops = (*morning, Stop("c", "inbound", "dropoff", 29_250), *V1.stops[4:])
    mixed = replace(PLAN, vehicles=(replace(V1, stops=stops),), summary=Summary(3, 1, 50_000, 41_000))
    mixed = with_rider("b", mixed, max_ride_s=1200)
    assert broken_rules(mixed) == ["Vehicle V1 picks up c (inbound) before it has finished its mini route."]
    assert broken_rules(changed("settings", mixed, method="darp")) == []


@pytest.mark.parametrize(("pickup_s", "count"), [(28_800, 0), (28_799, 1)])
def test_a_second_shift_begins_after_the_first_whichever_vehicle_serves_it(pickup_s, count):
    rows = PLAN.community.commuters
    again = Vehicle(
        "V3", "Work", tuple(replace(stop, shift=2) for stop in later(V2.stops, pickup_s - 28_470))
    )
    plan = changed("community", commuters=(*rows, replace(rows[2], shift=2, arrive_s=29_100)))
    plan = replace(plan, vehicles=(V1, V2, again), summary=Summary(3, 3, 60_000, 46_000))
    assert (
        broken_rules(plan)
        == ["c (inbound, shift 2) is picked up before the end of their earlier trip."] * count
    )


def test_a_carpool_starts_and_ends_with_its_driver():
    def carpool(driver, morning):
        stops = (*morning, *V1.stops[4:])
        plan = replace(PLAN, vehicles=(Vehicle("V1", driver, stops),), summary=Summary(2, 1, 20_000, 36_000))
        return changed(
            "settings", replace(plan, unserved=(Unserved("c", "inbound", "none"),)), method="carpool"
        )

    driver_last = (*V1.stops[:2], replace(V1.stops[2], commuter="b"), replace(V1.stops[3], commuter="a"))
    assert broken_rules(carpool("a", driver_last)) == []
    assert "starts and ends with its driver, a" in broken_rules(carpool("a", V1.stops[:4]))[0]
    assert "starts and ends with its driver, b" in broken_rules(carpool("b", driver_last))[0]


def test_vehicles_stay_in_their_neighborhoods_and_start_at_its_depot():
    def local(*parts, size=2):
        vehicles = replace(V1, depot="a"), replace(V2, depot="c")
        neighborhoods = tuple(Neighborhood(part[0], tuple(part), 1, 0) for part in parts)
        plan = replace(
            PLAN, vehicles=vehicles, neighborhoods=neighborhoods, summary=Summary(3, 2, 30_000, 41_000)
        )
        return broken_rules(changed("settings", plan, depot="local", neighborhood_size=size))

    assert local("ab", "c") == []
    assert local("a", "cb") == ["Vehicle V1 serves more than one neighborhood."]
    assert local("ba", "c") == ["Vehicle V1 starts at a, which is not its neighborhood's depot."]
    assert local("ab", "c", size=1) == ["Neighborhood 1 has 2 commuters, over the limit of 1."]


BROKEN = {
    "1 s before it can be there": with_leg(1, 2, 121),
    "reaches b (inbound) on a leg whose travel time this plan does not hold": with_leg(1, 2, NO_LEG),
    "to or from its depot on a leg": with_leg(0, 3, NO_LEG),
    "needs 2 seats": changed("rules", capacity=1),
    "V2 makes no stop": with_stops(second=()),
    "never drops off c": with_stops(second=V2.stops[:1]),
    "drops off c (inbound), who is not aboard": with_stops(second=V2.stops[::-1]),
    "c (inbound) is served more than once": with_stops(second=V2.stops + later(V2.stops, 660)),
    "a (outbound) is neither served nor listed": with_stops(V1.stops[:4]),
    "c (inbound) is both served and listed": replace(PLAN, unserved=(Unserved("c", "inbound", "full"),)),
    "a is served one way only": replace(with_stops(V1.stops[:4]), unserved=(Unserved("a", "outbound", ""),)),
    "a (outbound) is picked up before the end": with_stops(V1.stops[:4], later(V1.stops[4:], -33_000)),
    "V1 is listed twice": replace(PLAN, vehicles=(V1, replace(V2, id="V1"))),
    "neither a site nor a commuter": replace(PLAN, vehicles=(V1, replace(V2, depot="Mars"))),
    "V1 starts at c, and the fleet's depot is Work": replace(PLAN, vehicles=(replace(V1, depot="c"), V2)),
    "z (inbound), a trip that nobody": with_stops(second=[replace(V2.stops[0], commuter="z")]),
    "c (outbound), a trip that nobody": with_stops(second=[replace(V2.stops[0], trip="outbound")]),
    "which is not among the sites": changed("community", sites=(Site("Other"),)),
    "another list of sites": replace(PLAN, legs=DenseLegs(*np.zeros((2, 3, 3), np.int32))),
    "commuters as 4, and the stops make it 3": changed("summary", commuters=4),
    "vehicles as 1, and the stops make it 2": changed("summary", vehicles=1),
    "gives distance_m as 49999": changed("summary", distance_m=49_999),
    "solo_distance_m as 1": changed("summary", solo_distance_m=1),
    "vehicles_bound, 3, is above": changed("summary", vehicles_bound=3),
    "distance_bound_m, 50001, is above": changed("summary", distance_bound_m=50_001),
    "2 vehicles, over its limit of 1": changed("settings", max_vehicles=1),
}


@pytest.mark.parametrize("words", BROKEN)
def test_each_broken_rule_is_named(words):
    assert words in "\n".join(broken_rules(BROKEN[words]))
