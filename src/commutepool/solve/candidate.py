"""Measures and ranks the plans that solvers find."""

from collections import Counter
from dataclasses import dataclass

from commutepool._core.search import dispatch
from commutepool.model.problem import Route
from commutepool.solve.compiled import compile_problem
from commutepool.solve.task import Task


@dataclass(frozen=True)
class Candidate:
    """Routes, measured with the best types that they can have.

    Attributes:
        excess: The vehicles beyond `max_vehicles` or the types' counts.
        is_valid: False if no type can drive one of the routes.
    """

    routes: list[Route]
    distance_m: int
    cost: float = 0
    excess: int = 0
    walk_m: int = 0
    is_valid: bool = True

    @property
    def vehicles(self) -> int:
        """The size of its fleet."""
        return len(self.routes)

    def rank(self, task: Task, free_vehicles: int = 0) -> tuple[float, ...]:
        """A key under which the better of two plans is the smaller. So many vehicles count as none more."""
        vehicles, cost = max(self.vehicles, free_vehicles), round(self.cost, 6)
        first = {"fleet": vehicles, "distance": self.distance_m, "cost": cost}[task.objective]
        return not self.is_valid, self.excess, first, self.distance_m, vehicles, cost, self.walk_m


def measure(task: Task, routes: list[Route]) -> Candidate:
    """Without types, the routes are taken to be valid."""
    problem = task.problem
    excess = max(0, len(routes) - (task.max_vehicles or len(routes)))
    walk_m = sum(problem.walks_m([stop for route in routes for stop in route if stop % 2])) if routes else 0
    if not problem.types:
        return Candidate(routes, problem.distance_m(routes), 0, excess, walk_m)
    duties = dispatch(compile_problem(problem), routes, task.objective == "cost", with_charges=False)
    used = [(problem.types[at], count) for at, count in Counter(duty.type for duty in duties).items()]
    overbooked = sum(max(0, count - spec.count) for spec, count in used if spec.count is not None)
    return Candidate(
        routes,
        sum(duty.distance_m for duty in duties),
        sum(problem.types[duty.type].cost(duty.distance_m) for duty in duties),
        max(excess, overbooked),
        walk_m,
        all(duty.is_valid for duty in duties),
    )
