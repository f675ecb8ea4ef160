"""Cuts a plan into halves of the day that can be searched apart, and puts them together again."""

import numpy as np

from commutepool._core.search import join
from commutepool.model.problem import Problem, Route, Trips
from commutepool.model.route import trip_of
from commutepool.solve.search.annealer import Annealer

QUIET_SHARE = 0.25
"""A time is quiet if at most this share of the peak's trips can be under way."""
VEHICLES_IN_JOIN = 500


def quiet_time_s(trips: Trips) -> int | None:
    """The quietest time with a good part of the trips on each side of it, if it is quiet enough to cut at."""
    starts, ends = np.sort(trips.earliest_pickup_s), np.sort(trips.latest_dropoff_s)
    under_way = np.arange(len(starts)) - np.searchsorted(ends, starts)
    first, last = int(0.3 * len(starts)), int(0.7 * len(starts))
    at = first + int(under_way[first : last + 1].argmin())
    is_quiet = under_way[at] <= QUIET_SHARE * under_way.max() and starts[at] > starts[0]
    return int(starts[at]) if is_quiet else None


def cut_in_time(problem: Problem, routes: list[Route]) -> list[list[Route]]:
    """What the vehicles do before the quiet time and after it.

    A day without one stays whole, and so does one in which a vehicle's morning limits its evening.
    """
    trips, types = problem.trips, problem.types
    are_apart = len(types) <= 1 and all(spec.max_s is None and spec.range_m is None for spec in types)
    if not are_apart or (cut_s := quiet_time_s(trips)) is None:
        return [routes]
    is_late = (trips.earliest_pickup_s >= cut_s).tolist()
    heads, tails = [], []
    for route in routes:
        starts = (at for at, stop in enumerate(route) if stop % 2 == 0 and (at == 0 or route[at - 1] % 2))
        cut = next((at for at in starts if is_late[trip_of(route[at])]), len(route))
        heads.append(route[:cut])
        tails.append(route[cut:])
    return [kept for half in (heads, tails) if (kept := [route for route in half if route])]


def join_in_time(annealer: Annealer, halves: list[list[Route]], seed: int) -> list[Route]:
    """One valid plan from the halves of the day. It seldom has more vehicles than the larger half."""
    if len(halves) == 1:
        return halves[0]
    heads, tails = halves
    blocks = -(-max(len(heads), len(tails)) // VEHICLES_IN_JOIN)
    joined = [join(annealer.instance, heads[at::blocks], tails[at::blocks]) for at in range(blocks)]
    return annealer.complete([route for block in joined for route in block], seed)
