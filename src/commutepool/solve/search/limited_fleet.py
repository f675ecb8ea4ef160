"""Serves as many commuters as a fleet of a given size can, each both ways or not at all."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random

import numpy as np

from commutepool.model.problem import Route, Trips
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search.annealer import NEVER, Annealer, Stint, Style
from commutepool.solve.task import Solution

FILL = Style((1.5, 0.3), (NEVER, NEVER, NEVER), 10, focus=0.7)
"""Leaving a commuter out costs far more than any detour, so it makes room where that is cheapest."""
SHORTEN = replace(FILL, temperatures=(0.2, 0.01), focus=0.2)
STAGES = [(FILL, 0.15), (FILL, 0.3), (FILL, 0.55), (SHORTEN, 1)]
"""Each with its share of what is then left of the budget."""
STINTS_WHEN_COUNTED = 2
FITTING_SHARE = 0.4


def cannot_fit(incumbent: Incumbent, progress: float) -> bool:
    """Whether to give up on serving everyone: it is proved impossible, or has had its share of the budget."""
    is_proved = (incumbent.vehicles_bound or 0) > (incumbent.task.max_vehicles or 0)
    return incumbent.excess_vehicles > 0 and (is_proved or progress >= FITTING_SHARE)


def serve_most(annealer: Annealer, incumbent: Incumbent, budget: Budget) -> Solution:
    """The plan within `max_vehicles`, from an incumbent that needs more.

    The incumbent's bounds are for plans that serve everyone, so they are dropped if anyone is left out.
    """
    problem, vehicles = annealer.problem, incumbent.task.max_vehicles or 1
    twins, random = _twins(problem.trips), Random(budget.seed)
    commuter = problem.trips.commuter

    def rank(routes: list[Route]) -> tuple[int, int]:
        return -len({commuter[stop // 2] for route in routes for stop in route}), problem.distance_m(routes)

    best: list[Route] | None = None
    count = budget.workers if budget.iterations is None else STINTS_WHEN_COUNTED
    iterations = 2**60 if budget.iterations is None else budget.iterations // (count * len(STAGES)) + 1
    with ThreadPoolExecutor(budget.workers) as pool:
        for style, share in STAGES:
            if best is not None and budget.spent:
                break
            start = incumbent.best.routes if best is None else best
            stints = [
                Stint(style, start, vehicles, iterations, random.getrandbits(63), twins=twins)
                for _ in range(count)
            ]
            outcomes = pool.map(annealer.run, stints, [budget.share(share)] * count)
            best = min((outcome.best or [] for outcome in outcomes), key=rank)
            budget.report(len(best), problem.distance_m(best))
            budget.checkpoint(best)
    return _solution(incumbent, best or [])


def _twins(trips: Trips) -> list[int]:
    """The other trip of each one's row, or -1 for a one-way rider."""
    order = np.argsort(trips.commuter, kind="stable")
    same = trips.commuter[order[1:]] == trips.commuter[order[:-1]]
    twins = np.full(len(trips), -1)
    twins[order[1:][same]], twins[order[:-1][same]] = order[:-1][same], order[1:][same]
    return [int(twin) for twin in twins]


def _solution(incumbent: Incumbent, routes: list[Route]) -> Solution:
    task = incumbent.task
    left_out = set(range(len(task.problem.trips))) - {stop // 2 for route in routes for stop in route}
    if not left_out:
        incumbent.offer(routes)
        return incumbent.solution()
    reason = f"There is no room in a fleet of {task.max_vehicles}."
    if (needed := incumbent.vehicles_bound or 0) > (task.max_vehicles or 0):
        reason += f" Serving everyone takes at least {needed} vehicles."
    return Solution(
        routes, statistics=dict(incumbent.statistics), unserved=dict.fromkeys(sorted(left_out), reason)
    )
