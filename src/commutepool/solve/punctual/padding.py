"""A problem with slack in it, whose plans are valid without the slack and a good start for being on time.

Only two things are padded: the empty drives between mini routes, and the deadlines at work. Windows and ride
limits stay as they are. To tell an empty drive from one with riders, each site gets two copies: one where
inbound trips end, and one where outbound trips begin.
"""

import math
from dataclasses import replace

import numpy as np

from commutepool._core.search import servable_alone
from commutepool.model.arrays import Indices, Ints
from commutepool.model.legs import NO_LEG, DenseLegs, Legs, SparseLegs, legs_among
from commutepool.model.problem import Problem
from commutepool.model.promise import Promise
from commutepool.solve.compiled import compile_problem

SHARE_OF_OVERRUN = 0.8
"""At strength 1, the padding of a drive as a share of its overrun on the worst day that is promised."""
OUTBOUND_SHARE = 0.15
"""A trip home has no deadline, so the grace at its pickup absorbs most delay."""


class Padding:
    """Makes the padded problem at any strength. Its trips keep their numbers, so routes carry over."""

    def __init__(self, problem: Problem, promise: Promise) -> None:
        trips, sites = problem.trips, np.unique(problem.trips.site)
        count, shift = len(sites), 2 * len(sites)
        self._overrun = SHARE_OF_OVERRUN * max(promise.variation.overrun(promise.share), 0)
        self._direct_s = problem.legs.between(trips.origin, trips.destination)[0]
        # The copies come first, as the compiled search finds the legs of its first places fastest.
        copy = np.searchsorted(sites, trips.site) + count * trips.outbound
        origin, destination = np.where(trips.outbound, [copy, trips.home + shift], [trips.home + shift, copy])
        named = {place: place + shift for spec in problem.types for place in spec.places}
        points = problem.meeting_points
        self._problem = replace(
            problem,
            trips=replace(trips, origin=origin.astype(np.int32), destination=destination.astype(np.int32)),
            legs=_with_copies(problem.legs, np.tile(sites, 2)),
            depot=problem.depot + shift,
            types=tuple(spec.renumbered(named) for spec in problem.types),
            meeting_points=points
            and replace(points, place=points.place + np.int32(shift) * (points.place >= 0)),
            relaxation=None,
        )
        source, target = _ends(self._problem.legs)
        to_pickup = (
            np.isin(target, origin)
            if points is None
            else ~np.isin(target, [*named.values(), self._problem.depot])
        )
        after_inbound = (source < count) & (target >= count) & to_pickup
        before_outbound = (source >= shift) & (count <= target) & (target < shift)
        self._shares = after_inbound + np.float32(OUTBOUND_SHARE) * before_outbound

    def at(self, strength: float) -> Problem:
        """Every trip that could be served alone still can."""
        problem, trips = self._problem, self._problem.trips
        overrun, legs_s = strength * self._overrun, problem.legs.time_s
        time_s = np.minimum(legs_s + (overrun * self._shares * legs_s).astype(np.int32), NO_LEG)
        soonest_s = np.maximum(
            trips.earliest_pickup_s + problem.stop_time_s + self._direct_s, trips.earliest_dropoff_s
        )
        # A window must stay wide enough for riders to share.
        most_s = (trips.latest_dropoff_s - soonest_s) * -math.expm1(-1.2 * strength)
        margin_s: Ints = np.where(trips.outbound, 0, np.minimum(overrun * self._direct_s, most_s)).astype(
            np.int32
        )

        def with_margins(margin_s: Ints) -> Problem:
            earlier = replace(trips, latest_dropoff_s=trips.latest_dropoff_s - margin_s)
            return replace(problem, trips=earlier, legs=replace(problem.legs, time_s=time_s))

        padded = with_margins(margin_s)
        if problem.types and not all(servable := servable_alone(compile_problem(padded))):
            return with_margins(margin_s * np.array(servable))
        return padded


def _ends(legs: Legs) -> tuple[Indices, Indices]:
    """The source and the target of each entry of `legs.time_s`, as arrays that broadcast to it."""
    if isinstance(legs, DenseLegs):
        return np.arange(legs.size)[:, None], np.arange(legs.size)
    return np.divmod(legs.keys, legs.size)


def _with_copies(legs: Legs, copied: Indices) -> Legs:
    """The legs among copies of these places, and then all the places themselves."""
    original = np.concatenate([copied, np.arange(legs.size)])
    if isinstance(legs, DenseLegs):
        return legs_among(legs, original)
    size, count = len(original), len(copied)
    copies = np.full((legs.size, 2), -1)
    copies[copied, np.arange(count) * 2 // count] = np.arange(count)
    numbers = [np.arange(legs.size) + count, *copies.T]
    source, target = _ends(legs)
    with_copy = np.flatnonzero((copies[source, 0] >= 0) | (copies[target, 0] >= 0))
    keys, entries = [(source + count) * size + target + count], [np.arange(len(source))]
    for sources, targets in [(one, other) for one in numbers for other in numbers][1:]:
        one, other = sources[source[with_copy]], targets[target[with_copy]]
        exists = (one >= 0) & (other >= 0)
        keys.append((one * size + other)[exists])
        entries.append(with_copy[exists])
    order = np.argsort(all_keys := np.concatenate(keys), kind="stable")
    entry = np.concatenate(entries)[order]
    return SparseLegs(size, all_keys[order], legs.time_s[entry], legs.distance_m[entry])
