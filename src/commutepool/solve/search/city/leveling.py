"""Finds a small fleet by leveling the load, and makes valid plans of the pool on the way."""

import math

from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.runtime.jobs import Jobs
from commutepool.solve.search.annealer import Annealer, heat_at
from commutepool.solve.search.city.fitting import PLAN_ITERATIONS_PER_TRIP, Fitting
from commutepool.solve.search.city.leveler import HEAT, LEAST_EFFORT, OFF_PEAK_EFFORT, Leveler
from commutepool.solve.search.city.pool import mini_routes_of
from commutepool.solve.search.limited_fleet import cannot_fit
from commutepool.solve.task import Task

LEVELING_ENDS = 0.76
FITTING_ENDS = 0.88
"""Shares of the budget. What is left then goes into distance."""
ROUND_SHARE = 0.02
LONGEST_ROUND_S = 5
FIRST_PLAN_SHARE = 0.05
LONGEST_WITHOUT_PLAN_S = 40
"""Each plan is a checkpoint."""
ROUND_ITERATIONS_PER_TRIP = 0.15
"""About what it takes to cut the pool into sectors."""
MOST_LOSS = 0.05
"""Where plans need this much more than the load, it says too little about the fleet. A first plan may need
three times as much more."""


def can_level(task: Task) -> bool:
    """Whether every vehicle counts the same, and the fleet's types are free to choose."""
    types = task.problem.types
    if task.objective == "cost":
        return len(types) == 1 and types[0].cost_per_day > 0
    return task.objective == "fleet" and (len(types) <= 1 or all(spec.count is None for spec in types))


class Leveling:
    """Offers the incumbent a plan now and then, and the smallest at the end.

    With `enough`, it ends at a fleet of that size, and leaves alone what is far from the peaks.
    """

    def __init__(
        self,
        annealer: Annealer,
        incumbent: Incumbent,
        budget: Budget,
        jobs: Jobs,
        *,
        enough: int | None = None,
    ) -> None:
        self._incumbent, self._budget, self._jobs = incumbent, budget, jobs
        self._gauge, self._seconds = budget.gauge(), budget.remaining_s
        self._worth_s = max(budget.worth_s, 1e-9)
        self._per_trip = budget.share_for(len(annealer.problem.trips))
        self._enough, effort = enough or 0, OFF_PEAK_EFFORT if enough is None else LEAST_EFFORT
        self._leveler = Leveler(annealer, mini_routes_of(incumbent.best.routes), budget.seed, effort)
        self._fitting = Fitting(annealer, self._leveler.drives, budget.seed)

    @property
    def iterations(self) -> int:
        """Those spent so far."""
        return self._leveler.iterations + self._fitting.iterations

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        return self._gauge(self.iterations)

    def run(self) -> bool:
        """Return whether it went on to the end, so that the fleet is as small as it can be made."""
        if self._incumbent.best.vehicles > (1 + 3 * MOST_LOSS) * self._leveler.highest_load + 2:
            return False
        planning = self._per_trip * PLAN_ITERATIONS_PER_TRIP
        end = min(LEVELING_ENDS, max(0.5, FITTING_ENDS - planning))
        longest = max(LONGEST_WITHOUT_PLAN_S / self._worth_s, 8 * planning)
        plan_at = min(max(FIRST_PLAN_SHARE, 2 * planning), longest)
        while self.progress < end and not self._is_over:
            self._play(end)
            if plan_at <= self.progress < end - 3 * planning:
                load = self._leveler.highest_load
                own = self._budget.each(planning, self._seconds, 1)
                self._offer(plan := self._fitting.plan(self._leveler.pool, [math.ceil(1.015 * load)], own))
                if len(plan) > (1 + MOST_LOSS) * load + 2 or cannot_fit(self._incumbent, self.progress):
                    return False
                plan_at = self.progress + min(max(plan_at, 8 * planning), longest)
        if not self._is_over:
            own = self._budget.each(max(planning, FITTING_ENDS - self.progress), self._seconds, 1)
            for plan in self._fitting.descend(
                self._leveler.pool, self._leveler.highest_load, self._enough, own
            ):
                self._offer(plan)
        return True

    @property
    def _is_over(self) -> bool:
        best = self._incumbent.best
        return self._budget.spent or (best.vehicles <= self._enough and not best.excess)

    def _play(self, end: float) -> None:
        start = self.progress
        length = max(
            min(ROUND_SHARE, LONGEST_ROUND_S / self._worth_s), 10 * self._per_trip * ROUND_ITERATIONS_PER_TRIP
        )
        if not self._budget.is_counted:
            length = max(length, min(10 * self._leveler.overhead_s / self._worth_s, 0.1))
        length = min(length, end - start + 1e-3)
        hot, cold = (heat_at(HEAT, at / end) for at in (start, start + length))
        count = self._leveler.sectors_for(self._budget, self._jobs)
        self._leveler.play((hot, cold), count, self._budget.each(length, self._seconds, count), self._jobs)

    def _offer(self, plan: list[Route]) -> None:
        if self._incumbent.offer(plan):
            self._budget.checkpoint(plan)
