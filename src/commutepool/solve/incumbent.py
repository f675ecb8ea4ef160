"""The best plan and the best bounds so far, shared by the threads that work on one task."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from commutepool.model.plan import Statistics
from commutepool.model.problem import Route
from commutepool.solve.task import Core, Solution, Task


@dataclass(frozen=True)
class Candidate:
    """A valid plan that serves every trip."""

    routes: list[Route]
    distance_m: int

    @property
    def vehicles(self) -> int:
        """The size of its fleet."""
        return len(self.routes)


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
        self.best = Candidate(routes, task.problem.distance_m(routes))
        self.vehicles_bound: int | None = None
        self.core: Core | None = None
        self.statistics: Statistics = {}
        self._distance_bounds: list[tuple[int, int | None]] = []
        self._report, self._report_bound = report, report_bound
        self._lock = threading.Lock()
        report(self.best.vehicles, self.best.distance_m)

    def offer(self, routes: list[Route]) -> bool:
        """Keep `routes`, a valid plan for every trip, if they are better. Return whether they were."""
        offered, rank = Candidate(routes, self.task.problem.distance_m(routes)), self.task.rank
        with self._lock:
            if rank(offered.vehicles, offered.distance_m) >= rank(self.best.vehicles, self.best.distance_m):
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

    @property
    def fleet_is_proved(self) -> bool:
        """Whether no plan has fewer vehicles than the best one."""
        return self.best.vehicles <= (self.vehicles_bound or 1)

    @property
    def excess_vehicles(self) -> int:
        """How many vehicles the best plan has above the task's limit."""
        vehicles = self.best.vehicles
        return max(0, vehicles - (self.task.max_vehicles or vehicles))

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
        shortest = (self.distance_bound_m or 0) >= self.best.distance_m
        return shortest and (self.task.objective == "distance" or self.fleet_is_proved)

    def solution(self) -> Solution:
        """The best plan with its bounds."""
        return Solution(
            self.best.routes,
            self.vehicles_bound,
            self.distance_bound_m,
            self.core,
            dict(self.statistics),
            distance_bounds=tuple(self._distance_bounds),
        )
