"""Hands out annealings, and merges what they find into the best plan."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from commutepool._core import StopFlag
from commutepool._core.search import Outcome, cross
from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search.annealer import Annealer, Annealing
from commutepool.solve.search.limited_fleet import cannot_fit
from commutepool.solve.search.portfolio import Portfolio
from commutepool.solve.task import Task

SPARE_VEHICLES = 3
ANNEALINGS_IN_ROUND = 4
LONGEST_SHARE = 0.25
"""Of the time, for one annealing. One that would take longer cools faster."""
LATENESS_OF_A_TRIP_S = 400
NEAR_MISS_TRIPS = 3
"""Where attempts at a smaller fleet all leave more trips out than this, it is unlikely to exist."""


class Search:
    """Holds a valid plan from the moment that it is made. `budget` is that of the whole run."""

    def __init__(self, task: Task, budget: Budget) -> None:
        self.annealer = Annealer(task.problem, task.objective == "cost")
        routes = self.annealer.complete(task.start or [], budget.seed)
        self.incumbent = Incumbent(task, routes, budget.report, budget.report_bound)
        self.iterations = 0
        self._task, self._budget = task, budget
        self._began, self._seconds = time.monotonic(), budget.remaining_s
        self._portfolio = Portfolio(task.problem.trips, budget.seed)
        self._gauge = budget.gauge()
        self._lock = threading.Lock()
        self._start_over()

    @property
    def progress(self) -> float:
        """The share of the run that has passed."""
        return self._gauge(self.iterations)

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
                annealing, obsolete = self._next_annealing(), self._obsolete
            self._take(
                annealing,
                self._run(annealing, replace(budget, stop=obsolete).within(LONGEST_SHARE * self._seconds)),
            )

    def work_in_rounds(self, until: float = 1) -> None:
        """Search up to that share of the iterations, with a result that no timing can change."""
        budget = self._budget
        goal = round(until * (budget.iterations or 0))
        with ThreadPoolExecutor(budget.workers) as pool:
            while self.iterations < goal and not budget.spent and not self.is_over:
                self.review()
                most = max(
                    1, min((budget.iterations or 0) // 4, goal - self.iterations) // ANNEALINGS_IN_ROUND
                )
                annealings = [self._next_annealing() for _ in range(ANNEALINGS_IN_ROUND)]
                annealings = [
                    replace(annealing, iterations=min(annealing.iterations, most)) for annealing in annealings
                ]
                results = list(pool.map(self._run, annealings, [budget] * len(annealings)))
                for annealing, outcomes in zip(annealings, results, strict=True):
                    self._take(annealing, outcomes)

    def review(self) -> None:
        """Call off the annealings if the fleet has shrunk or been proved smallest since they began."""
        if self._state != self._current_state():
            self._obsolete.set()
            self._start_over()

    def _start_over(self) -> None:
        self._state = self._current_state()
        self._obsolete = StopFlag(self._budget.stop)
        self._eliminations = self._shortenings = 0
        self._elimination_lead = 0.0
        self._misses: list[int] = []

    def _current_state(self) -> tuple[int, bool]:
        """The count that route elimination brings down, and whether it may."""
        incumbent, objective = self.incumbent, self._task.objective
        if incumbent.excess_vehicles:
            return -incumbent.excess_vehicles, True
        if objective == "distance":
            return 0, False
        return incumbent.best.vehicles if objective == "fleet" else 0, not incumbent.fleet_is_proved

    def _next_annealing(self) -> Annealing:
        routes, may_eliminate = self.incumbent.best.routes, self._state[1]
        share, limit = self._elimination_share(), self._task.vehicle_limit or 10**7
        roomy = max(len(routes), min(len(routes) + SPARE_VEHICLES, limit))
        if may_eliminate and (self._eliminations == 0 or self._elimination_lead < 0 < share):
            # A plan that has too many of one type may need more of the others.
            is_overbooked = self.incumbent.excess_vehicles and len(routes) <= limit
            vehicles = roomy if is_overbooked else len(routes) - 1
            annealing = self._portfolio.eliminate(routes, vehicles, self._eliminations)
            if self._task.objective == "cost" and not is_overbooked:
                annealing = self._portfolio.then_cheapen(annealing)
            self._eliminations += 1
            # The first attempts are quick and mostly succeed, so nothing is shortened before them.
            self._elimination_lead += annealing.iterations * (
                -share / 8 if self._eliminations <= 2 else 1 - share
            )
            return annealing
        vehicles = len(routes) if self._task.objective == "fleet" else roomy
        annealing = self._portfolio.shorten(routes, vehicles, self._shortenings)
        self._shortenings += 1
        self._elimination_lead -= share * annealing.iterations
        return annealing

    def _elimination_share(self) -> float:
        """Most of the early work, and little once a smaller fleet would leave no time to shorten it."""
        progress = self.progress
        share = 0.8 if progress < 0.7 else 0.3 if progress < 0.9 else 0
        is_hopeless = len(self._misses) > 2 and min(self._misses) > NEAR_MISS_TRIPS
        return min(share, 0.25) if is_hopeless or self._task.objective == "cost" else share

    def _run(self, annealing: Annealing, budget: Budget) -> list[Outcome]:
        outcome = self.annealer.run(annealing, budget)
        if annealing.then is None or outcome.best is None:
            return [outcome]
        iterations = min(annealing.then.iterations, 2 * annealing.iterations)
        return [
            outcome,
            *self._run(replace(annealing.then, routes=outcome.best, iterations=iterations), budget),
        ]

    def _take(self, annealing: Annealing, outcomes: list[Outcome]) -> None:
        outcome = outcomes[-1]
        found = [outcome.best]
        # The best plan is often the start itself, while the last one is better in some hours of the day.
        if outcome.lateness == 0 and not outcome.waiting:
            found.append(outcome.last)
        with self._lock:
            self.iterations += sum(max(1, each.iterations) for each in outcomes)
            if (
                (outcome.waiting or self._misses)
                and not outcome.best
                and annealing.vehicles == self.incumbent.best.vehicles - 1
            ):
                self._misses.append(len(outcome.waiting) + outcome.lateness // LATENESS_OF_A_TRIP_S)
            for routes in filter(None, found):
                if merge(self.annealer, self.incumbent, routes):
                    self._budget.checkpoint(self.incumbent.best.routes)
            if not self._budget.is_counted:
                self.review()


def merge(annealer: Annealer, incumbent: Incumbent, routes: list[Route]) -> bool:
    """Offer the best of a valid plan and the incumbent's, hour by hour. Return whether that was better."""
    crossed = cross(annealer.instance, incumbent.best.routes, routes, incumbent.task.objective != "distance")
    return incumbent.offer(routes) | incumbent.offer(crossed)
