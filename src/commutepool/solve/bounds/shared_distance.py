"""A bound on the distance that lists no mini routes: each trip pays for its seats on its own shortest way."""

import numpy as np

from commutepool.model.problem import Problem
from commutepool.solve.closure import closure


def shared_distance_m(problem: Problem) -> int:
    """No plan is shorter, with any fleet.

    A mini route is as long as each of its riders' shortest ways. An inbound one that cannot follow an
    outbound one also owns the empty leg from a site or the depot, and an outbound one likewise the leg back.
    """
    trips, least_m = problem.trips, closure(problem.matrix.distance_m).astype(np.int64)
    hubs, outbound = np.append(np.unique(trips.site), problem.depot), trips.outbound
    first_home_s = trips.earliest_pickup_s[outbound].min(initial=2**31 - 1)
    last_fetch_s = trips.latest_pickup_s[~outbound].max(initial=-(2**31))
    empty_m = np.where(
        outbound,
        least_m[:, hubs].min(axis=1)[trips.home] * (trips.earliest_pickup_s > last_fetch_s),
        least_m[hubs].min(axis=0)[trips.home] * (trips.latest_pickup_s < first_home_s),
    )
    seat_m = int((trips.seats * (least_m[trips.origin, trips.destination] + empty_m)).sum())
    return -(-seat_m // problem.capacity)
