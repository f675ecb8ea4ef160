"""Measures how far travel times are from the triangle inequality."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from commutepool._core.workload import largest_excess
from commutepool.model.arrays import Flags, Indices, Ints
from commutepool.model.legs import DenseLegs, Legs
from commutepool.model.problem import Problem
from commutepool.solve.budget import Budget

ROUNDING_S = 1
"""Three rounded times can break the inequality by this much, even if no known leg shows it."""
LEGS_AT_ONCE = 1 << 16
MOST_LANDMARKS = 160
FARTHEST_S = 16_000
"""Times to landmarks are cut off here, so that their differences fit in 16 bits."""


class Shortcuts(NamedTuple):
    """The most seconds that a drive to or from a site gains by going through a home, or through a site."""

    by_home_s: int
    by_site_s: int


def hubs_of(problem: Problem) -> Indices:
    """The sites and the depot."""
    return np.union1d(problem.trips.site, [problem.depot]).astype(np.int64)


def landmarks_of(problem: Problem) -> Indices:
    """Places whose legs to and from every place are known, as the sites' are unless they are many."""
    legs = problem.legs
    if isinstance(legs, DenseLegs):
        return hubs_of(problem)
    places = np.arange(legs.size)
    row_starts = np.searchsorted(legs.keys, np.arange(legs.size + 1) * legs.size)
    full_rows = places[np.diff(row_starts) == legs.size]
    return np.array(
        [at for at in full_rows if legs.find(places, at)[2].all()][:MOST_LANDMARKS], dtype=np.int64
    )


def bearings_of(problem: Problem) -> Ints:
    """A row for each place. No leg is shorter than the most by which its source's row exceeds its target's.

    That is the triangle inequality at each landmark, so it holds up to the largest shortcut.
    """
    legs, landmarks = problem.legs, landmarks_of(problem)
    places = np.arange(legs.size)[:, None]
    to_s, from_s = legs.between(places, landmarks)[0], legs.between(landmarks, places)[0]
    return np.hstack([to_s.clip(0, FARTHEST_S), -from_s.clip(0, FARTHEST_S)])


def look_up(legs: Legs, sources: Indices, targets: Indices) -> tuple[Ints, Flags]:
    """The time of each leg, and whether it is known. The two broadcast."""
    if isinstance(legs, DenseLegs):
        time_s = legs.between(sources, targets)[0]
        return time_s, np.ones(time_s.shape, dtype=np.bool_)
    return legs.find(sources, targets)[::2]


def measure_shortcuts(problem: Problem, budget: Budget) -> Shortcuts | None:
    """The largest gains over all triangles of known legs that start or end at a landmark, given time."""
    legs, landmarks = problem.legs, landmarks_of(problem)
    places = np.arange(legs.size)[:, None]
    to_s, from_s = legs.between(places, landmarks)[0], legs.between(landmarks, places)[0]
    gain_s = np.full(legs.size, 0 if isinstance(legs, DenseLegs) else ROUNDING_S, dtype=np.int32)
    for first, second, time_s in _known_legs(legs):
        if budget.spent:
            return None
        np.maximum.at(gain_s, second, largest_excess(to_s, first, second) - time_s)
        np.maximum.at(gain_s, first, largest_excess(from_s, second, first) - time_s)
    return Shortcuts(int(gain_s[problem.trips.home].max()), int(gain_s[problem.trips.site].max()))


def _known_legs(legs: Legs) -> Iterator[tuple[Indices, Indices, Ints]]:
    """Sources, targets and times, a few at a time."""
    times_s = legs.time_s.ravel()
    for at in range(0, len(times_s), LEGS_AT_ONCE):
        time_s = times_s[at : at + LEGS_AT_ONCE]
        keys = (
            np.arange(at, at + len(time_s))
            if isinstance(legs, DenseLegs)
            else legs.keys[at : at + LEGS_AT_ONCE]
        )
        first = keys // legs.size
        yield first, keys - first * legs.size, time_s
