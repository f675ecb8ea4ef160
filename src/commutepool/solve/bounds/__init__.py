"""Lower bounds on the fleet and the distance of a problem with a full matrix. See docs/bounds.md."""

from dataclasses import replace
from functools import cached_property

from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.distance import DistanceProof
from commutepool.solve.bounds.fleet import FleetProof
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.budget import Budget
from commutepool.solve.closure import closure
from commutepool.solve.incumbent import Incumbent

ITERATIONS_PER_FLEET_STEP, ITERATIONS_PER_DISTANCE_STEP = 300, 3000
"""A step takes about as long as this many iterations of the search."""


class Bounds:
    """Proves bounds for an incumbent that other threads may be improving, and offers it better plans.

    Each call returns early when there is nothing more to gain.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent

    def prove_fleet(self, budget: Budget) -> None:
        """Raise `vehicles_bound` and find its bottleneck."""
        FleetProof(self._incumbent, self._relaxed, Meter(budget, ITERATIONS_PER_FLEET_STEP)).run()

    def prove_distance(self, budget: Budget) -> None:
        """Raise the bound on the distance, and offer the plans that its LP suggests."""
        meter = Meter(budget, ITERATIONS_PER_DISTANCE_STEP)
        meter.run(DistanceProof(self._incumbent, self._relaxed, meter).run)

    @cached_property
    def _relaxed(self) -> Problem:
        problem = self._incumbent.task.problem
        times_s = closure(problem.matrix.time_s, problem.stop_time_s)
        return replace(problem, legs=DenseLegs(times_s, problem.matrix.distance_m))
