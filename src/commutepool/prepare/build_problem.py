"""Turns commuters and rules into trips with windows."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from commutepool.model.community import Community
from commutepool.model.legs import Legs
from commutepool.model.problem import Problem, Trips
from commutepool.model.rules import Rules
from commutepool.prepare.fleet_faults import misfits
from commutepool.prepare.fold_stop_times import fold_stop_times, steps_s, stop_times_s
from commutepool.prepare.vehicle_specs import mask, need_bits, vehicle_specs


@dataclass(frozen=True, slots=True)
class _Window:
    earliest_pickup_s: int
    latest_pickup_s: int
    earliest_dropoff_s: int
    latest_dropoff_s: int
    alone_s: int  # from the start of the pickup to the drop-off, by the direct leg
    leaving_s: int  # the longest that the vehicle may stand after the drop-off


def build_problem(
    community: Community, rules: Rules, legs: Legs, depot: int
) -> tuple[Problem, dict[int, str]]:
    """The problem for one day on these legs, and what is wrong with each row that no plan could serve."""
    problem, faults = draft_problem(community, rules, legs, depot)
    return fold_stop_times(problem, community, rules).problem, faults


def draft_problem(
    community: Community, rules: Rules, legs: Legs, depot: int
) -> tuple[Problem, dict[int, str]]:
    """As `build_problem`, but still with the true legs: their stop times are yet to be folded in.

    Only the legs between each home and its site are read. The problem holds the faulty rows too, so it
    must not be solved unless there are none.
    """
    rows = [
        (index, row, trip == "outbound")
        for index, row in enumerate(community.commuters)
        for trip in row.trips
    ]
    ends = np.array(
        [(community.home_index[row.id], community.site_index[row.site]) for _, row, _ in rows], dtype=np.int32
    ).reshape(-1, 2)
    home_bound = np.array([outbound for _, _, outbound in rows], dtype=np.bool_)
    origin, destination = np.where(home_bound[:, None], ends[:, ::-1], ends).T.copy()
    stretch, extra_s = 1 + Fraction(str(rules.detour)) / 100, round(rules.extra_ride * 60)
    (homes_s, sites_s), least_s = stop_times_s(community, rules), min(steps_s(community, rules), default=0)
    bits, faults = need_bits(community, rules), dict[int, str]()

    groups: dict[str | None, int] = {}
    days: dict[str, list[tuple[int, bool, int, int]]] = {}
    windows: list[_Window] = []
    columns = []
    for (index, row, outbound), direct_s in zip(
        rows, legs.between(origin, destination)[0].tolist(), strict=True
    ):
        wish_s = row.depart_s if outbound else row.arrive_s
        assert wish_s is not None
        flex_s = round(rules.flex * 60) if row.flex_s is None else row.flex_s
        limit_s = row.max_ride_s
        if limit_s is None:
            limit_s = direct_s * stretch.numerator // stretch.denominator + extra_s
        if limit_s < direct_s:
            faults[index] = (
                f"column max_ride: the direct trip takes {math.ceil(direct_s / 60)} minutes, more than "
                f"the {limit_s / 60:g} allowed. Raise it, or leave it empty."
            )
        stops_s = homes_s[index], sites_s[community.site_index[row.site]]
        pickup_s, dropoff_s = stops_s[::-1] if outbound else stops_s
        times_s = _window(rules, outbound, wish_s, flex_s, least_s, pickup_s + limit_s)
        days.setdefault(row.id, []).append((row.shift, outbound, index, len(windows)))
        windows.append(_Window(*times_s, pickup_s + direct_s, max(dropoff_s, rules.boarding_time or 0)))
        pool = 2 * groups.setdefault(row.group, len(groups)) + outbound
        ride_s = pickup_s + limit_s - least_s
        columns.append((*times_s, ride_s, row.seats, pool, wish_s, index, mask(row.needs, bits)))

    overlaps = []
    for day in days.values():
        free_s = -math.inf
        for (*_, before), (*_, index, after) in pairwise(sorted(day)):
            first, second = windows[before], windows[after]
            if first.latest_dropoff_s + first.leaving_s > second.earliest_pickup_s:
                overlaps.append((before, after))
            free_s = max(max(free_s, first.earliest_pickup_s) + first.alone_s, first.earliest_dropoff_s)
            if free_s > min(second.latest_pickup_s, second.latest_dropoff_s - second.alone_s):
                faults.setdefault(
                    index,
                    "column arrive: there is no time to go home and come back after this person's "
                    "earlier shift. Join the two shifts in one row.",
                )

    trips = Trips(origin, destination, *np.array(columns, dtype=np.int32).reshape(-1, 10).T.copy())
    types = vehicle_specs(community, rules, bits)
    problem = Problem(trips, legs, depot, rules.most_seats, least_s, tuple(overlaps), types)
    return problem, faults | misfits(community, rules)


def _window(
    rules: Rules, outbound: bool, wish_s: int, flex_s: int, shortest_s: int, longest_s: int
) -> tuple[int, int, int, int]:
    """The earliest and the latest pickup and drop-off, given the least and the most time between the two.

    An end that the rules leave open is closed with no travel time, as a detour may beat the direct leg.
    """
    into_work_s = 0 if rules.windows == "shift" else flex_s
    if outbound:
        early, late = wish_s - into_work_s, wish_s + flex_s
        return early, late, early + shortest_s, late + longest_s
    early, late = wish_s - flex_s, wish_s + into_work_s
    if rules.windows == "pickup":
        return early - longest_s, late - longest_s, early - longest_s + shortest_s, late
    return early - longest_s, late - shortest_s, early, late
