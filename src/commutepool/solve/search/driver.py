"""Hands out stints, and merges what they find into the best plan."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from commutepool._core import StopFlag
from commutepool._core.search import Outcome, cross
from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search.annealer import Annealer, Stint
from commutepool.solve.search.limited_fleet import cannot_fit
from commutepool.solve.search.stints import Stints
from commutepool.solve.task import Task

SPARE_VEHICLES = 3
STINTS_IN_ROUND = 4
NEAR_MISS_TRIPS = 3
"""Where attempts at a smaller fleet all leave more trips out than this, it is unlikely to exist."""


class Search:
    """Holds a valid plan from the moment that it is made. `budget` is that of the whole run."""

    def __init__(self, task: Task, budget: Budget) -> None:
        self.annealer = Annealer(task.problem)
        routes = self.annealer.complete(task.start or [], budget.seed)
        self.incumbent = Incumbent(task, routes, budget.report, budget.report_bound)
        self.iterations = 0
        self._task, self._budget = task, budget
        self._began, self._seconds = time.monotonic(), budget.remaining_s
        self._stints = Stints(task.problem.trips, budget.seed)
        self._lock = threading.Lock()
        self._start_over()

    @property
    def progress(self) -> float:
        """The share of the run that has passed."""
        if self._budget.iterations is not None:
            return self.iterations / self._budget.iterations
        return (time.monotonic() - self._began) / max(self._seconds, 1e-9)

    @property
    def is_over(self) -> bool:
        """Whether more search for a plan that serves everyone is of no use."""
        return self.incumbent.is_optimal or cannot_fit(self.incumbent, self.progress)

    def work(self, until: float = 1) -> None:
        """Search on this thread until that share of the time has passed. Many threads may at once."""
        budget = replace(self._budget, deadline=self._began + until * self._seconds)
        while not budget.spent and not self.is_over:
            with self._lock:
                self.review()
                stint, obsolete = self._next_stint(), self._obsolete
            self._take(stint, self._run(stint, replace(budget, stop=obsolete)))

    def work_in_rounds(self, until: float = 1) -> None:
        """Search up to that share of the iterations, with a result that no timing can change."""
        budget = self._budget
        goal = round(until * (budget.iterations or 0))
        with ThreadPoolExecutor(budget.workers) as pool:
            while self.iterations < goal and not budget.spent and not self.is_over:
                self.review()
                most = max(1, min((budget.iterations or 0) // 4, goal - self.iterations) // STINTS_IN_ROUND)
                stints = [self._next_stint() for _ in range(STINTS_IN_ROUND)]
                stints = [replace(stint, iterations=min(stint.iterations, most)) for stint in stints]
                results = list(pool.map(self._run, stints, [budget] * len(stints)))
                for stint, outcomes in zip(stints, results, strict=True):
                    self._take(stint, outcomes)

    def review(self) -> None:
        """Call off the running stints if the fleet has shrunk or been proved smallest since they began."""
        if self._state != self._current_state():
            self._obsolete.set()
            self._start_over()

    def _start_over(self) -> None:
        self._state = self._current_state()
        self._obsolete = StopFlag(self._budget.stop)
        self._sheds = self._shortenings = 0
        self._shedding_lead = 0.0
        self._misses: list[int] = []

    def _current_state(self) -> tuple[int, bool]:
        incumbent = self.incumbent
        vehicles = incumbent.best.vehicles
        if self._task.objective == "fleet":
            return vehicles, not incumbent.fleet_is_proved
        excess = incumbent.excess_vehicles
        return excess, excess > 0 and not incumbent.fleet_is_proved

    def _next_stint(self) -> Stint:
        routes, may_shed = self.incumbent.best.routes, self._state[1]
        share = self._shedding_share()
        if may_shed and (self._sheds == 0 or self._shedding_lead < 0 < share):
            stint = self._stints.shed(routes, self._sheds)
            self._sheds += 1
            self._shedding_lead += (1 - share) * stint.iterations - (self._sheds == 1) * stint.iterations
            return stint
        vehicles = len(routes)
        if self._task.objective == "distance":
            vehicles = max(vehicles, min(vehicles + SPARE_VEHICLES, self._task.max_vehicles or 10**9))
        stint = self._stints.shorten(routes, vehicles, self._shortenings)
        self._shortenings += 1
        self._shedding_lead -= share * stint.iterations
        return stint

    def _shedding_share(self) -> float:
        """Most of the early work, and little once a smaller fleet would leave no time to shorten it."""
        progress = self.progress
        share = 0.8 if progress < 0.7 else 0.3 if progress < 0.9 else 0
        is_hopeless = len(self._misses) > 2 and min(self._misses) > NEAR_MISS_TRIPS
        return min(share, 0.25) if is_hopeless else share

    def _run(self, stint: Stint, budget: Budget) -> list[Outcome]:
        outcome = self.annealer.run(stint, budget)
        if stint.then is None or outcome.best is None:
            return [outcome]
        iterations = min(stint.then.iterations, 2 * stint.iterations)
        return [outcome, *self._run(replace(stint.then, routes=outcome.best, iterations=iterations), budget)]

    def _take(self, stint: Stint, outcomes: list[Outcome]) -> None:
        outcome = outcomes[-1]
        found = [outcome.best]
        # The best plan is often the start itself, while the last one is better in some hours of the day.
        if outcome.lateness == 0 and not outcome.waiting:
            found.append(outcome.last)
        with self._lock:
            self.iterations += sum(max(1, each.iterations) for each in outcomes)
            if outcome.waiting and not outcome.best and stint.vehicles == self.incumbent.best.vehicles - 1:
                self._misses.append(len(outcome.waiting))
            for routes in filter(None, found):
                if merge(self.annealer, self.incumbent, routes):
                    self._budget.checkpoint(self.incumbent.best.routes)
            if self._budget.iterations is None:
                self.review()


def merge(annealer: Annealer, incumbent: Incumbent, routes: list[Route]) -> bool:
    """Offer the best of a valid plan and the incumbent's, hour by hour. Return whether that was better."""
    by_fleet = incumbent.task.objective == "fleet"
    crossed = cross(annealer.instance, incumbent.best.routes, routes, by_fleet)
    return incumbent.offer(crossed) or incumbent.offer(routes)
