"""A bound on the distance that lists no mini routes: each trip pays for its seats on its own shortest way."""

import numpy as np

from commutepool.model.arrays import Indices
from commutepool.model.problem import Problem
from commutepool.solve.bounds.ways import shortest_ways


def seat_meters(problem: Problem) -> Indices:
    """By trip, so that no vehicle drives less than the sum for its trips, divided by its seats.

    A mini route is as long as each of its riders' shortest ways. An inbound one that cannot follow an
    outbound one also owns the empty leg from a hub, and an outbound one likewise the leg back.
    """
    trips, outbound = problem.trips, problem.trips.outbound
    direct_m, empty_m = shortest_ways(problem, problem.legs.distance_m)
    first_home_s = trips.earliest_pickup_s[outbound].min(initial=2**31 - 1)
    last_fetch_s = trips.latest_pickup_s[~outbound].max(initial=-(2**31))
    owns = np.where(outbound, trips.earliest_pickup_s > last_fetch_s, trips.latest_pickup_s < first_home_s)
    return np.asarray(trips.seats * (direct_m + owns * empty_m))


def shared_distance_m(problem: Problem) -> int:
    """No plan on the problem's legs is shorter, with any fleet."""
    return -(-int(seat_meters(problem).sum()) // problem.capacity)
