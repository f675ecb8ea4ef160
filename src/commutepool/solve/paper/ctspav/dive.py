"""A first plan from the generated columns, as HiGHS seldom finds one in this model by itself."""

import math

import numpy as np

from commutepool.solve.budget import Budget
from commutepool.solve.paper import Path
from commutepool.solve.paper.ctspav.generation import WIDTHS
from commutepool.solve.paper.ctspav.master import Master, Relaxation
from commutepool.solve.paper.ctspav.pricing import price_links, price_mini_routes

_FIXED_AT_ONCE = 0.9
_TRIPS_A_FIXING = 100
_PRICING_ROUNDS = 2


def dive(master: Master, relaxed: Relaxation, budget: Budget) -> list[Path]:
    """Mini routes that serve each trip once: fix the most used ones, price again, and repeat.

    Once the budget ends, the rest are taken in the order of their last values.
    """
    graph = master.graph
    chosen: list[Path] = []
    served: set[int] = set()
    while len(served) < graph.depot:
        at_least = len(chosen) + math.ceil(len(graph.free) / _TRIPS_A_FIXING)
        for at in np.argsort(-relaxed.values, kind="stable").tolist():
            path = master.paths[at]
            if len(chosen) >= at_least and relaxed.values[at] < _FIXED_AT_ONCE and not budget.spent:
                break
            if graph.is_mini_route(path) and served.isdisjoint(path):
                chosen.append(path)
                served.update(path)
        master.require(chosen)
        relaxed = master.relax(budget) or relaxed
        for _ in range(_PRICING_ROUNDS):
            costs = relaxed.route_costs.copy()
            costs[list(served)] = costs[:, list(served)] = math.inf
            routes = price_mini_routes(graph, costs, WIDTHS[0], budget)
            if budget.spent or not master.add([*routes.paths, *price_links(graph, relaxed.link_costs).paths]):
                break
            relaxed = master.relax(budget, primal=True) or relaxed
    master.require(chosen, chosen=False)
    return chosen
