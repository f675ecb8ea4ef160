"""Lower bounds on the fleet and the distance of a problem with a full matrix. See docs/bounds.md."""

import math
import time
from dataclasses import replace
from functools import cached_property

from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.distance import DistanceProof
from commutepool.solve.bounds.fleet import FleetProof
from commutepool.solve.bounds.steps import Steps, Turn
from commutepool.solve.budget import Budget
from commutepool.solve.closure import closure
from commutepool.solve.incumbent import Incumbent

ITERATIONS_PER_FLEET_STEP, ITERATIONS_PER_DISTANCE_STEP = 300, 3000
"""A step takes about as long as this many iterations of the search."""
LEAST_STEPS = 20


class Bounds:
    """Proves bounds for an incumbent that other threads may be improving, and offers it better plans.

    Call it from one thread at a time. Each call goes on where the last one stopped, and returns early when
    there is nothing more to gain.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._turn = Turn()

    def prove_fleet(self, budget: Budget) -> None:
        """Raise `vehicles_bound` and find its `core`."""
        self._run(self._fleet_steps, budget, "fleet_bound_s", ITERATIONS_PER_FLEET_STEP)

    def prove_distance(self, budget: Budget) -> None:
        """Raise the bound on the distance, and offer the plans that its LP suggests."""
        self._run(self._distance_steps, budget, "distance_bound_s", ITERATIONS_PER_DISTANCE_STEP)

    @cached_property
    def _relaxed(self) -> Problem:
        problem = self._incumbent.task.problem
        times_s = closure(problem.matrix.time_s, problem.stop_time_s)
        return replace(problem, legs=DenseLegs(times_s, problem.matrix.distance_m))

    @cached_property
    def _fleet_steps(self) -> Steps[None]:
        return FleetProof(self._incumbent, self._relaxed, self._turn).steps()

    @cached_property
    def _distance_steps(self) -> Steps[None]:
        return DistanceProof(self._incumbent, self._relaxed, self._turn).steps()

    def _run(self, steps: Steps[None], budget: Budget, timer: str, per_step: int) -> None:
        began, statistics = time.monotonic(), self._incumbent.statistics
        self._turn.begin(budget)
        left = math.inf if budget.iterations is None else LEAST_STEPS + budget.iterations / per_step
        while left > 0 and not budget.spent and next(steps, True) is None:
            left -= 1
        if budget.iterations is None:  # A time would keep the same seed from giving the same file.
            statistics[timer] = round(float(statistics.get(timer) or 0) + time.monotonic() - began, 3)
