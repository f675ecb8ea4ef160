"""Ruin and recreate, for a problem with a full matrix."""

from commutepool._core.search import Partners, Schedule, anneal, complete
from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.compiled import compile_problem
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.task import Solution, Task


def search(task: Task, budget: Budget) -> Solution:
    """The best plan that the search finds, without bounds."""
    partners = Partners(compile_problem(task.problem), 40)
    routes = complete(partners, task.start or [], range(len(task.problem.trips)), budget.seed)
    incumbent = Incumbent(task, routes, budget.report)
    shedding = budget.share(0.5)
    while task.objective == "fleet" and not incumbent.fleet_is_proved and not shedding.spent:
        if not _anneal(partners, incumbent, incumbent.best.routes, shedding, shed=True):
            break
    _anneal(partners, incumbent, incumbent.best.routes, budget, shed=False)
    return incumbent.solution()


def improve(incumbent: Incumbent, routes: list[Route], budget: Budget) -> None:
    """Repair chains of mini routes that may miss trips, repeat them or be late, and offer the result."""
    _anneal(Partners(compile_problem(incumbent.task.problem), 40), incumbent, routes, budget, shed=False)


def _anneal(
    partners: Partners, incumbent: Incumbent, routes: list[Route], budget: Budget, *, shed: bool
) -> bool:
    problem = incumbent.task.problem
    scale_m = 1 + float(problem.legs.between(problem.trips.origin, problem.trips.destination)[1].mean())
    vehicles = max(1, len(routes) + (-shed if incumbent.task.objective == "fleet" else 4))
    schedule = Schedule(
        iterations=budget.iterations or 10**15,
        first_temperature=0.2 * scale_m,
        last_temperature=0.005 * scale_m,
        lateness_price=50,
        least_lateness_price=1,
        most_lateness_price=2000,
        vehicle_price=1,
        vehicles=vehicles,
        focus=0.7 if shed else 0.1,
        stop_when_valid=shed,
        seed=budget.seed,
    )
    best = anneal(
        partners, routes, range(len(problem.trips)), [], schedule, budget.stop, budget.remaining_s
    ).best
    return best is not None and incumbent.offer(best)
