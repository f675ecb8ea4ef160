"""Serves as many commuters as a fleet of a given size can, each both ways or not at all."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random

import numpy as np

from commutepool._core.search import servable_alone
from commutepool.model.problem import Problem, Route, Trips
from commutepool.model.route import trips_of
from commutepool.solve.budget import Budget
from commutepool.solve.candidate import measure
from commutepool.solve.compiled import compile_problem
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search.annealer import NEVER, Annealer, Annealing, Style
from commutepool.solve.task import Solution
from commutepool.solve.unservable import ALL_IN_USE

FILL = Style((1.5, 0.3), (NEVER, NEVER, NEVER), 10, focus=0.7, ignores_cost=True)
"""Leaving a commuter out costs far more than any detour, so it makes room where that is cheapest."""
SHORTEN = replace(FILL, temperatures=(0.2, 0.01), focus=0.2)
STAGES = [(FILL, 0.15), (FILL, 0.3), (FILL, 0.55), (SHORTEN, 1)]
"""Each with its share of what is then left of the budget."""
ANNEALINGS_WHEN_COUNTED = 2
FITTING_SHARE = 0.4


def cannot_fit(incumbent: Incumbent, progress: float) -> bool:
    """Whether to give up on serving everyone: it is proved impossible, or has had its share of the budget."""
    is_proved = (incumbent.vehicles_bound or 0) > (incumbent.task.vehicle_limit or math.inf)
    return incumbent.excess_vehicles > 0 and (is_proved or progress >= FITTING_SHARE)


def finish(annealer: Annealer, incumbent: Incumbent, budget: Budget) -> Solution:
    """The search's result: within the limits on the fleet, and with no needless walk."""
    if incumbent.excess_vehicles:
        return serve_most(annealer, incumbent, budget)
    incumbent.offer(annealer.shorten_walks(incumbent.best.routes))
    return incumbent.solution()


def serve_most(annealer: Annealer, incumbent: Incumbent, budget: Budget) -> Solution:
    """The plan within the limits on the fleet, from an incumbent that needs more.

    The incumbent's bounds are for plans that serve everyone, so they are dropped if anyone is left out.
    """
    problem, task = annealer.problem, incumbent.task
    vehicles = task.vehicle_limit or incumbent.best.vehicles + incumbent.excess_vehicles
    twins, random = _twins(problem.trips), Random(budget.seed)
    commuter = problem.trips.commuter

    def rank(routes: list[Route]) -> tuple[float, ...]:
        return -len(np.unique(commuter[trips_of(routes)])), *measure(task, routes).rank(task)

    best: list[Route] | None = None
    count = budget.abreast(ANNEALINGS_WHEN_COUNTED)
    iterations = int(min(2**60, budget.most_steps(count * len(STAGES)) + 1))
    with ThreadPoolExecutor(budget.workers) as pool:
        for style, share in STAGES:
            if best is not None and budget.spent:
                break
            start = incumbent.best.routes if best is None else best
            annealings = [
                Annealing(style, start, vehicles, iterations, random.getrandbits(63), twins=twins)
                for _ in range(count)
            ]
            outcomes = pool.map(annealer.run, annealings, [budget.share(share)] * count)
            best = min((outcome.best or [] for outcome in outcomes), key=rank)
            budget.report(len(best), problem.distance_m(best))
            budget.checkpoint(best)
    routes = best or []
    if task.vehicle_limit is None:
        routes = routes + _in_uncounted_types(problem, routes, budget.seed)
    return _solution(incumbent, annealer.shorten_walks(routes))


def _in_uncounted_types(problem: Problem, routes: list[Route], seed: int) -> list[Route]:
    """More routes, for those whom `routes` leave out although a type without a count can take them."""
    types, commuter = tuple(spec for spec in problem.types if spec.count is None), problem.trips.commuter
    spare = replace(problem, types=types, relaxation=None)
    servable = np.array(servable_alone(compile_problem(spare)))
    trips = np.flatnonzero(~np.isin(commuter, np.union1d(commuter[trips_of(routes)], commuter[~servable])))
    return Annealer(spare).complete([], seed, trips.tolist()) if len(trips) else []


def _twins(trips: Trips) -> list[int]:
    """The other trip of each one's row, or -1 for a one-way rider."""
    order = np.argsort(trips.commuter, kind="stable")
    same = trips.commuter[order[1:]] == trips.commuter[order[:-1]]
    twins = np.full(len(trips), -1)
    twins[order[1:][same]], twins[order[:-1][same]] = order[:-1][same], order[1:][same]
    return [int(twin) for twin in twins]


def _solution(incumbent: Incumbent, routes: list[Route]) -> Solution:
    task = incumbent.task
    left_out = set(range(len(task.problem.trips))) - set(trips_of(routes))
    if not left_out:
        incumbent.offer(routes)
        return incumbent.solution()
    limit = task.vehicle_limit
    reason = f"There is no room in a fleet of {limit}."
    if len(routes) != limit and task.problem.types:
        reason = ALL_IN_USE
    if (needed := incumbent.vehicles_bound or 0) > (limit or math.inf):
        reason += f" Serving everyone takes at least {needed} vehicles."
    return Solution(
        routes, statistics=dict(incumbent.statistics), unserved=dict.fromkeys(sorted(left_out), reason)
    )
