"""Prices for the trips of a peak, such that no mini route's riders pay more than its vehicle's level rises.

Quick passes over the most promising routes feed the master. Now and then a pass over all routes proves them.
"""

import time
from collections.abc import Iterator

import numpy as np

from commutepool._core.workload import TOP, Levels, Lowered
from commutepool.model.arrays import Floats, Ints
from commutepool.model.problem import Problem
from commutepool.solve.bounds.workload.chains import Chains
from commutepool.solve.bounds.workload.master import Master
from commutepool.solve.bounds.workload.peak import PeakRiders, peak_of
from commutepool.solve.bounds.workload.rounds import Rounds
from commutepool.solve.bounds.workload.weights import Weights
from commutepool.solve.budget import Budget

MOST_STEPS, STEPS_PER_PROOF = 60, 6
FEWEST_STEPS = 3
"""The first steps gain so much that they may use the spare time."""
ITERATIONS_PER_TRIP_AND_STEP = 5
"""How `Budget.iterations` turns into steps, so that the bound takes about a tenth of the search's time."""
PASSES_AS_LONG_AS_A_PROOF = 5
LEAST_GAIN = 1.0003
WORK_PER_RIDER = 30_000
FIRST_MARKUP = 1.25
"""Over the prices of perfect sharing. A pass lowers those that are too high, so this is only a guess."""
FEW_LOWERED = 0.15
"""The guess is raised until a pass lowers this share of the prices, as with sites that are far apart."""
WIDTHS = 32, 32, 32, 32, 16, 10, 8, 6
"""How many riders a quick pass tries before each, by seats. The next three are shares of the mean price."""
DISCOUNT, REACH, SMOOTHING = 0.12, 0.08, (0.025, 0.003)
COOLING = 0.88


def priced_shares(
    problem: Problem, chains: Chains, rounds: Rounds, weights: Weights, budget: Budget, spare: Budget
) -> Iterator[Floats]:
    """Each trip's proved share of a vehicle, again and again. The levels start from `weights`.

    It aims to end with `budget`. Its first steps and its last proof may run on until `spare` ends.
    """
    steps = int(min(MOST_STEPS, budget.most_steps(ITERATIONS_PER_TRIP_AND_STEP * len(problem.trips))))
    peak = peak_of(problem, chains, rounds, weights.span_s, spare) if steps else None
    if peak is None:
        return
    perfect = np.zeros(len(peak.paying))
    perfect[peak.rider] = TOP * weights.shares(peak.rounds)
    if perfect.max() >= 1:
        master = Master(peak, problem.capacity, weights, np.minimum(TOP, FIRST_MARKUP * perfect))
        for prices in _fair_prices(peak, master, WIDTHS[problem.capacity - 1], steps, budget, spare):
            shares = np.zeros(len(problem.trips))
            shares[peak.rounds.trips] = prices[peak.rider] / TOP
            yield shares


def _fair_prices(
    peak: PeakRiders, master: Master, width: int, steps: int, budget: Budget, spare: Budget
) -> Iterator[Ints]:
    few, best, is_guess = None, 0.0, True
    for step in range(steps):
        mean = max(1, float(master.prices @ peak.paying / peak.paying.sum()))
        trial = np.rint(master.prices).astype(np.int32)
        if step % STEPS_PER_PROOF == 0:
            levels = master.levels(peak.compiled)
            few = levels.narrowed(trial, width, round(DISCOUNT * mean), spare.stop, spare.remaining_s)
        began = time.monotonic()
        if few is None or (found := _lowered(master.levels(few), trial, spare)) is None:
            return
        master.add(found)
        proof_s = PASSES_AS_LONG_AS_A_PROOF * (time.monotonic() - began)
        is_last = step + 1 == steps or (spare if step + 1 < FEWEST_STEPS else budget).remaining_s < proof_s
        if is_last or (step + 1) % STEPS_PER_PROOF == 0:
            if (found := _lowered(master.levels(peak.compiled), found.prices, spare)) is None:
                return
            yield found.prices
            total = float(found.prices @ peak.paying)
            if is_last or budget.spent or best <= total <= LEAST_GAIN * best:
                return
            best = max(best, total)
            master.add(found)
        is_guess = is_guess and bool((found.prices < trial).sum() < FEW_LOWERED * (trial > 0).sum())
        if is_guess and step < STEPS_PER_PROOF:
            master.prices = np.minimum(TOP, FIRST_MARKUP * master.prices)
        else:
            smoothing = max(SMOOTHING[1], SMOOTHING[0] * COOLING**step)
            master.improve(mean * REACH / (1 + 2 * step / MOST_STEPS), mean * smoothing)


def _lowered(levels: Levels, prices: Ints, budget: Budget) -> Lowered | None:
    """A pass that takes too much work is tried again from lower prices, which rule out more routes."""
    most_work = WORK_PER_RIDER * max(1000, len(prices))
    for share in (1, 0.85):
        found = levels.lower_prices(
            (share * prices).astype(np.int32), most_work, budget.stop, budget.remaining_s
        )
        if found is not None:
            return found
    return None
