"""Hands the trips of a peak to the compiled pricing, with times that no plan can beat."""

import numpy as np

from commutepool._core.workload import Peak, link_peak
from commutepool.model.arrays import Indices, Ints
from commutepool.model.legs import NO_LEG, DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.budget import Budget
from commutepool.solve.closure import closure
from commutepool.solve.workload_bound.rounds import Rounds
from commutepool.solve.workload_bound.shortcuts import Shortcuts, landmarks_of, look_up

FARTHEST_S = 16_000
"""Times to landmarks are cut off here, so that their differences fit in 16 bits."""


def peak_of(problem: Problem, shortcuts: Shortcuts, rounds: Rounds, budget: Budget) -> Peak | None:
    """The trips of `rounds`, which are in order of earliest pickup. None if a leg to a site is unknown."""
    trips, legs, stop_s = problem.trips.take(rounds.trips), problem.legs, problem.stop_time_s
    outbound = bool(trips.outbound[0])
    homes, home = np.unique(trips.home.astype(np.int64), return_inverse=True)
    sites, site = np.unique(trips.site.astype(np.int64), return_inverse=True)
    if len(sites) > len(landmarks := landmarks_of(problem)):
        return None
    # Other riders' stops may lie between two of these trips' stops, and must not make the drive shorter.
    gained_s = 2 * (problem.capacity - 1) * max(0, max(shortcuts) - stop_s)
    if isinstance(legs, DenseLegs):
        legs, gained_s = DenseLegs(closure(legs.time_s, stop_s), legs.distance_m), 0

    def least_s(sources: Indices, targets: Indices) -> Ints | None:
        pairs = sources[:, None], targets
        time_s, known = look_up(legs, *(pairs[::-1] if outbound else pairs))
        return (time_s - gained_s).clip(0, NO_LEG) if known.all() else None

    home_to_site_s, site_to_site_s = least_s(homes, sites), least_s(sites, sites)
    if home_to_site_s is None or site_to_site_s is None:
        return None

    number = np.full(legs.size, -1, dtype=np.int32)
    number[homes] = np.arange(len(homes))
    known = np.arange(legs.size**2) if isinstance(legs, DenseLegs) else legs.keys
    first, second = number[known // legs.size], number[known % legs.size]
    if outbound:
        first, second = second, first
    among = np.flatnonzero((first >= 0) & (second >= 0))
    keys = first[among].astype(np.int64) * len(homes) + second[among]
    order = np.argsort(keys, kind="stable")

    to_s, from_s = legs.between(homes[:, None], landmarks)[0], legs.between(landmarks, homes[:, None])[0]
    bearings = np.hstack([to_s.clip(0, FARTHEST_S), -from_s.clip(0, FARTHEST_S)]) * (-1 if outbound else 1)
    riders = (
        *(home, site, rounds.earliest_pickup_s, rounds.latest_pickup_s, rounds.latest_dropoff_s),
        *(trips.ride_limit_s, trips.seats, trips.pool, rounds.approach_s),
    )
    return link_peak(
        np.column_stack(riders).astype(np.int32),
        home_to_site_s,
        closure(site_to_site_s),
        keys[order],
        (legs.time_s.ravel()[among[order]] - gained_s).clip(0, NO_LEG),
        bearings.astype(np.int16),
        min(NO_LEG, max(shortcuts) + gained_s),
        problem.capacity,
        stop_s,
        budget.stop,
        budget.remaining_s,
    )
