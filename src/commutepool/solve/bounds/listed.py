"""Solves the flow LP over a table of mini routes, and tightens it with cuts."""

import math
from collections.abc import Callable, Iterator

from commutepool.solve.bounds.flow_lp import FlowLp, Round

FIRST_PULL, LAST_PULL, COOLING = 0.5, 0.2, 0.96
NEARLY = 0.01
"""Cuts are sought once columns could add no more than this share to the bound."""
WINDOW, LEAST_GAIN, STALLS = 6, 0.015, 3
"""The bound stalls if so many rounds close less than that share of the gap. Each stall weakens the pull."""


def listed_bounds(
    lp: FlowLp, goal: Callable[[], float], fleet: int | None = None, *, warm: bool = False
) -> Iterator[Round]:
    """Every round, until the bound stalls on its way to `goal`. A `warm` LP was solved for another fleet."""
    pull, cut, stalls, bounds = 2 * LAST_PULL if warm else FIRST_PULL, False, 0, [-math.inf] * WINDOW
    while stalls < STALLS and bounds[-1] < goal():
        yield (last := lp.advance(fleet, pull / 3**stalls, cut=cut and stalls < STALLS - 1))
        lp.meter.count()
        bounds.append(max(bounds[-1], last.bound))
        if pull == LAST_PULL and bounds[-1] - bounds[-WINDOW] <= LEAST_GAIN * (goal() - bounds[-1]):
            stalls, bounds = stalls + 1, [-math.inf] * WINDOW + bounds[-1:]
        pull, cut = max(pull * COOLING, LAST_PULL), cut or last.slack <= NEARLY * goal()
