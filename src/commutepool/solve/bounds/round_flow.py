"""From a flow of fractions of vehicles toward a plan."""

import numpy as np

from commutepool.model.arrays import Floats, Ints
from commutepool.model.problem import Problem, Route
from commutepool.solve.bounds.arcs import Arcs

LATENESS_M_PER_S = 30
TIES_PER_TRIP = 0.015


def round_flow(problem: Problem, arcs: Arcs, flow: Floats, vehicles: int) -> list[Route]:
    """The most used mini routes that share no trip, chained. Some trips may be missing, and some late."""
    serves = arcs.serves(len(problem.trips))
    _, party = np.unique(np.sort(arcs.party), axis=0, return_inverse=True)
    taken, chosen = np.zeros(len(problem.trips), dtype=np.bool_), []
    for arc in np.lexsort((-flow, -np.bincount(party, flow)[party])).tolist():
        if not taken[serves[arc]].any():
            taken |= serves[arc]
            chosen.append(arc)

    if not chosen:
        return []
    return _chain(problem, arcs.take(np.array(chosen, dtype=np.int32)), min(vehicles, len(chosen)))


def _chain(problem: Problem, arcs: Arcs, vehicles: int) -> list[Route]:
    """Assign each mini route the one that follows it, at the times that the LP gave them."""
    from scipy.optimize import linear_sum_assignment

    legs, depot, count = problem.matrix, problem.depot, len(arcs)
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


def next_mates(mates: Ints, arcs: Arcs, flow: Floats) -> Ints | None:
    """Tie a few more trips together. Following `mates` from a trip leads around all that are tied to it.

    Returns None once `flow` leaves no doubt about who rides with whom.
    """
    serves = arcs.serves(len(mates))
    together = np.triu((serves.T * flow) @ serves, 1)
    pairs = np.argwhere((together > 0.01) & (together < 0.99))
    mates, left = mates.copy(), 1 + int(TIES_PER_TRIP * len(mates))
    touched = np.zeros(len(mates), dtype=np.bool_)
    for one, other in pairs[np.argsort(-together[*pairs.T], kind="stable")].tolist():
        # Two ties that no arc connects cannot contradict each other.
        if left and not touched[one] and not touched[other] and other not in _ring(mates, one):
            touched |= serves[serves[:, one] | serves[:, other]].any(axis=0)
            mates[[one, other]] = mates[[other, one]]
            left -= 1
    return mates if touched.any() else None


def _ring(mates: Ints, trip: int) -> list[int]:
    ring = [trip]
    while mates[ring[-1]] != trip:
        ring.append(int(mates[ring[-1]]))
    return ring
