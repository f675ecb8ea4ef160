"""A plan from the pricer alone, for a cold start."""

import math

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.darp.column_generation import MAX_LABELS
from commutepool.solve.darp.network import Network

WIDTH = 8


def greedy_plan(network: Network, prizes: Floats, budget: Budget) -> list[Route]:
    """Take the route whose distance less its prizes is least, again and again, among the trips that are left.

    A master's columns are priced one by one, so they seldom fit together into a plan. These do.
    """
    prizes, routes = np.maximum(prizes, 1.0), list[Route]()
    while prizes.any() and not budget.spent:
        found = network.core.price(
            prizes,
            1,
            math.inf,
            network.edges,
            network.instant,
            False,
            WIDTH,
            MAX_LABELS,
            budget.stop,
            budget.remaining_s,
        ).routes
        if not found:
            break
        routes.append(found[0])
        prizes[np.array(found[0]) >> 1] = 0
    return routes + [[2 * trip, 2 * trip + 1] for trip in np.flatnonzero(prizes).tolist()]
