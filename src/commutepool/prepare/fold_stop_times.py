"""Folds the stop times of rows and sites, and the boarding time, into a problem's legs.

Solvers know one stop time, the least of all. Whatever a stop takes beyond it is added to the legs that leave
its place, so every method and bound keeps these rules without knowing of them. See docs/fleets.md.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from commutepool.model.arrays import Flags, Indices, Ints
from commutepool.model.community import Community
from commutepool.model.legs import NO_LEG, DenseLegs, Legs, SparseLegs, legs_among
from commutepool.model.problem import Problem
from commutepool.model.rules import Rules
from commutepool.travel.merge import merge

_SHARED, _PARKING = -1, -2
"""In place of an owner: a place that several people use, and one where a vehicle only parks or charges."""


@dataclass(frozen=True, eq=False)
class Folded:
    """A problem whose first places are the community's, and whose others are copies of those.

    Attributes:
        original: For each of its places, the community's.
        parking: The copy of a place for a vehicle that only parks or charges there, where it needs one.
    """

    problem: Problem
    original: Indices
    parking: dict[int, int]


def stop_times_s(community: Community, rules: Rules) -> tuple[list[int], list[int]]:
    """How long a stop takes at each row's home end, and at each site."""
    homes_s, sites_s = (
        [rules.stop_time if own.stop_time_s is None else own.stop_time_s for own in owners]
        for owners in (community.commuters, community.sites)
    )
    return homes_s, sites_s


def steps_s(community: Community, rules: Rules) -> set[int]:
    """Every time that a vehicle may stand after a stop. With only one, there is nothing to fold."""
    homes_s, sites_s = stop_times_s(community, rules)
    used = {row.site for row in community.commuters}
    boarding = [] if rules.boarding_time is None else [rules.boarding_time]
    return {*homes_s, *(sites_s[community.site_index[name]] for name in used), *boarding}


def fold_stop_times(
    problem: Problem, community: Community, rules: Rules, depots: Iterable[int] = ()
) -> Folded:
    """`problem` has the true legs of `community.places`. `depots` are any besides its own."""
    size, trips, least_s = problem.legs.size, problem.trips, problem.stop_time_s
    if steps_s(community, rules) == {least_s}:
        return Folded(problem, np.arange(size), {})
    homes_s, sites_s = stop_times_s(community, rules)
    places = _Places(size, least_s)
    owners = _owners(community, rules)
    rows = trips.commuter.tolist()
    site = [places.number(at, sites_s[at]) for at in trips.site.tolist()]
    home = [
        places.number(at, homes_s[row], owners[row])
        for at, row in zip(trips.home.tolist(), rows, strict=True)
    ]
    origin, destination = np.where(trips.outbound, [site, home], [home, site]).astype(np.int32)
    if (points := problem.meeting_points) is not None:
        numbers = [
            [at if at < 0 else places.number(at, homes_s[row]) for at in own]
            for own, row in zip(points.place.tolist(), rows, strict=True)
        ]
        points = replace(points, place=np.array(numbers, dtype=np.int32).reshape(points.place.shape))
    # The time of a depot's or a charger's leg matters only to a type, for its hours and its charges.
    bases = sorted({problem.depot, *depots, *(at for spec in problem.types for at in spec.places)})
    parking = {at: places.number(at, least_s, _PARKING) for at in bases if problem.types}

    original, stop_s, owner = (np.array(column) for column in zip(*places.each, strict=True))
    extra_s = (stop_s - least_s).astype(np.int32)
    legs = _with_copies(problem.legs, original)
    source, target = _ends(legs)
    stands_s = extra_s[source]
    if rules.boarding_time is not None:
        # Two people at one address are at two places, so that each takes a whole stop.
        is_home = np.array([place.kind == "home" for place in community.places])[original]
        named = np.where(
            is_home, np.where(owner >= 0, size + owner, -1), np.where(owner == _PARKING, -1, original)
        )
        stays: Flags = (named[source] == named[target]) & (named[source] >= 0)
        stands_s = np.where(stays, np.int32(rules.boarding_time - least_s), stands_s)
    time_s: Ints = np.minimum(legs.time_s + stands_s, NO_LEG)
    folded = replace(
        problem,
        trips=replace(trips, origin=origin, destination=destination),
        legs=replace(legs, time_s=time_s),
        depot=parking.get(problem.depot, problem.depot),
        types=tuple(spec.renumbered(parking) for spec in problem.types),
        meeting_points=points,
    )
    return Folded(folded, original, parking)


class _Places:
    """Numbers each use of a place. The first keeps the place's own number, and any other gets a copy."""

    def __init__(self, size: int, stop_s: int) -> None:
        self.each = [(at, stop_s, _SHARED) for at in range(size)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._taken: set[int] = set()

    def number(self, place: int, stop_s: int, owner: int = _SHARED) -> int:
        use = place, stop_s, owner
        if use not in self._numbers:
            at = self._numbers[use] = len(self.each) if place in self._taken else place
            self._taken.add(place)
            self.each[at : at + 1] = [use]
        return self._numbers[use]


def _owners(community: Community, rules: Rules) -> list[int]:
    """A number for each row's person, if they may stop at home twice in a row: between two shifts."""
    again = {row.id for row in community.commuters if row.shift > 1 and rules.boarding_time is not None}
    number = {name: at for at, name in enumerate(sorted(again))}
    return [number.get(row.id, _SHARED) for row in community.commuters]


def _ends(legs: Legs) -> tuple[Indices, Indices]:
    """The source and the target of each entry of `legs.time_s`, as arrays that broadcast to it."""
    if isinstance(legs, DenseLegs):
        return np.arange(legs.size)[:, None], np.arange(legs.size)
    return (legs.keys // legs.size).astype(np.int32), (legs.keys % legs.size).astype(np.int32)


def _with_copies(legs: Legs, original: Indices) -> Legs:
    """The legs among more places, each of which has those of its original."""
    size = len(original)
    if size == legs.size:
        return legs
    if isinstance(legs, DenseLegs):
        return legs_among(legs, original)
    by_original, counts = np.argsort(original, kind="stable").astype(np.int32), np.bincount(original)
    starts = np.cumsum(counts) - counts
    ends, entry = list(_ends(legs)), np.arange(len(legs.keys), dtype=np.int32)
    for side in (0, 1):
        # Each entry is repeated for the copies of its place on this side.
        copied = np.flatnonzero((counts > 1)[ends[side]])
        more = counts[ends[side][copied]] - 1
        repeated = np.repeat(copied, more)
        nth = 1 + np.arange(len(repeated)) - np.repeat(np.cumsum(more) - more, more)
        added = [end[repeated] for end in ends]
        added[side] = by_original[starts[added[side]] + nth]
        ends = [np.concatenate(pair) for pair in zip(ends, added, strict=True)]
        entry = np.concatenate([entry, entry[repeated]])
    keys = ends.pop(0).astype(np.int64) * size + ends.pop()
    return merge(size, [SparseLegs(size, keys, legs.time_s[entry], legs.distance_m[entry])])
