"""Hands the trips of a peak to the compiled pricing, with times that no plan can beat."""

from dataclasses import dataclass

import numpy as np

from commutepool._core.workload import Peak, link_peak
from commutepool.model.arrays import Flags, Indices
from commutepool.model.problem import Problem
from commutepool.solve.bounds.workload.chains import Chains
from commutepool.solve.bounds.workload.rounds import Rounds
from commutepool.solve.budget import Budget

MOST_ZONES = 32
"""Up to so many sites, each has its own levels."""
MOST_RIDERS, MOST_PAIRS, MOST_WINDOWS_S, MOST_SPAN_S = 60_000, 60_000_000, 50_000_000, 500_000
"""With more riders, pairs that overlap in time, or seconds to tabulate, pricing takes too much memory."""


@dataclass(frozen=True, eq=False)
class PeakRiders:
    """Equal trips are one rider of `compiled`, whose clock starts at `origin_s`.

    Attributes:
        rounds: Those of the trips that have a price.
        rider: The rider that each of them is.
        paying: How many trips pay each rider's price. It is 0 for those who are only there to share.
    """

    compiled: Peak
    origin_s: int
    rounds: Rounds
    rider: Indices
    paying: Indices


def peak_of(
    problem: Problem, chains: Chains, rounds: Rounds, interval_s: tuple[int, int], budget: Budget
) -> PeakRiders | None:
    """The trips that cannot keep out of the interval. None if they are too many, or the budget ends first."""
    sites, early_s, late_s = np.concatenate(chains.groups), rounds.earliest_pickup_s, rounds.latest_pickup_s
    pays: Flags = (rounds.earliest_end_s > interval_s[0]) & (rounds.latest_start_s < interval_s[1])
    if not pays.any() or len(sites) > len(chains.groups):
        return None
    # Any trip that could be picked up between two that pay might be a shortcut.
    among = np.flatnonzero((late_s >= early_s[pays].min()) & (early_s <= late_s[pays].max()))
    rounds, pays, trips = rounds.take(among), pays[among], problem.trips.take(rounds.trips[among])
    origin_s, outbound = min(interval_s[0], int(rounds.earliest_pickup_s.min())), bool(trips.outbound[0])
    windows_s = (
        rounds.earliest_pickup_s,
        rounds.latest_pickup_s,
        rounds.earliest_dropoff_s,
        rounds.latest_dropoff_s,
    )
    columns = (
        *(rounds.earliest_pickup_s, trips.home, np.searchsorted(sites, trips.site)),
        *(np.array(windows_s) - origin_s).clip(0),
        *(trips.ride_limit_s.clip(0, MOST_SPAN_S), trips.seats, trips.pool),
    )
    table, rider, count = np.unique(np.column_stack(columns), axis=0, return_inverse=True, return_counts=True)
    table, rider = np.column_stack([table[:, 1:], count]).astype(np.int32), rider.ravel()[pays]
    homes, _, early_s, late_s, _, due_s = table.T[:6]
    pairs = np.searchsorted(early_s, due_s, side="right") - np.searchsorted(np.sort(late_s), early_s)
    sizes = len(table), pairs.sum(), (late_s - early_s).sum(), max(due_s.max(), interval_s[1] - origin_s)
    if (np.array(sizes) > (MOST_RIDERS, MOST_PAIRS, MOST_WINDOWS_S, MOST_SPAN_S)).any():
        return None

    to_s, from_s = (chains.from_s, chains.to_s) if outbound else (chains.to_s, chains.from_s)
    to_s, from_s = to_s[:-1], from_s[:-1] if len(sites) <= MOST_ZONES else from_s[:-1].min(axis=0)[None]
    compiled = link_peak(
        table,
        to_s.T[homes],
        from_s.T[homes],
        to_s.T[sites],
        chains.time_s,
        outbound,
        problem.capacity,
        problem.stop_time_s,
        budget.stop,
        budget.remaining_s,
    )
    if compiled is None:
        return None
    paying = np.bincount(rider, minlength=len(table))
    return PeakRiders(compiled, origin_s, rounds.take(np.flatnonzero(pays)), rider, paying)
