"""Measures how far travel times are from the triangle inequality."""

from itertools import product
from typing import NamedTuple

import numpy as np

from commutepool._core.workload import largest_excess
from commutepool.model.arrays import Indices, Ints
from commutepool.model.legs import NO_LEG, DenseLegs, Legs, SparseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.relax import home_options
from commutepool.solve.bounds.ways import Ways, hubs_of
from commutepool.solve.budget import Budget

ROUNDING_S = 1
"""Three rounded times can break the inequality by this much, even if no known leg shows it."""
LEGS_AT_ONCE = 1 << 16
MOST_LANDMARKS = 160
MOST_DIFFERENCES = 3 * 10**8
FARTHEST_S = 16_000
"""Times to landmarks are cut off here, so that their differences fit in 16 bits."""


class Shortcuts(NamedTuple):
    """The most seconds that a drive to or from a site gains by going through a home, or through a site."""

    by_home_s: int
    by_site_s: int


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


def least_times_s(
    legs: Legs, bearings: Ints, shortcuts: Shortcuts, sources: Indices, targets: Indices
) -> Ints:
    """The time of each leg or, where that is unknown, the least that the landmarks allow."""
    if isinstance(legs, DenseLegs):
        return legs.between(sources, targets)[0]
    time_s, _, known = legs.find(sources, targets)
    if not known.all():
        time_s[~known] = largest_excess(bearings, sources[~known], targets[~known]) - max(shortcuts)
    return time_s


def measure_shortcuts(problem: Problem, legs: SparseLegs, budget: Budget) -> Shortcuts | None:
    """The largest gains over all triangles of known legs that start or end at a landmark, given time."""
    landmarks, places = landmarks_of(problem), np.arange(legs.size)[:, None]
    to_s, from_s = legs.between(places, landmarks)[0], legs.between(landmarks, places)[0]
    gain_s = np.full(legs.size, ROUNDING_S, dtype=np.int32)
    for at in range(0, len(legs.keys), LEGS_AT_ONCE):
        first, second = np.divmod(legs.keys[at : at + LEGS_AT_ONCE], legs.size)
        time_s = legs.time_s[at : at + LEGS_AT_ONCE]
        if budget.spent:
            return None
        np.maximum.at(gain_s, second, largest_excess(to_s, first, second) - time_s)
        np.maximum.at(gain_s, first, largest_excess(from_s, second, first) - time_s)
    return Shortcuts(int(gain_s[home_options(problem)].max()), int(gain_s[problem.trips.site].max()))


def ways_by_landmarks(problem: Problem, shortcuts: Shortcuts) -> Ways:
    """The seconds of each trip's direct and empty legs. A stop on the way may gain its shortcut on them."""
    trips, hubs, bearings = problem.trips, hubs_of(problem), bearings_of(problem)
    ways = np.full((2, len(trips)), NO_LEG, dtype=np.int64)
    are_known = np.isin(hubs, landmarks_of(problem)).all()
    for outbound, homes in product((False, True), home_options(problem).T):
        own, turned = trips.outbound == outbound, -1 if outbound else 1
        homes, sites = homes[own], trips.site[own].astype(np.int64)
        direct_s = least_times_s(problem.legs, bearings, shortcuts, *(homes, sites)[::turned])
        empty_s = np.full(len(homes), NO_LEG)
        if are_known:
            for hub in hubs:
                empty_s = np.minimum(empty_s, problem.legs.between(*(hub, homes)[::turned])[0])
        else:
            # Where the hubs are too many, a few count as one that has the least bearings of any.
            of_homes = turned * bearings[homes]
            for group in np.array_split(hubs, min(len(hubs), 1 + MOST_DIFFERENCES // (1 + of_homes.size))):
                apart_s = ((turned * bearings[group]).min(axis=0) - of_homes).max(axis=1)
                empty_s = np.minimum(empty_s, apart_s - max(shortcuts))
        ways[:, own] = np.minimum(ways[:, own], [direct_s, empty_s])
    return Ways(*ways.clip(0))
