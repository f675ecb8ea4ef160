"""Cuts a plan into pieces that can be searched apart, and puts them together again."""

import math
from random import Random

import numpy as np

from commutepool._core.search import join
from commutepool.model.arrays import Floats, Indices
from commutepool.model.legs import NO_LEG
from commutepool.model.problem import Problem, Route, Trips
from commutepool.model.route import trip_of
from commutepool.solve.search.annealer import Annealer

QUIET_SHARE = 0.25
"""A time is quiet if at most this share of the peak's trips can be under way."""
VEHICLES_IN_JOIN = 500
SITES_AS_COMPASS = 16
REACH_WEIGHT = 0.15
TILT = 0.8
"""The first border has any direction. Later ones are within this angle of the shortest."""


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


def bearings(problem: Problem, trips: Indices) -> Floats:
    """Where each trip's home lies, a row a trip.

    A problem has no coordinates, so a home is placed by its distances to some sites. Their mean gives how
    far out it is, and their differences give its direction, which counts most: trips share along a road.
    """
    sites = np.unique(problem.trips.site[trips])[:SITES_AS_COMPASS]
    apart_m = problem.legs.between(problem.trips.home[trips, None], sites[None, :])[1].astype(np.float64)
    apart_m = apart_m[:, (apart_m < NO_LEG).all(axis=0)]
    reach_m = problem.legs.between(problem.trips.home[trips], problem.depot)[1][:, None]
    return np.hstack([apart_m - reach_m, REACH_WEIGHT * reach_m])


def sectors_of(places: Floats, count: int, random: Random | None = None) -> list[Indices]:
    """The rows of `places` in `count` parts of equal size. With `random`, the borders differ each time."""

    def halve(members: Indices, parts: int) -> list[Indices]:
        if parts == 1 or len(members) < parts:
            return [members]
        centered = places[members] - places[members].mean(axis=0)
        axes = np.linalg.eigh(centered.T @ centered)[1].T[::-1][:2]
        axes *= np.where(axes.sum(axis=1, keepdims=True) < 0, -1, 1)
        angle = random.uniform(-1, 1) * (math.pi if parts == count else TILT) if random else 0
        across = math.cos(angle) * axes[0] + math.sin(angle) * axes[-1]
        # Rounding keeps the order the same on every machine.
        order = members[np.argsort(np.rint(centered @ across), kind="stable")]
        cut = len(order) * (parts // 2) // parts
        return halve(order[:cut], parts // 2) + halve(order[cut:], parts - parts // 2)

    return halve(np.arange(len(places)), count)
