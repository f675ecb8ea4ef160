"""True bounds from a method that reads only the problem that it is given."""

from collections.abc import Callable
from dataclasses import replace

from commutepool.solve.budget import Budget
from commutepool.solve.task import Solution, Task

PLAN_SHARE = 0.6


def with_relaxed_bounds(solve: Callable[[Task, Budget], Solution], task: Task, budget: Budget) -> Solution:
    """Where the problem is tighter than the rules, solve its relaxation too, and keep only those bounds."""
    relaxation = task.problem.relaxation
    if relaxation is None or not task.bounds:
        return solve(task, budget)
    found = solve(replace(task, bounds=False), budget.share(PLAN_SHARE))
    # The plan is no start there: with shorter legs, a vehicle might have to wait before a drop-off.
    looser = replace(task, problem=replace(relaxation, depot=task.problem.depot), start=None)
    proof = solve(looser, budget.quiet())
    if len(proof.unserved) != len(found.unserved):
        return found
    return replace(
        found,
        vehicles_bound=proof.vehicles_bound,
        distance_bound_m=proof.distance_bound_for(len(found.routes) if task.objective == "fleet" else 0),
        distance_bounds=proof.distance_bounds,
    )
