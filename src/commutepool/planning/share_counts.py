"""Shares the types' counts, which are for the whole fleet, among neighborhoods. See docs/fleets.md."""

from dataclasses import replace

import numpy as np

from commutepool.model.arrays import Flags, Indices
from commutepool.planning.part_schedules import part_schedules
from commutepool.prepare.setup import Part, Setup
from commutepool.solve.task import Solution
from commutepool.solve.unservable import ALL_IN_USE


def has_counts_to_share(setup: Setup) -> bool:
    """Whether several parts draw on a limited number of vehicles."""
    return len(setup.parts) > 1 and any(spec.count for spec in setup.problem.types)


def types_used(setup: Setup, part: Part, solution: Solution) -> list[int]:
    """How many vehicles of each type a part's routes take."""
    days = part_schedules(setup, part, solution.routes)
    return [sum(day.type == at for day in days) for at in range(len(setup.problem.types))]


def shared_out(setup: Setup, used: Indices, solutions: list[Solution]) -> dict[int, Part]:
    """The parts to plan again, each with its share, given the vehicles that each uses of each type.

    These are the parts that must give up vehicles or, where none must, those that have left riders out.
    """
    counts = [spec.count for spec in setup.problem.types]
    shares, essential = used.copy(), _essential(setup)
    for at, count in enumerate(counts):
        if count is not None and used[:, at].sum() > count:
            # Where only this type can take some trip, one of it comes before any other claim.
            first = _apportion(np.minimum(used[:, at], essential[:, at]), count)
            shares[:, at] = first + _apportion(used[:, at] - first, count - int(first.sum()))
    again = (shares < used).any(axis=1)
    claims = (used - shares).sum(axis=1)
    if not again.any():
        claims = np.array([len(solution.unserved) for solution in solutions])
    for at, count in enumerate(counts):
        if count is not None and claims.any():
            spare = count - int(shares[:, at].sum())
            more = _apportion(claims * spare, spare)
            shares[:, at] += more
            again |= more > 0
    return {
        at: replace(
            setup.parts[at],
            counts=tuple(
                None if count is None else share
                for count, share in zip(counts, shares[at].tolist(), strict=True)
            ),
        )
        for at in np.flatnonzero(again).tolist()
    }


def with_bounds_of(first: Solution, found: Solution, objective: str) -> Solution:
    """A part's plan under its share, with what was proved when it had the whole fleet to draw on."""
    if found.unserved:
        # The reasons that were found take the share for the whole fleet.
        unserved = {trip: first.unserved.get(trip, ALL_IN_USE) for trip in found.unserved}
        return Solution(
            found.routes, statistics=found.statistics, unserved=unserved, pickups_s=found.pickups_s
        )
    bound_m = first.distance_bound_for(len(found.routes) if objective == "fleet" else 0)
    return replace(
        first, routes=found.routes, unserved={}, distance_bound_m=bound_m, pickups_s=found.pickups_s
    )


def _essential(setup: Setup) -> Flags:
    """For each part and type, whether the part has a trip that fits no other type's seats and features."""
    trips = setup.problem.trips
    fits = np.column_stack(
        [
            (s.count != 0) & (trips.seats <= s.seats) & (trips.needs & ~s.features == 0)
            for s in setup.problem.types
        ]
    )
    only = fits & (fits.sum(axis=1, keepdims=True) == 1)
    return np.array([only[part.trips].any(axis=0) for part in setup.parts])


def _apportion(claims: Indices, count: int) -> Indices:
    """The claims, cut down in proportion to at most `count` in all, by the largest remainders."""
    total = int(claims.sum())
    if total <= count:
        return claims
    shares, remainders = np.divmod(claims * count, total)
    shares[np.argsort(-remainders, kind="stable")[: count - int(shares.sum())]] += 1
    return np.asarray(shares)
