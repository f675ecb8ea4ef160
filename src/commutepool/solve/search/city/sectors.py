"""Cuts trips into sectors, so that most of each trip's partners are in its own."""

import math
from random import Random

import numpy as np

from commutepool.model.arrays import Floats, Indices
from commutepool.model.legs import NO_LEG
from commutepool.solve.search.annealer import PARTNERS, Annealer

SITES_AS_COMPASS = 16
REACH_WEIGHT = 0.15
AXES = 4
SMOOTHING_PARTNERS = 12
SMOOTHING_PASSES = 20
TRIPS_AT_ONCE = 20_000
TILT = 0.8
"""The first border has any direction. Later ones are within this angle of the shortest."""


def bearings(annealer: Annealer) -> Floats:
    """Where each trip lies, a row a trip.

    A problem has no coordinates, so a home is placed by its distances to some sites. Their mean gives how
    far out it is, and their differences give its direction, which counts most: trips share along a road.
    Each trip then moves toward its best partners, again and again, so that borders run where few cross.
    """
    problem, every = annealer.problem, np.arange(len(annealer.problem.trips), dtype=np.int32)
    homes, sites = problem.trips.home, np.unique(problem.trips.site)[:SITES_AS_COMPASS]
    parts = np.array_split(every, -(-len(every) // TRIPS_AT_ONCE))

    def placed(trips: Indices) -> Floats:
        apart_m = problem.legs.between(homes[trips, None], sites[None, :])[1].astype(np.float64)
        reach_m = problem.legs.between(homes[trips], problem.depot)[1][:, None]
        return np.hstack([np.where(apart_m < NO_LEG, apart_m - reach_m, 0), REACH_WEIGHT * reach_m])

    def best_partners(trips: Indices) -> Indices:
        rows = annealer.partners.rows(trips.astype(np.int32), 1 + PARTNERS).reshape(len(trips), -1)
        best = rows[:, 1 : 1 + SMOOTHING_PARTNERS]
        return np.where(best < 0, trips[:, None], best)

    axes = _widest(placed(every[:: len(parts)]))[:AXES]
    places = np.rint(np.vstack([placed(part) @ axes.T for part in parts]))
    partners = np.vstack([best_partners(part) for part in parts]).T.copy()
    for _ in range(SMOOTHING_PASSES):
        places = sum((places.take(column, axis=0) for column in partners), places) / (1 + len(partners))
    return np.asarray(places)


def sectors_of(places: Floats, count: int, random: Random | None = None) -> list[Indices]:
    """The rows of `places` in `count` parts of equal size. With `random`, the borders differ each time."""

    def halve(members: Indices, parts: int) -> list[Indices]:
        if parts == 1 or len(members) < parts:
            return [members]
        centered = places[members] - places[members].mean(axis=0)
        axes = _widest(centered)[:2]
        angle = random.uniform(-1, 1) * (math.pi if parts == count else TILT) if random else 0
        across = math.cos(angle) * axes[0] + math.sin(angle) * axes[-1]
        # Rounding keeps the order the same on every machine.
        order = members[np.argsort(np.rint(centered @ across), kind="stable")]
        cut = len(order) * (parts // 2) // parts
        return halve(order[:cut], parts // 2) + halve(order[cut:], parts - parts // 2)

    return halve(np.arange(len(places)), count)


def _widest(places: Floats) -> Floats:
    """The principal axes, a row each, the widest first."""
    centered = places - places.mean(axis=0)
    axes = np.linalg.eigh(centered.T @ centered)[1].T[::-1]
    return np.asarray(axes * np.where(axes.sum(axis=1, keepdims=True) < 0, -1, 1))
