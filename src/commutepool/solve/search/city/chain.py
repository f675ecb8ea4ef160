"""Gives a pool's mini routes to a number of vehicles."""

import numpy as np

from commutepool.model.arrays import Floats, Indices
from commutepool.model.problem import Problem, Route
from commutepool.solve.search.city.empty_drives import EmptyDrives
from commutepool.solve.search.city.pool import Pool

VEHICLES_AT_ONCE = 600
LOOK_AHEAD = 0.3
"""How many mini routes are assigned together, for each vehicle. The first half of them is kept."""
SHARED_LATENESS_S = 30
"""Beyond this, lateness is better spread over several vehicles, as each can make up a little."""
DRIVE_WEIGHT = 0.1


def chain(problem: Problem, pool: Pool, drives: EmptyDrives, vehicles: int) -> list[Route]:
    """Routes that are as little late for the pool's times as a sweep of assignments can make them."""
    from scipy.optimize import linear_sum_assignment

    met, ends = problem.as_met([[mini[0], mini[-1]] for mini in pool.mini_routes])
    first, last = met.trips.stop_places[np.array(ends)].T
    start_s = pool.spans[:, 0] + drives.approach[first, 0]
    finish_s = pool.spans[:, 1] - drives.onward[last, 0]
    place, free_s = np.full(vehicles, problem.depot), np.full(vehicles, -np.inf)
    routes: list[Route] = [[] for _ in range(vehicles)]

    def costs(minis: Indices, own: Indices) -> Floats:
        sources, source_of = np.unique(place[own], return_inverse=True)
        targets, target_of = np.unique(first[minis], return_inverse=True)
        drive_s = problem.legs.between(sources[:, None], targets[None, :])[0].T[target_of][:, source_of]
        late_s = (free_s[own] + drive_s - start_s[minis, None]).clip(0)
        detour_s = drive_s - drives.onward[place[own], 0]
        return np.asarray(late_s + late_s**2 / SHARED_LATENESS_S + DRIVE_WEIGHT * detour_s)

    order = np.argsort(pool.spans[:, 0], kind="stable")
    blocks, kept = -(-vehicles // VEHICLES_AT_ONCE), max(1, int(LOOK_AHEAD * vehicles / 2))
    for at in range(0, len(order), kept):
        ahead, by_freedom = order[at : at + min(2 * kept, vehicles)], np.argsort(free_s, kind="stable")
        for block in range(blocks):  # Dealt out in turn, every block is like the whole.
            minis, own = ahead[block::blocks], by_freedom[block::blocks]
            chosen = own[linear_sum_assignment(costs(minis, own))[1]][: len(range(block, kept, blocks))]
            minis = minis[: len(chosen)]
            place[chosen], free_s[chosen] = last[minis], finish_s[minis]
            for vehicle, mini in zip(chosen.tolist(), minis.tolist(), strict=True):
                routes[vehicle] += pool.mini_routes[mini]
    return [route for route in routes if route]
