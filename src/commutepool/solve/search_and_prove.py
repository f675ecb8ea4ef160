"""The default method: the search, with one of its workers lent to the bounds for part of the time."""

from dataclasses import replace

from commutepool.solve.budget import Budget
from commutepool.solve.search import search
from commutepool.solve.search.driver import Search
from commutepool.solve.task import Solution, Task

FIRST_SEARCH_S = 0.3
"""By then the fleet is within a vehicle or so of its last size, which tells the bound what to aim for."""


def solve(task: Task, budget: Budget) -> Solution:
    """Search for a plan, and prove how good it is."""
    return search(task, budget, (lambda running: prove(running, budget)) if task.bounds else None)


def prove(running: Search, budget: Budget) -> None:
    """Work on the bounds on this thread, while any others go on searching."""
    from commutepool.solve.bounds import Bounds

    bounds, counted = Bounds(running.incumbent), budget.iterations is not None
    work = running.work_in_rounds if counted else running.work
    # A lone worker must leave the search its part. With more, the search goes on meanwhile.
    share = 0.4 if budget.workers == 1 else 0.7

    def part() -> Budget:
        # A fleet above its limit may yet have to choose whom to serve.
        own = 0.25 if running.incumbent.excess_vehicles else share
        return budget if counted else replace(budget.share(own), workers=1)

    work(0.2 if counted else min(0.1, FIRST_SEARCH_S / max(budget.remaining_s, 1e-9)))
    if running.incumbent.task.objective == "fleet":
        bounds.prove_fleet(part())
        running.review()
    work(0.5 if counted else 0.1)
    if not running.incumbent.excess_vehicles:
        bounds.prove_distance(part())
        running.review()
