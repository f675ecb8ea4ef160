"""The best plan and the best bounds so far, shared by the threads that work on one task."""

import threading
from collections.abc import Callable

from commutepool.model.plan import Statistics
from commutepool.model.problem import Route
from commutepool.solve.candidate import Candidate as Candidate
from commutepool.solve.candidate import measure
from commutepool.solve.task import BottleneckTrips, Solution, Task


class Incumbent:
    """Keeps the best of what it is offered. Every method may be called from any thread."""

    def __init__(
        self,
        task: Task,
        routes: list[Route],
        report: Callable[[int, int], None],
        report_bound: Callable[[int], None] = lambda vehicles: None,
    ) -> None:
        self.task = task
        self.best = measure(task, routes)
        self.cost_bound: float | None = None
        self.vehicles_bound: int | None = None
        self.bottleneck: BottleneckTrips | None = None
        self.statistics: Statistics = {}
        self._distance_bounds: list[tuple[int, int | None]] = []
        self._report, self._report_bound = report, report_bound
        self._lock = threading.Lock()
        report(self.best.vehicles, self.best.distance_m)

    def offer(self, routes: list[Route]) -> bool:
        """Keep `routes`, a valid plan for every trip, if they are better. Return whether they were."""
        offered = measure(self.task, routes)
        with self._lock:
            if offered.rank(self.task) >= self.best.rank(self.task):
                return False
            self.best = offered
            self._report(offered.vehicles, offered.distance_m)
            return True

    def prove_vehicles(self, vehicles: int) -> None:
        """Record that no plan has fewer vehicles."""
        with self._lock:
            if self.vehicles_bound is None or vehicles > self.vehicles_bound:
                self.vehicles_bound = max(vehicles, 0)
                self._report_bound(self.vehicles_bound)

    def prove_distance(self, distance_m: int, *, max_vehicles: int | None = None) -> None:
        """Record that no plan is shorter, or none with at most `max_vehicles` vehicles."""
        with self._lock:
            self._distance_bounds.append((distance_m, max_vehicles))

    def prove_cost(self, cost: float) -> None:
        """Record that no plan is cheaper."""
        with self._lock:
            self.cost_bound = max(cost, self.cost_bound or 0)

    @property
    def fleet_is_proved(self) -> bool:
        """Whether no plan has fewer vehicles than the best one."""
        return self.best.vehicles <= (self.vehicles_bound or 1)

    @property
    def excess_vehicles(self) -> int:
        """How many vehicles the best plan has above the task's limits."""
        return self.best.excess

    @property
    def distance_bound_m(self) -> int | None:
        """The highest bound that holds for the plans that the objective compares the best one with."""
        by_fleet = self.task.objective == "fleet"
        with self._lock:
            return max(
                (
                    distance_m
                    for distance_m, most in self._distance_bounds
                    if most is None or (by_fleet and most >= self.best.vehicles)
                ),
                default=None,
            )

    @property
    def is_optimal(self) -> bool:
        """Whether no plan is better than the best one."""
        if self.best.excess or self.task.objective == "cost":
            return not self.best.excess and self.best.cost <= (self.cost_bound or 0)
        shortest = (self.distance_bound_m or 0) >= self.best.distance_m
        return shortest and (self.task.objective == "distance" or self.fleet_is_proved)

    def solution(self) -> Solution:
        """The best plan with its bounds."""
        return Solution(
            self.best.routes,
            self.vehicles_bound,
            self.distance_bound_m,
            self.bottleneck,
            dict(self.statistics),
            distance_bounds=tuple(self._distance_bounds),
            cost_bound=self.cost_bound,
        )
