"""Prices for the trips of a peak, such that no mini route's riders pay more than the time its round covers.

They are the dual of a covering LP over mini routes, found by column generation with a smoothed master.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from commutepool._core.workload import Peak, lower_prices
from commutepool.model.arrays import Floats, Ints
from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.workload.peak import peak_of
from commutepool.solve.bounds.workload.rounds import Rounds
from commutepool.solve.bounds.workload.shortcuts import Shortcuts
from commutepool.solve.budget import Budget

MOST_SEATS, MOST_SITES, MOST_DENSE_PLACES = 8, 1000, 1500
MOST_PAIRS = 40_000_000
"""Of trips that overlap in time. With more, the steps between them would take too much memory."""
MOST_PASSES = 40
ITERATIONS_PER_TRIP_AND_PASS = 10
"""How `Budget.iterations` turns into passes, so that the bound takes about a tenth of the search's time."""
WORK_PER_TRIP = 20_000
FIRST_MARKUP = 1.25
"""Over the prices of perfect sharing. A pass lowers those that are too high, so this is only a guess."""
FEW_LOWERED = 0.5
"""The guess is raised until a pass lowers this share of the prices, as with sites that are far apart."""
RAISE = 0.08
"""The most that a price rises after the first pass, as a share of the mean. Later rises are smaller."""
SWEEPS = 60
SMOOTHING_S = 12.0, 3.0


def unsupported(problem: Problem) -> str | None:
    """Why the problem's mini routes cannot be priced here, if they cannot."""
    if problem.capacity > MOST_SEATS:
        return f"It tries every order of stops, which takes too long with more than {MOST_SEATS} seats."
    if problem.meeting_points is not None:
        return "It takes each rider from the door."
    if len(np.unique(problem.trips.site)) > MOST_SITES:
        return f"It needs the least time between any two sites, which are more than {MOST_SITES}."
    if isinstance(problem.legs, DenseLegs) and problem.legs.size > MOST_DENSE_PLACES:
        return f"It needs the least time between any two places, which are more than {MOST_DENSE_PLACES}."
    return None


def priced_shares(
    problem: Problem, shortcuts: Shortcuts, rounds: Rounds, interval_s: tuple[int, int], budget: Budget
) -> Iterator[Floats]:
    """Each trip's proved share of a vehicle, again and again. Their sum tends to rise."""
    passes = int(min(MOST_PASSES, budget.most_steps(ITERATIONS_PER_TRIP_AND_PASS * len(problem.trips))))
    if unsupported(problem):
        return
    start_s, end_s = interval_s
    within_s = np.minimum(rounds.earliest_end_s - start_s, end_s - rounds.latest_start_s)
    perfect_s = np.minimum(rounds.length_s(rounds.most_riders), within_s) * rounds.part(rounds.most_riders)
    chosen = np.flatnonzero(perfect_s > 0)
    chosen = chosen[np.argsort(rounds.earliest_pickup_s[chosen], kind="stable")]
    priced = rounds.take(chosen)
    if not passes or not len(chosen) or _overlapping_pairs(priced) > MOST_PAIRS or budget.spent:
        return
    if (peak := peak_of(problem, shortcuts, priced, budget)) is None:
        return
    for prices_s in _fair_prices(peak, problem.capacity, perfect_s[chosen], interval_s, passes, budget):
        shares = np.zeros(len(problem.trips))
        shares[priced.trips] = prices_s / (end_s - start_s)
        yield shares


def _overlapping_pairs(rounds: Rounds) -> int:
    begun = np.searchsorted(rounds.earliest_pickup_s, rounds.latest_dropoff_s, side="right")
    gone = np.searchsorted(np.sort(rounds.latest_pickup_s), rounds.earliest_pickup_s)
    return int((begun - gone).sum())


def _fair_prices(
    peak: Peak, capacity: int, perfect_s: Floats, interval_s: tuple[int, int], passes: int, budget: Budget
) -> Iterator[Floats]:
    # No route may pay more than the whole interval, which the pricing does not check.
    most_s = (interval_s[1] - interval_s[0]) / capacity
    most_work = WORK_PER_TRIP * max(1000, len(perfect_s))
    riders, covered_s = np.empty((0, capacity), dtype=np.int32), np.empty(0)
    fair_s, trial_s, failed, totals_s = perfect_s, FIRST_MARKUP * perfect_s, False, [-math.inf] * 3
    for done in range(passes):
        trial_s = trial_s.clip(0, most_s)
        found = lower_prices(peak, trial_s, *interval_s, most_work, budget.stop, budget.remaining_s)
        if found is None:
            if failed or budget.spent:
                return
            # Lower prices rule out more routes.
            trial_s, failed = (trial_s + 2 * fair_s) / 3, True
            continue
        fair_s, failed = found.prices, False
        yield fair_s
        if not len(riders) and (fair_s < trial_s).mean() < FEW_LOWERED and trial_s.max() < most_s:
            trial_s = 1.5 * trial_s
            continue
        totals_s.append(max(totals_s[-1], fair_s.sum()))
        if totals_s[-1] <= 1.0005 * totals_s[-4]:
            return
        riders = np.vstack([riders, found.riders.reshape(-1, capacity)])
        covered_s = np.concatenate([covered_s, found.covered_s])
        ceiling_s = np.minimum(most_s, trial_s + perfect_s.mean() * RAISE / (1 + done / 4))
        smoothing_s = max(SMOOTHING_S[1], SMOOTHING_S[0] * 0.85**done)
        trial_s = _master(riders, covered_s, trial_s, ceiling_s, smoothing_s)


def _master(
    riders: Ints, covered_s: Floats, prices_s: Floats, ceiling_s: Floats, smoothing_s: float
) -> Floats:
    """Prices that suit the routes seen so far, by Sinkhorn's scaling with momentum.

    A route is used the more, the more its riders overpay, and each price moves until its trip is used once.
    """
    route, seat = np.nonzero(riders >= 0)
    shape = len(riders), len(prices_s)
    routes = sparse.csr_array((np.ones(len(route)), (route, riders[route, seat])), shape=shape)
    by_trip, step_s = routes.T.tocsr(), np.zeros(len(prices_s))
    for _ in range(SWEEPS):
        ahead_s = prices_s + 0.8 * step_s
        use = by_trip @ np.exp(((routes @ ahead_s - covered_s) / smoothing_s).clip(-50, 50))
        step_s = (ahead_s - smoothing_s / riders.shape[1] * np.log(use + 1e-20)).clip(0, ceiling_s) - prices_s
        prices_s = prices_s + step_s
    return prices_s
