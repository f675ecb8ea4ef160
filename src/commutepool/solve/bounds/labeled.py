"""Solves the flow LP by labeling, for problems whose mini routes are too many to list."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from commutepool.model.problem import Problem
from commutepool.model.vehicle_spec import VehicleSpec
from commutepool.solve.bounds.flow_lp import FlowLp, Round
from commutepool.solve.bounds.flow_pricing import COMPLETE, Labeling
from commutepool.solve.bounds.meter import Meter

NARROW, WIDE = 8, 24
"""How many next homes a quick round tries, at first and once few columns are missing."""
NEAR, NEARER = 0.03, 0.005
"""The share of a plan's cost that missing columns may be worth, for wide rounds and for a complete one."""
FIRST_PULL, LAST_PULL, COOLING = 0.6, 0.06, 0.92
QUICK_ROUNDS = 4
"""At least so many come before each complete one."""
LEAST_GAIN = 0.002
"""Work ends with a proof that adds less than this share of a plan's cost."""
TRIPS_PER_STEP, COMPLETE_STEPS = 400, 8


def labeled_bounds(
    relaxed: Problem,
    tariffs: list[VehicleSpec],
    meter: Meter,
    guess: float,
    most_vehicles: Callable[[], int | None] = lambda: None,
    needed: Callable[[], float] = lambda: 0,
) -> Iterator[Round]:
    """The rounds that prove a bound. `guess` is about a plan's cost. Less than `needed` is of no use."""
    steps = 1 + len(tariffs) * len(relaxed.trips) // TRIPS_PER_STEP
    if meter.budget.is_counted and meter.left < (2 * QUICK_ROUNDS + COMPLETE_STEPS) * steps:
        return
    labeling, guess = Labeling(relaxed, meter.budget), max(guess, 1)
    lp = FlowLp(relaxed, tariffs, labeling, meter, guess, covered=np.ones(len(relaxed.trips), dtype=np.bool_))
    pull, breadth, best, left = FIRST_PULL, NARROW, -math.inf, meter.left
    while True:
        labeling.breadth, guesses = breadth, [-math.inf] * QUICK_ROUNDS
        while True:
            last = lp.advance(most_vehicles(), pull)
            meter.count(steps)
            guesses.append(max(last.guess, guesses[-1]))
            pull, gain = max(pull * COOLING, LAST_PULL), guesses[-1] - guesses[-QUICK_ROUNDS - 1]
            if gain < NEAR * guess and last.slack < NEAR * guess and breadth == NARROW:
                labeling.breadth = breadth = WIDE
            elif gain < LEAST_GAIN * guess and pull == LAST_PULL and last.guess < needed():
                return
            elif gain < NEARER * guess and (last.guess > needed() or pull == LAST_PULL):
                break
            # A proof must not wait for a time that the budget may not reach.
            if (
                meter.left < left / 2
                and last.slack < NEAR * guess
                and last.guess > max(needed(), best) + last.slack
            ):
                break
        meter.count(COMPLETE_STEPS * steps)
        labeling.breadth = COMPLETE
        last, left = lp.advance(most_vehicles(), pull), meter.left
        if last.bound > best:
            yield last
        meter.count(0)
        if last.bound <= best + LEAST_GAIN * guess:
            return
        best = last.bound
