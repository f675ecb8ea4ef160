"""One fleet for thousands of commuters: the search, on pieces of the plan side by side. See docs/city.md."""

import time
from concurrent.futures import ThreadPoolExecutor

from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.runtime.jobs import Jobs
from commutepool.solve.search.annealer import Annealer
from commutepool.solve.search.city.leveling import Leveling, can_level
from commutepool.solve.search.city.rounds import Rounds
from commutepool.solve.search.limited_fleet import cannot_fit, finish
from commutepool.solve.task import Solution, Task

LARGE_TRIPS = 800
BOUND_SHARE = 0.1


def is_large(problem: Problem) -> bool:
    """Whether the problem is better searched in pieces."""
    return len(problem.trips) > LARGE_TRIPS or not isinstance(problem.legs, DenseLegs)


def solve(task: Task, budget: Budget, jobs: Jobs) -> Solution:
    """Search for a plan, and bound its objective by sharing."""
    bound_s, began = BOUND_SHARE * budget.remaining_s, time.monotonic()
    annealer = Annealer(task.problem, task.objective == "cost")
    incumbent = Incumbent(
        task, annealer.complete(task.start or [], budget.seed), budget.report, budget.report_bound
    )
    budget.checkpoint(incumbent.best.routes)
    # The bound's first result takes about half as long as the first plan, at any size.
    bound_s = max(bound_s, time.monotonic() - began)
    with ThreadPoolExecutor(1) as beside:
        proof = beside.submit(_prove, incumbent, budget.within(bound_s), budget)
        if budget.workers == 1 or budget.is_counted:
            proof.result()
        iterations = _search(annealer, incumbent, budget, jobs)
        proof.result()
    incumbent.statistics["search_iterations"] = iterations
    return finish(annealer, incumbent, budget)


def _search(annealer: Annealer, incumbent: Incumbent, budget: Budget, jobs: Jobs) -> int:
    """Level the load where that suits, and spend the rest on whole routes. Return the iterations."""
    gauge, iterations, is_leveled = budget.gauge(), 0, False
    if can_level(incumbent.task) and not budget.spent:
        leveling = Leveling(annealer, incumbent, budget, jobs)
        is_leveled, iterations = leveling.run(), leveling.iterations
    rounds = Rounds(annealer, incumbent, budget.after(iterations), jobs, is_leveled=is_leveled)
    while not rounds.are_over and not cannot_fit(incumbent, gauge(iterations + rounds.iterations)):
        rounds.play()
    return iterations + rounds.iterations


def _prove(incumbent: Incumbent, budget: Budget, run: Budget) -> None:
    if not incumbent.task.bounds or budget.spent:
        return
    from commutepool.solve.bounds import prove_by_sharing

    prove_by_sharing(incumbent, budget, run=run)
