"""The pricing subproblem of section 5.1: one graph for each pickup, side by side."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from commutepool._core import ctspav as compiled
from commutepool.model.arrays import Floats
from commutepool.solve.budget import Budget
from commutepool.solve.paper import Path
from commutepool.solve.paper.ctspav.graph import Graph

NEGATIVE_M = -1e-3
"""A reduced cost counts as negative below this. HiGHS's duals are good to a tenth of it."""


@dataclass(frozen=True, eq=False)
class Pricing:
    """Paths of negative reduced cost.

    Attributes:
        least_m: No plan's paths have a smaller sum of reduced costs.
        exact: Whether the cheapest path from each node was found.
    """

    paths: list[Path]
    least_m: float
    exact: bool


def price_mini_routes(
    graph: Graph, costs: Floats, width: int, budget: Budget, pickup_s: float = math.inf
) -> Pricing:
    """Every mini route of negative reduced cost that is not dominated, with `width` labels to a level."""

    def price(first: int) -> list[compiled.Priced]:
        sources = graph.free[first :: budget.workers]
        return compiled.price(
            graph.instance,
            graph.least,
            costs,
            sources,
            NEGATIVE_M,
            width,
            budget.stop,
            budget.remaining_s,
            pickup_s,
        )

    with ThreadPoolExecutor(budget.workers) as pool:
        shares = list((pool.map if budget.workers > 1 else map)(price, range(budget.workers)))
    priced = [shares[at % budget.workers][at // budget.workers] for at in range(len(graph.free))]
    return Pricing(
        [tuple(route) for each in priced for route in each.routes],
        sum(each.least for each in priced),  # A plan has at most one mini route from each pickup.
        all(each.exact for each in priced),
    )


def price_links(graph: Graph, costs: Floats) -> Pricing:
    """The cheapest link out of each node and into each, where its reduced cost is negative."""
    every = np.arange(len(costs))
    tails, heads = np.append(every, costs.argmin(axis=0)), np.append(costs.argmin(axis=1), every)
    negative = costs[tails, heads] < NEGATIVE_M
    links = zip(
        graph.link_tails[tails[negative]].tolist(), graph.link_heads[heads[negative]].tolist(), strict=True
    )
    # A plan has at most one link out of each drop-off, and uses each link out of the depot at most once.
    least_m = np.minimum(np.append(costs[:-1].min(axis=1), costs[-1]), 0).sum()
    return Pricing(list(links), float(least_m), exact=True)
