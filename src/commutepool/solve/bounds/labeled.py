"""Solves the flow LP by labeling, for problems whose mini routes are too many to list."""

import math
from collections.abc import Callable, Iterator

from commutepool.model.problem import Problem
from commutepool.model.vehicle_spec import VehicleSpec
from commutepool.solve.bounds.flow_lp import FlowLp, Round
from commutepool.solve.bounds.flow_pricing import COMPLETE, Labeling
from commutepool.solve.bounds.meter import Meter

BREADTHS = (8, 24, COMPLETE)
WINDOW, LEAST_GAIN = 8, 0.002
"""A breadth is left once that many rounds add less than that share of a plan's cost."""
ROUNDS_PER_PROOF = 8
"""One in so many is complete at any breadth, as the budget may end long before the last one."""


def labeled_bounds(
    relaxed: Problem,
    tariffs: list[VehicleSpec],
    meter: Meter,
    guess: float,
    most_vehicles: Callable[[], int | None] = lambda: None,
) -> Iterator[Round]:
    """The rounds that prove a bound. `guess` is about a good plan's cost."""
    labeling = Labeling(relaxed, meter.budget)
    lp = FlowLp(relaxed, tariffs, labeling, meter, guess)
    for breadth in BREADTHS:
        labeling.breadth = breadth
        lp.start_over()
        bounds = [-math.inf] * WINDOW
        while last := lp.advance(most_vehicles()):
            if last.bound > -math.inf:
                yield last
            meter.count()
            labeling.breadth = breadth if (len(bounds) - WINDOW + 2) % ROUNDS_PER_PROOF else COMPLETE
            bounds.append(max(bounds[-1], last.guess))
            if last.settled or bounds[-1] - bounds[-WINDOW] < LEAST_GAIN * guess:
                break
