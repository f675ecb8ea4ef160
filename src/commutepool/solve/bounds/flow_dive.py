"""Turns a flow of fractions of vehicles into routes, by pinning its surest mini routes a few at a time."""

import numpy as np

from commutepool.model.arrays import Floats, Indices
from commutepool.model.problem import Problem, Route
from commutepool.solve.bounds.arcs import DEPOT, Arcs
from commutepool.solve.bounds.flow_lp import FlowLp, Round

FIRST_ROUNDS, CAREFUL_SHARE = 6, 0.02
QUICK, CAREFUL = (0.5, 2, 3), (0.8, 3, 1)
"""The pull, the rounds of a step, and the steps from one search for cuts to the next."""
RESERVE, RELEASE = 0.5, 0.25
"""So much of a vehicle is held back until only this share of the trips is left, as pins cost room."""
MOST_SHARE = 0.25
MENDING_ROUNDS = 10
"""A dive leaves the time of so many rounds for mending its routes."""
LATENESS_M_PER_S = 30


def dive(lp: FlowLp, fleet: int | None, share: float, round_cost: float) -> list[Route]:
    """Routes that may miss a few trips or be a little late.

    Each step pins `share` of the mini routes in doubt, or more if the meter would run out. A round takes
    about `round_cost` of it.
    """
    lp, pinned, spared = lp.copy(), list[Arcs](), min(MENDING_ROUNDS * round_cost, lp.meter.left / 2)

    pull, rounds, steps_per_cut = CAREFUL if share <= CAREFUL_SHARE else QUICK

    def solve(count: int) -> Round:
        reserve = RESERVE * min(1, np.mean(~lp.pinned) / RELEASE)
        for left in range(count, 0, -1):
            last = lp.advance(
                fleet and max(1, fleet - reserve),
                pull,
                cut=left == rounds and len(pinned) % steps_per_cut == 0,
            )
            lp.meter.count()
        return last

    last = solve(FIRST_ROUNDS)
    while len(free := np.flatnonzero(~lp.pinned[last.arcs.party[:, 0]])):
        arcs, flow = last.arcs.take(free), last.flow[free]
        hurried = np.log1p(flow.sum()) * rounds * round_cost / max(lp.meter.left - spared, 1e-9)
        pinned.append(_surest(arcs, flow, 2 + int(min(max(share, hurried), MOST_SHARE) * flow.sum())))
        lp.pin(pinned[-1])
        last = solve(rounds)
    if not pinned:
        return []
    arcs, routes = pinned[0].join(*pinned[1:]), []
    launched = np.bincount(last.arcs.tariff, last.flow * (last.arcs.tail == DEPOT), len(lp.tariffs))
    for tariff in np.unique(arcs.tariff).tolist():
        vehicles = fleet if fleet and len(lp.tariffs) == 1 else max(1, round(launched[tariff]))
        routes += _chain(lp.problem, arcs.take(arcs.tariff == tariff), vehicles)
    return routes


def _surest(arcs: Arcs, flow: Floats, count: int) -> Arcs:
    """Those whose trips are most often together, and most often so. No two share a trip."""

    def total(key: Indices) -> Floats:
        kind = np.unique(key, return_inverse=True)[1]
        return np.asarray(np.bincount(kind, flow)[kind], dtype=np.float64)

    taken: set[int] = set()
    chosen: list[int] = []
    for at in np.argsort(-total(arcs.parties()) - total(arcs.runs()), kind="stable").tolist():
        if taken.isdisjoint(arcs.stops[at]):
            taken.update(arcs.stops[at])
            chosen.append(at)
            if len(chosen) == count:
                break
    return arcs.take(np.array(chosen))


def _chain(problem: Problem, arcs: Arcs, vehicles: int) -> list[Route]:
    """Assign each mini route the one that follows it, at the times that the LP gave them."""
    from scipy.optimize import linear_sum_assignment

    legs, depot, count = problem.matrix, problem.depot, len(arcs)
    vehicles = min(vehicles, count)
    first, start_s = arcs.first, arcs.start_s
    late_s = np.maximum(arcs.free_s[:, None] + legs.time_s[np.ix_(arcs.head, first)] - start_s, 0)
    # After the mini routes come copies of the depot, one for each vehicle.
    copies = np.full(vehicles, depot)
    costs_m = legs.distance_m[np.ix_(np.append(arcs.head, copies), np.append(first, copies))].astype(float)
    costs_m[:count, :count] += LATENESS_M_PER_S * late_s
    costs_m[count:, :count] += 0.5 / vehicles  # Of two chainings of one length, take the smaller fleet.
    following = linear_sum_assignment(costs_m)[1].tolist()
    routes = []
    for begin in following[count:]:
        route: Route = []
        at = begin
        while at < count:
            route += arcs.stops[at]
            at = following[at]
        routes.append(route)
    return [route for route in routes if route]
