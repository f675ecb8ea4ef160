"""Makes valid plans of a pool of mini routes, in as few vehicles as it can."""

import math
from collections.abc import Iterator
from random import Random

from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.runtime.jobs import Threads
from commutepool.solve.search.annealer import Annealer
from commutepool.solve.search.city.chain import chain
from commutepool.solve.search.city.empty_drives import EmptyDrives
from commutepool.solve.search.city.piece import Piece, fit
from commutepool.solve.search.city.pool import Pool

PLAN_ITERATIONS_PER_TRIP = 3
"""About what it takes to make one plan."""
ATTEMPTS_WHEN_COUNTED = 2
MOST_ATTEMPTS = 4


class Fitting:
    """`iterations` are those spent so far."""

    def __init__(self, annealer: Annealer, drives: EmptyDrives, seed: int) -> None:
        self.iterations = 0
        self._annealer, self._drives, self._random = annealer, drives, Random(seed)

    def plan(self, pool: Pool, fleets: list[int], budget: Budget) -> list[Route]:
        """The smallest valid plan from aiming for each of these fleets, with that budget for each."""

        def attempt(annealer: Annealer, aim: tuple[int, int], own: Budget) -> tuple[list[Route], int]:
            vehicles, seed = aim
            routes = chain(annealer, pool, self._drives, vehicles)
            return fit(annealer, Piece(routes, vehicles, vehicles, (0, 0), seed), own)

        aims = [(max(1, fleet), self._random.getrandbits(63)) for fleet in fleets]
        results = dict(Threads().run(attempt, self._annealer, aims, budget))
        self.iterations += sum(iterations for _, iterations in results.values())
        return min((results[at][0] for at in range(len(aims))), key=len)

    def descend(self, pool: Pool, load: float, enough: int, budget: Budget) -> Iterator[list[Route]]:
        """Aim for several fleets at once, each time below the least reached and above the most missed."""
        count = min(budget.abreast(ATTEMPTS_WHEN_COUNTED), MOST_ATTEMPTS)
        gauge, seconds, before = budget.gauge(), budget.remaining_s, self.iterations
        planning = budget.share_for(PLAN_ITERATIONS_PER_TRIP * len(self._annealer.problem.trips))
        step, most = max(1, math.ceil(load / 250)), max(1, enough, math.ceil(1.005 * load))
        missed, reached, left = max(0, enough - 1), 2**31, 1.0
        while fleets := [fleet for at in range(count) if (fleet := most - at * step) > missed]:
            share = min(left, max(left / 2.5, planning))
            yield (routes := self.plan(pool, fleets, budget.each(share, seconds, len(fleets))))
            reached, left = min(reached, len(routes)), 1 - gauge(self.iterations - before)
            if left < planning or budget.spent:
                break
            if fleets[-1] < reached:
                missed, step = max(fleet for fleet in fleets if fleet < reached), -(-step // 2)
            most = min(reached - 1, max(reached - step, missed + 1))
