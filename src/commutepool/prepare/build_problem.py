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


@dataclass(frozen=True, slots=True)
class _Window:
    earliest_pickup_s: int
    latest_pickup_s: int
    earliest_dropoff_s: int
    latest_dropoff_s: int
    ride_limit_s: int
    alone_s: int  # from the start of the pickup to the drop-off, by the direct leg


def build_problem(
    community: Community, rules: Rules, legs: Legs, depot: int
) -> tuple[Problem, dict[int, str]]:
    """The problem for one day, and what is wrong with each row that no plan could serve.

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
    stretch = 1 + Fraction(str(rules.detour)) / 100

    faults: dict[int, str] = {}
    groups: dict[str | None, int] = {}
    days: dict[str, list[tuple[int, bool, int, int]]] = {}
    windows: list[_Window] = []
    others, overlaps = [], []
    for (index, row, outbound), direct_s in zip(
        rows, legs.between(origin, destination)[0].tolist(), strict=True
    ):
        wish_s = row.depart_s if outbound else row.arrive_s
        assert wish_s is not None
        flex_s = round(rules.flex * 60) if row.flex_s is None else row.flex_s
        limit_s = (
            direct_s * stretch.numerator // stretch.denominator if row.max_ride_s is None else row.max_ride_s
        )
        if limit_s < direct_s:
            faults[index] = (
                f"column max_ride: the direct trip takes {math.ceil(direct_s / 60)} minutes, more than "
                f"the {limit_s / 60:g} allowed. Raise it, or leave it empty."
            )
        if row.seats > rules.capacity:
            faults[index] = (
                f"column seats: {row.seats} seats do not fit in a vehicle of {rules.capacity}. "
                "Lower it, or raise --capacity."
            )
        days.setdefault(row.id, []).append((row.shift, outbound, index, len(windows)))
        windows.append(_window(rules, outbound, wish_s, flex_s, direct_s, limit_s))
        others.append((row.seats, 2 * groups.setdefault(row.group, len(groups)) + outbound, wish_s, index))

    for day in days.values():
        free_s = -math.inf
        for (*_, before), (*_, index, after) in pairwise(sorted(day)):
            first, second = windows[before], windows[after]
            if first.latest_dropoff_s + rules.stop_time > second.earliest_pickup_s:
                overlaps.append((before, after))
            free_s = max(max(free_s, first.earliest_pickup_s) + first.alone_s, first.earliest_dropoff_s)
            if free_s > min(second.latest_pickup_s, second.latest_dropoff_s - second.alone_s):
                faults.setdefault(
                    index,
                    "column arrive: there is no time to go home and come back after this person's "
                    "earlier shift. Join the two shifts in one row.",
                )

    columns = [
        (
            w.earliest_pickup_s,
            w.latest_pickup_s,
            w.earliest_dropoff_s,
            w.latest_dropoff_s,
            w.ride_limit_s,
            *other,
        )
        for w, other in zip(windows, others, strict=True)
    ]
    trips = Trips(origin, destination, *np.array(columns, dtype=np.int32).reshape(-1, 9).T.copy())
    return Problem(trips, legs, depot, rules.capacity, rules.stop_time, tuple(overlaps)), faults


def _window(rules: Rules, outbound: bool, wish_s: int, flex_s: int, direct_s: int, limit_s: int) -> _Window:
    """An end that the rules leave open is closed with no travel time, as a detour may beat the direct leg."""
    stop_s, early, late = rules.stop_time, wish_s - flex_s, wish_s + flex_s
    longest_s = stop_s + limit_s
    if outbound:
        ends = early, late, early + stop_s, late + longest_s
    elif rules.windows == "arrival":
        ends = early - longest_s, late - stop_s, early, late
    else:
        ends = early - longest_s, late - longest_s, early - limit_s, late
    return _Window(*ends, limit_s, stop_s + direct_s)
