"""Ruin and recreate for a few hundred commuters. See docs/search.md."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search.annealer import Annealer, Annealing
from commutepool.solve.search.driver import Search, merge
from commutepool.solve.search.limited_fleet import finish
from commutepool.solve.search.portfolio import EJECT, SHORTEN_ON_TIME
from commutepool.solve.task import Solution, Task

REPAIR_ITERATIONS_PER_TRIP = 40


def search(task: Task, budget: Budget, lead: Callable[[Search], None] | None = None) -> Solution:
    """The best plan that the search finds on all workers. `lead` may use one of them for other work first."""
    running = Search(task, budget)
    if budget.is_counted:
        if lead:
            lead(running)
        running.work_in_rounds()
    else:
        with ThreadPoolExecutor(budget.workers) as pool:
            others = [pool.submit(running.work) for _ in range(budget.workers - 1)]
            if lead:
                lead(running)
            running.work()
            for other in others:
                other.result()
    running.incumbent.statistics["search_iterations"] = running.iterations
    return finish(running.annealer, running.incumbent, budget)


def improve(incumbent: Incumbent, routes: list[Route], budget: Budget) -> None:
    """Repair chains of mini routes that may miss trips, repeat them or be late, and offer the result."""
    task = incumbent.task
    annealer, trips = Annealer(task.problem, task.objective == "cost"), range(len(task.problem.trips))
    vehicles = max(1, len(routes))
    if task.objective == "fleet":
        vehicles = min(vehicles, incumbent.best.vehicles)
    iterations = budget.iterations or REPAIR_ITERATIONS_PER_TRIP * len(trips)
    annealing = Annealing(EJECT, routes, vehicles, iterations, budget.seed, trips)
    if repaired := annealer.run(annealing, budget).best:
        gently = replace(SHORTEN_ON_TIME, temperatures=(0.08, 0.01))
        shortened = annealer.run(replace(annealing, style=gently, routes=repaired), budget).best
        merge(annealer, incumbent, shortened or repaired)
