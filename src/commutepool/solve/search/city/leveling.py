"""Finds a small fleet by leveling the load, and makes valid plans of the pool on the way."""

import math
from random import Random

from commutepool.model.problem import Route
from commutepool.solve.budget import ITERATIONS_PER_S, Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.runtime.jobs import Jobs, Threads
from commutepool.solve.search.annealer import Annealer
from commutepool.solve.search.city.chain import chain
from commutepool.solve.search.city.leveler import Leveler
from commutepool.solve.search.city.piece import Piece, fit
from commutepool.solve.search.city.pool import mini_routes_of
from commutepool.solve.search.limited_fleet import cannot_fit
from commutepool.solve.task import Task

LEVELING_ENDS = 0.76
FITTING_ENDS = 0.88
"""Shares of the budget. What is left then goes into distance."""
HEAT = (0.06, 0.012)
OFF_PEAK_EFFORT, LEAST_EFFORT = 0.25, 0.001
"""How often a trip that is far from the peaks is tried, against one within them."""
ROUND_SHARE = 0.02
LONGEST_ROUND_S = 5
FIRST_PLAN_SHARE = 0.05
LONGEST_WITHOUT_PLAN_S = 40
"""Each plan is a checkpoint."""
PLAN_ITERATIONS_PER_TRIP = 3
ROUND_ITERATIONS_PER_TRIP = 0.15
"""About what it takes to make a plan of the pool, and to cut it into sectors."""
SECTORS_WHEN_COUNTED = 2
ATTEMPTS_WHEN_COUNTED = 2
MOST_ATTEMPTS = 4
TRIPS_IN_SECTOR = 1000, 20_000
"""Fewer have too many partners beyond their borders. More are slow, as their legs outgrow the cache."""
MOST_LOSS = 0.05
"""Where plans need this much more than the load, it says too little about the fleet. A first plan may need
three times as much more."""


def can_level(task: Task) -> bool:
    """Whether the fleet is to be small, and any of its vehicles can make any mini route."""
    return task.objective == "fleet" and len(task.problem.types) <= 1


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
        self._annealer, self._incumbent, self._budget, self._jobs = annealer, incumbent, budget, jobs
        self._gauge, self._seconds = budget.gauge(), budget.remaining_s
        self._worth_s = max(budget.worth_s, 1e-9)
        self._random = Random(budget.seed)
        self._enough, effort = enough or 0, OFF_PEAK_EFFORT if enough is None else LEAST_EFFORT
        self._leveler = Leveler(annealer, mini_routes_of(incumbent.best.routes), budget.seed, effort)
        self._fitting_iterations = 0

    @property
    def iterations(self) -> int:
        """Those spent so far."""
        return self._leveler.iterations + self._fitting_iterations

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        return self._gauge(self.iterations)

    def run(self) -> bool:
        """Return whether it went on to the end, so that the fleet is as small as it can be made."""
        if self._incumbent.best.vehicles > (1 + 3 * MOST_LOSS) * self._leveler.highest_load + 2:
            return False
        planning = self._share_of(PLAN_ITERATIONS_PER_TRIP)
        end = min(LEVELING_ENDS, max(0.5, FITTING_ENDS - planning))
        longest = max(LONGEST_WITHOUT_PLAN_S / self._worth_s, 8 * planning)
        plan_at = min(max(FIRST_PLAN_SHARE, 2 * planning), longest)
        while self.progress < end and not self._is_over:
            self._play(end)
            if plan_at <= self.progress < end - 3 * planning:
                load = self._leveler.highest_load
                vehicles = self._plan([math.ceil(1.015 * load)], planning)
                if vehicles > (1 + MOST_LOSS) * load + 2 or cannot_fit(self._incumbent, self.progress):
                    return False
                plan_at = self.progress + min(max(plan_at, 8 * planning), longest)
        if not self._is_over:
            self._descend(planning)
        return True

    @property
    def _is_over(self) -> bool:
        best = self._incumbent.best
        return self._budget.spent or (best.vehicles <= self._enough and not best.excess)

    def _play(self, end: float) -> None:
        start = self.progress
        length = max(
            min(ROUND_SHARE, LONGEST_ROUND_S / self._worth_s), 10 * self._share_of(ROUND_ITERATIONS_PER_TRIP)
        )
        if not self._budget.is_counted:
            length = max(length, min(10 * self._leveler.overhead_s / self._worth_s, 0.1))
        length = min(length, end - start + 1e-3)
        hot, cold = (HEAT[0] * (HEAT[1] / HEAT[0]) ** min(1, at / end) for at in (start, start + length))
        trips = len(self._annealer.problem.trips)
        slots = self._budget.abreast(SECTORS_WHEN_COUNTED, self._jobs.slots(self._budget))
        count = min(
            slots * math.ceil(trips / slots / TRIPS_IN_SECTOR[1]), max(2, trips // TRIPS_IN_SECTOR[0])
        )
        self._leveler.play((hot, cold), count, self._budget.each(length, self._seconds, count), self._jobs)

    def _descend(self, planning: float) -> None:
        """Try several fleets at once, each time between the largest that failed and the smallest reached."""
        count, load = self._budget.abreast(ATTEMPTS_WHEN_COUNTED), self._leveler.highest_load
        step, most, failed = math.ceil(load / 250), math.ceil(1.005 * load), 0
        while fleets := [
            fleet for at in range(min(count, MOST_ATTEMPTS)) if (fleet := most - at * step) > failed
        ]:
            reached = self._plan(fleets, max((FITTING_ENDS - self.progress) / 2.5, planning))
            failed = max([failed, *(fleet for fleet in fleets if fleet < reached)])
            step = -(-step // 2) if failed else step
            most = min(reached, self._incumbent.best.vehicles) - step
            if self.progress + planning > FITTING_ENDS or self._is_over:
                break

    def _plan(self, fleets: list[int], share: float) -> int:
        """Aim for each of these fleets, and offer the results. Return the smallest that was reached."""
        leveler = self._leveler

        def attempt(annealer: Annealer, aim: tuple[int, int], budget: Budget) -> tuple[list[Route], int]:
            routes = chain(annealer, leveler.pool, leveler.drives, aim[0])
            return fit(annealer, Piece(routes, aim[0], aim[0], (0, 0), aim[1]), budget)

        aims = [(max(1, fleet), self._random.getrandbits(63)) for fleet in fleets]
        results = dict(
            Threads().run(attempt, self._annealer, aims, self._budget.each(share, self._seconds, len(aims)))
        )
        self._fitting_iterations += sum(iterations for _, iterations in results.values())
        plan = min((results[at][0] for at in range(len(aims))), key=len)
        if self._incumbent.offer(plan):
            self._budget.checkpoint(plan)
        return len(plan)

    def _share_of(self, iterations_per_trip: float) -> float:
        return iterations_per_trip * len(self._annealer.problem.trips) / ITERATIONS_PER_S / self._worth_s
