"""Plans under mixed rules against the oracle. COMMUTEPOOL_ORACLE_CASES=500 gives a long run."""

import os
from collections import Counter
from dataclasses import replace

import pytest

import commutepool as cp
from commutepool.solve.bounds import fleet, meter
from tests.support.oracle import Oracle
from tests.support.oracle_cases import CaseTravel, input_of, tours_of
from tests.support.oracle_mixes import RULES, mixed_case
from tests.support.oracle_timing import faults

CASES = int(os.environ.get("COMMUTEPOOL_ORACLE_CASES", "20"))
SHAPES = {"search": "mini", "ctspav": "mini", "darp": "free", "carpool": "carpool"}
CENT = 0.01


def has_short_stay(case):
    """Whether a pickup for home may come before the drop-off at work is over. A plan may narrow both."""
    longest_stop_s = max(case.stop_time, case.boarding_time or 0, *case.site_stop_s.values(), 0)
    return any(
        case.later(case.trips[other].dropoff[1], longest_stop_s) > trip.pickup[0]
        for trip, earlier in zip(case.trips, case.earlier, strict=True)
        for other in earlier
    )


def passes_a_charger(tours):
    """Whether a vehicle calls at a charger and takes no charge. The search seeks no such shortcuts."""
    return any(stop.trip is None and not stop.charge_s for tour in tours for stop in tour.stops)


def judge(seed, method="search", rules=RULES):
    """Assert that the plan is valid and its bounds true. Return what else can be said of it."""
    case, objective = mixed_case(seed, rules)
    case = replace(case, shape=SHAPES[method])
    oracle = Oracle(case, by_cost=objective == "cost")
    # A carpool serves the most trips, and a fleet the most people.
    size_of = len if method == "carpool" else lambda trips: 1
    fewest_out = next(count for count in range(7) if oracle.least_by_fleet(count, size_of))
    options = {"depot": case.depot, "method": method, "objective": objective, "seed": seed, "workers": 1}
    try:
        plan = cp.plan(*input_of(case), travel=CaseTravel(case), iterations=400, **options)
    except cp.InputError as error:
        if fewest_out:
            return {"refused"}
        if case.factors and "slowest traffic" in str(error):
            return {"refused", "refused for the slowest traffic"}
        # The direct legs may be too long where a way by a charger, or by another rider's stop, is not.
        alone = [oracle.tours_alone(trip) for trip in range(len(case.trips))]
        needs_shortcut = any(all(passes_a_charger([tour]) for tour in tours) for tours in alone)
        assert needs_shortcut, "It refuses a case in which each trip can be served alone."
        return {"refused", "refused, with a shortcut"}

    (tours, times), found = tours_of(case, plan), plan.summary
    assert not list(faults(case, tours, times))
    assert [vehicle.depot for vehicle in plan.vehicles] == [case.depot_of(tour) for tour in tours]
    assert found.distance_m == sum(sum(case.legs_m(tour)) for tour in tours)
    assert (found.cost or 0) == pytest.approx(sum(map(case.cost, tours)), abs=CENT)
    assert sum(len(vehicle.stops) for vehicle in plan.vehicles) == 2 * (len(case.trips) - len(plan.unserved))

    left_out = len(plan.unserved) if method == "carpool" else len({trip.commuter for trip in plan.unserved})
    rivals = oracle.least_by_fleet(left_out, size_of)
    price, bound = (
        (found.cost, found.cost_bound) if objective == "cost" else (found.distance_m, found.distance_bound_m)
    )
    if rivals.get(found.vehicles, price + 1) > price + CENT:
        assert case.factors or any(vehicle.charges for vehicle in plan.vehicles), (
            "The oracle misses this plan."
        )
        return {"better than the oracle"}
    least = min(each for size, each in rivals.items() if objective != "fleet" or size <= found.vehicles)
    assert (found.vehicles_bound or 0) <= min(rivals), "The bound on the fleet is false."
    assert (bound or 0) <= least + CENT, "The bound is false."
    if method == "search" and not plan.unserved:
        assert (found.vehicles_bound if objective == "fleet" else bound) is not None, "There is no bound."
    verdict = "optimal"
    if left_out > fewest_out:
        verdict = "serves fewer"
    elif objective == "fleet" and found.vehicles > min(rivals):
        verdict = "more vehicles"
    elif price > least + CENT:
        verdict = "dearer"
    if verdict != "optimal" and has_short_stay(case):
        verdict += ", with a short stay"
    elif verdict != "optimal" and any(map(passes_a_charger, oracle.plans.values())):
        verdict += ", with a shortcut by a charger"
    proofs = {"bounded": bound is not None, "tight": bound is not None and bound >= least - CENT}
    return {verdict, *(name for name, holds in proofs.items() if holds)}


@pytest.mark.parametrize("method", SHAPES)
def test_plans_are_valid_and_mostly_optimal_and_no_bound_is_false(method):
    rules, seen = RULES if method == "search" else RULES[:3], Counter()
    for seed in range(CASES * (2 if method == "search" else 1)):
        print("seed", seed)
        seen.update(judge(seed, method, rules) | {"cases"})
    print(method, dict(seen))
    assert seen["optimal"] >= 0.8 * (seen["cases"] - seen["refused"]) >= CASES / 2
    assert seen["tight"] >= CASES / 5


def test_no_bound_by_labeling_is_false(monkeypatch):
    """These cases are too small to be labeled unless they are made to."""
    monkeypatch.setattr(fleet, "MOST_SEATS_TO_LIST_FIRST", 0)
    monkeypatch.setattr(meter.Meter, "list_most", lambda *_: None)
    seen = Counter(verdict for seed in range(1000, 1000 + CASES) for verdict in judge(seed))
    print(dict(seen))
    assert seen["bounded"] >= CASES / 2


def test_a_rider_whose_door_is_outside_the_vehicles_hours_is_served_from_a_meeting_point():
    assert "optimal" in judge(83)


def test_a_trip_that_fits_max_hours_only_in_light_traffic_is_refused_with_that_reason():
    assert "refused for the slowest traffic" in judge(505)
