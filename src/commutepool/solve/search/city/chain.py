"""Gives a pool's mini routes to a number of vehicles."""

import numpy as np

from commutepool._core.level import timings
from commutepool.model.arrays import Floats, Indices
from commutepool.model.problem import Route
from commutepool.solve.search.annealer import Annealer
from commutepool.solve.search.city.empty_drives import EmptyDrives
from commutepool.solve.search.city.pool import Pool

VEHICLES_AT_ONCE = 600
LOOK_AHEAD = 0.2
"""How many mini routes are assigned together, for each vehicle. The first half of them is kept."""
LATENESS_WEIGHT = 5
SHARED_LATENESS_S = 30
"""Beyond this, lateness is better spread over several vehicles, as each can make up a little."""
SHARED_DELAY_S = 100
"""Likewise for starting after the pool's time, which breaks no rule but is felt later."""
DRIVE_WEIGHT = 0.1


def chain(annealer: Annealer, pool: Pool, drives: EmptyDrives, vehicles: int) -> list[Route]:
    """Routes, which may be late, from a sweep of assignments that each free their vehicles soonest."""
    from scipy.optimize import linear_sum_assignment

    problem = annealer.problem
    met, ends = problem.as_met([[mini[0], mini[-1]] for mini in pool.mini_routes])
    first, last = met.trips.stop_places[np.array(ends)].T
    latest_s, duration_s, soonest_s = timings(annealer.instance, pool.mini_routes).reshape(-1, 3).T
    planned_s = pool.spans[:, 0] + drives.approach[first, 0]
    place, free_s = np.full(vehicles, problem.depot), np.full(vehicles, -np.inf)
    routes: list[Route] = [[] for _ in range(vehicles)]

    def costs_and_finishes(minis: Indices, own: Indices) -> tuple[Floats, Floats]:
        sources, source_of = np.unique(place[own], return_inverse=True)
        targets, target_of = np.unique(first[minis], return_inverse=True)
        drive_s = problem.legs.between(sources[:, None], targets[None, :])[0].T[target_of][:, source_of]
        ready_s, each = free_s[own] + drive_s, minis[:, None]
        late_s, delay_s = (ready_s - latest_s[each]).clip(0), (ready_s - planned_s[each]).clip(0)
        finish_s = np.maximum(ready_s - late_s + duration_s[each], soonest_s[each])
        costs = finish_s + LATENESS_WEIGHT * (late_s + late_s**2 / SHARED_LATENESS_S)
        costs += delay_s**2 / SHARED_DELAY_S + DRIVE_WEIGHT * (drive_s - drives.onward[place[own], 0])
        return costs, finish_s

    order = np.argsort(pool.spans[:, 0], kind="stable")
    blocks, kept = -(-vehicles // VEHICLES_AT_ONCE), max(1, int(LOOK_AHEAD * vehicles / 2))
    for at in range(0, len(order), kept):
        ahead, by_freedom = order[at : at + min(2 * kept, vehicles)], np.argsort(free_s, kind="stable")
        for block in range(blocks):  # Dealt out in turn, every block is like the whole.
            minis, own = ahead[block::blocks], by_freedom[block::blocks]
            costs, finish_s = costs_and_finishes(minis, own)
            rows, columns = (half[: len(range(block, kept, blocks))] for half in linear_sum_assignment(costs))
            place[own[columns]], free_s[own[columns]] = last[minis[rows]], finish_s[rows, columns]
            for vehicle, mini in zip(own[columns].tolist(), minis[rows].tolist(), strict=True):
                routes[vehicle] += pool.mini_routes[mini]
    return [route for route in routes if route]
