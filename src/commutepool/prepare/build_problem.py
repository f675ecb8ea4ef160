"""Turns commuters and rules into trips with windows."""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from commutepool.model.clock import Clock
from commutepool.model.community import Community
from commutepool.model.legs import Legs
from commutepool.model.problem import Problem, Trips
from commutepool.model.rules import Rules
from commutepool.prepare.fleet_faults import misfits
from commutepool.prepare.fold_stop_times import fold_stop_times, steps_s, stop_times_s
from commutepool.prepare.on_clock import Rides, trips_on_clock, types_on_clock, with_relaxation
from commutepool.prepare.vehicle_specs import mask, need_bits, vehicle_specs
from commutepool.system.paused_collector import paused_collector

_Day = list[tuple[int, bool, int]]
"""One person's trips: the shift, whether it goes home, and its number."""


def build_problem(
    community: Community, rules: Rules, legs: Legs, depot: int
) -> tuple[Problem, dict[int, str]]:
    """The problem for one day on these legs, and what is wrong with each row that no plan could serve."""
    problem, faults = draft_problem(community, rules, legs, depot)
    return with_relaxation(fold_stop_times(problem, community, rules).problem), faults


@paused_collector()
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
    days: dict[str, _Day] = {}
    columns: list[tuple[int, ...]] = []
    spans_s = []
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
        if rules.windows == "shift" and not outbound:
            wish_s -= flex_s // 2  # A plan for the last moment is late on every other day.
        days.setdefault(row.id, []).append((row.shift, outbound, len(columns)))
        given_s = extra_s if row.max_ride_s is None else row.max_ride_s
        spans_s.append((pickup_s + direct_s, given_s, max(dropoff_s, rules.boarding_time or 0)))
        pool = 2 * groups.setdefault(row.group, len(groups)) + outbound
        ride_s = pickup_s + limit_s - least_s
        columns.append((*times_s, ride_s, row.seats, pool, wish_s, index, mask(row.needs, bits)))

    trips = Trips(origin, destination, *np.array(columns, dtype=np.int32).reshape(-1, 10).T.copy())
    problem = Problem(
        trips, legs, depot, rules.most_seats, least_s, (), vehicle_specs(community, rules, bits)
    )
    alone_s, givens_s, leaving_s = np.array(spans_s, dtype=np.int64).reshape(-1, 3).T
    if rules.traffic is not None and rows:
        rides = Rides(alone_s, givens_s, ~home_bound & (rules.windows != "pickup"))
        problem, too_slow = _in_traffic(problem, rides, Clock(rules.traffic))
        faults = too_slow | faults
    overlaps, too_close = _overlaps(problem.trips, days.values(), alone_s.tolist(), leaving_s.tolist())
    return replace(problem, overlaps=overlaps), too_close | faults | misfits(community, rules)


def _in_traffic(real: Problem, rides: Rides, clock: Clock) -> tuple[Problem, dict[int, str]]:
    """The problem on the free-flow clock, and the rows whose own ride limit traffic makes too short."""
    trips, loose_trips, too_slow = trips_on_clock(real.trips, real.stop_time_s, rides, clock)
    types, loose_types = types_on_clock(replace(real, trips=loose_trips), clock)
    faults = {
        int(trips.commuter[at]): f"column max_ride: in traffic, the direct trip "
        f"{'home' if trips.outbound[at] else 'to work'} takes more than the {rides.given_s[at] / 60:g} "
        "minutes allowed, whenever it begins. Raise it, or leave it empty."
        for at in np.flatnonzero(too_slow).tolist()
    }
    loose = replace(real, trips=loose_trips, types=loose_types)
    return replace(real, trips=trips, types=types, relaxation=loose), faults


def _overlaps(
    trips: Trips, days: Iterable[_Day], alone_s: list[int], leaving_s: list[int]
) -> tuple[tuple[tuple[int, int], ...], dict[int, str]]:
    """The trips whose order needs care, and the rows for which no order has the time.

    `alone_s` is from the start of a pickup to its drop-off by the direct leg, and `leaving_s` is the longest
    that the vehicle may stand after that.
    """
    first_pickup_s, first_dropoff_s = trips.earliest_pickup_s.tolist(), trips.earliest_dropoff_s.tolist()
    last_pickup_s, last_dropoff_s = trips.latest_pickup_s.tolist(), trips.latest_dropoff_s.tolist()
    overlaps, faults = [], {}
    for day in days:
        free_s = -math.inf
        for (*_, first), (*_, second) in pairwise(sorted(day)):
            if last_dropoff_s[first] + leaving_s[first] > first_pickup_s[second]:
                overlaps.append((first, second))
            free_s = max(max(free_s, first_pickup_s[first]) + alone_s[first], first_dropoff_s[first])
            if free_s > min(last_pickup_s[second], last_dropoff_s[second] - alone_s[second]):
                faults[int(trips.commuter[second])] = (
                    "column arrive: there is no time to go home and come back after this person's "
                    "earlier shift. Join the two shifts in one row."
                )
    return tuple(overlaps), faults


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
