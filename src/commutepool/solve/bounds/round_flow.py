"""From a flow of fractions of vehicles toward a plan."""

import numpy as np

from commutepool.model.arrays import Floats, Ints
from commutepool.model.problem import Problem, Route
from commutepool.solve.bounds.arcs import Arcs

LATENESS_M_PER_S = 30
TIES_PER_TRIP = 0.015


def round_flow(problem: Problem, arcs: Arcs, flow: Floats, vehicles: int) -> list[Route]:
    """The most used mini routes that share no trip, chained. Some trips may be missing, and some late."""
    _, party = np.unique(arcs.serves, axis=0, return_inverse=True)
    taken, chosen = np.zeros(len(problem.trips), dtype=np.bool_), []
    for arc in np.lexsort((-flow, -np.bincount(party, flow)[party])).tolist():
        if not taken[arcs.serves[arc]].any():
            taken |= arcs.serves[arc]
            chosen.append(arc)

    legs, routes = problem.matrix, [list[int]() for _ in range(vehicles)]
    place, free_s = np.full(vehicles, problem.depot), np.full(vehicles, -np.inf)
    first = problem.trips.origin[[arcs.stops[arc][0] // 2 for arc in chosen]]
    tail = np.where(arcs.tail[chosen] < 0, problem.depot, arcs.tail[chosen])
    starts_s = arcs.leave_s[chosen] + legs.time_s[tail, first]
    for start_s, origin, arc in sorted(zip(starts_s.tolist(), first.tolist(), chosen, strict=True)):
        late_s = np.maximum(free_s + legs.time_s[place, origin] - start_s, 0)
        added_m = legs.distance_m[place, origin] - legs.distance_m[place, problem.depot]
        vehicle = np.lexsort((-free_s, added_m + LATENESS_M_PER_S * late_s))[0]
        routes[vehicle] += arcs.stops[arc]
        place[vehicle], free_s[vehicle] = arcs.head[arc], arcs.free_s[arc] + late_s[vehicle]
    return [route for route in routes if route]


def next_mates(mates: Ints, arcs: Arcs, flow: Floats) -> Ints | None:
    """Tie a few more trips together. Following `mates` from a trip leads around all that are tied to it.

    Returns None once `flow` leaves no doubt about who rides with whom.
    """
    together = np.triu((arcs.serves.T * flow) @ arcs.serves, 1)
    pairs = np.argwhere((together > 0.01) & (together < 0.99))
    mates, left = mates.copy(), 1 + int(TIES_PER_TRIP * len(mates))
    touched = np.zeros(len(mates), dtype=np.bool_)
    for one, other in pairs[np.argsort(-together[*pairs.T], kind="stable")].tolist():
        # Two ties that no arc connects cannot contradict each other.
        if left and not touched[one] and not touched[other] and other not in _ring(mates, one):
            touched |= arcs.serves[arcs.serves[:, one] | arcs.serves[:, other]].any(axis=0)
            mates[[one, other]] = mates[[other, one]]
            left -= 1
    return mates if touched.any() else None


def _ring(mates: Ints, trip: int) -> list[int]:
    ring = [trip]
    while mates[ring[-1]] != trip:
        ring.append(int(mates[ring[-1]]))
    return ring
