"""Hands the trips of a peak to the compiled pricing, with times that no plan can beat."""

import numpy as np

from commutepool._core.workload import Peak, link_peak
from commutepool.model.arrays import Indices, Ints
from commutepool.model.legs import NO_LEG, DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.workload.rounds import Rounds
from commutepool.solve.bounds.workload.shortcuts import Shortcuts, bearings_of, least_times_s
from commutepool.solve.budget import Budget
from commutepool.solve.closure import closure


def peak_of(problem: Problem, shortcuts: Shortcuts, rounds: Rounds, budget: Budget) -> Peak | None:
    """The trips of `rounds`, which are in order of earliest pickup. None if the budget ends first."""
    trips, legs, stop_s = problem.trips.take(rounds.trips), problem.legs, problem.stop_time_s
    outbound = bool(trips.outbound[0])
    homes, home = np.unique(trips.home.astype(np.int64), return_inverse=True)
    sites, site = np.unique(trips.site.astype(np.int64), return_inverse=True)
    # Other riders' stops may lie between two of these trips' stops, and must not make the drive shorter.
    gained_s = 2 * (problem.capacity - 1) * max(0, max(shortcuts) - stop_s)
    if isinstance(legs, DenseLegs):
        legs, gained_s = DenseLegs(closure(legs.time_s, stop_s), legs.distance_m), 0

    bearings = bearings_of(problem)

    def least_s(sources: Indices, targets: Indices) -> Ints:
        first, second = np.broadcast_arrays(sources[:, None], targets)[:: -1 if outbound else 1]
        return (least_times_s(legs, bearings, shortcuts, first, second) - gained_s).clip(0, NO_LEG)

    number = np.full(legs.size, -1, dtype=np.int32)
    number[homes] = np.arange(len(homes))
    known = np.arange(legs.size**2) if isinstance(legs, DenseLegs) else legs.keys
    first, second = number[known // legs.size], number[known % legs.size]
    if outbound:
        first, second = second, first
    among = np.flatnonzero((first >= 0) & (second >= 0))
    keys = first[among].astype(np.int64) * len(homes) + second[among]
    order = np.argsort(keys, kind="stable")

    riders = (
        *(home, site, rounds.earliest_pickup_s, rounds.latest_pickup_s, rounds.latest_dropoff_s),
        *(trips.ride_limit_s, trips.seats, trips.pool, rounds.approach_s),
    )
    return link_peak(
        np.column_stack(riders).astype(np.int32),
        least_s(homes, sites),
        closure(least_s(sites, sites)),
        keys[order],
        (legs.time_s.ravel()[among[order]] - gained_s).clip(0, NO_LEG),
        (bearings[homes] * (-1 if outbound else 1)).astype(np.int16),
        min(NO_LEG, max(shortcuts) + gained_s),
        problem.capacity,
        stop_s,
        budget.stop,
        budget.remaining_s,
    )
