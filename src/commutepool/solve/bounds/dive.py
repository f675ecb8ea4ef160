"""Looks for few whole routes that cover a peak, by fixing the LP's routes one after the other."""

from collections.abc import Callable
from random import Random

import numpy as np

from commutepool.model.problem import Route
from commutepool.solve.bounds.route_lp import TOLERANCE, RouteLp

CANDIDATES = 3
GAP = 0.02
"""Each LP is solved to within this many vehicles."""
KEPT_ROOM = 0.7
"""A route is fixed at once if it leaves this share of the room between the LP and the fleet."""


def dive(lp: RouteLp, vehicles: int, random: Random, spend: Callable[[int], None]) -> list[Route]:
    """That many routes. They cover the wanted trips or, once the LP needs more, most of them.

    `spend` is told the rounds of pricing.
    """
    fixed: list[Route] = []
    while len(fixed) < vehicles and lp.wanted.any():
        room = vehicles - len(fixed) - lp.value
        used = np.flatnonzero(lp.values > 1e-6).tolist()
        ranked = sorted((-lp.values[column] * random.uniform(0.5, 1), column) for column in used)
        tried = []
        for _, column in ranked[:CANDIDATES]:
            rest = lp.copy_for(lp.wanted & ~lp.serves[column])
            rest.refute(len(lp.wanted), gap=GAP)  # It needs no more, so this only solves it.
            spend(rest.pricings)
            tried.append((rest, lp.routes[column]))
            if room < -TOLERANCE or vehicles - len(fixed) - 1 - rest.value >= KEPT_ROOM * room - TOLERANCE:
                break
        if not tried:
            break
        lp, route = min(tried, key=lambda pair: pair[0].value)
        fixed.append(route)
    return fixed
