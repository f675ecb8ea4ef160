"""Under the cost objective, plans with each vehicle type alone first, and mixes from the cheapest."""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

from commutepool._core.search import servable_alone
from commutepool.model.route import trip_of
from commutepool.model.settings import Objective
from commutepool.solve.budget import Budget
from commutepool.solve.candidate import Candidate, measure
from commutepool.solve.compiled import compile_problem
from commutepool.solve.task import Alone, Solution, Task

SHARE, CHEAPEST_SHARE = 0.2, 0.25
"""Of the budget for all single types together, and of what is then left for the cheapest of them."""


def with_single_types(solve: Callable[[Task, Budget], Solution], task: Task, budget: Budget) -> Solution:
    """The solution, which costs no more than any in its `single_types`."""
    if task.objective != "cost":
        return solve(task, budget)
    if len(task.problem.types) == 1:
        found = solve(task, budget)
        return replace(found, single_types=(None if found.unserved else _alone(measure(task, found.routes)),))

    tasks = [_with_only(task, at) for at in range(len(task.problem.types))]
    left, early = sum(map(bool, tasks)), budget.share(SHARE)
    iterations = budget.iterations_for(SHARE / max(1, left))
    plans: list[Candidate | None] = []
    for own in tasks:
        plans.append(None)
        if own is not None:
            quiet = replace(early.share(1 / left).quiet(), iterations=iterations)
            found, left = solve(own, quiet), left - 1
            plans[-1] = None if found.unserved else measure(own, found.routes)

    planned = [(at, own, plan) for at, own in enumerate(tasks) if own and (plan := plans[at])]
    if planned:
        at, own, plan = min(planned, key=lambda each: each[2].cost)
        plans[at] = _go_on(solve, own, plan, budget)

    whole = [measure(task, plan.routes) for plan in plans if plan]
    cheapest = min(whole, key=lambda plan: plan.rank(task), default=None)
    found = solve(replace(task, start=task.start or (cheapest.routes if cheapest else None)), budget)
    if cheapest and (found.unserved or cheapest.rank(task) < measure(task, found.routes).rank(task)):
        found = replace(found, routes=cheapest.routes, unserved={})
    for at, own in enumerate(tasks):  # The search for a mix may have ended with one type.
        if own is not None and not found.unserved and _most_aboard(task, found) <= own.problem.capacity:
            late, plan = measure(own, found.routes), plans[at]
            if late.is_valid and not late.excess and (plan is None or late.cost < plan.cost):
                plans[at] = late
    return replace(found, single_types=tuple(_alone(plan) if plan else None for plan in plans))


def _go_on(
    solve: Callable[[Task, Budget], Solution], task: Task, plan: Candidate, budget: Budget
) -> Candidate:
    """A type's last vehicle goes far more easily alone than where a dearer type may step in."""
    iterations = budget.iterations_for(CHEAPEST_SHARE)
    part = replace(budget.share(CHEAPEST_SHARE).quiet(), iterations=iterations, seed=budget.seed + 1)
    found = solve(replace(task, start=plan.routes), part)
    return plan if found.unserved else min(plan, measure(task, found.routes), key=lambda each: each.cost)


def _with_only(task: Task, number: int) -> Task | None:
    """The task for one type, unless there is a trip that it cannot serve."""
    problem, spec = task.problem, task.problem.types[number]
    if spec.seats < problem.trips.seats.max():
        return None
    problem = replace(problem, types=(spec,), capacity=spec.seats, relaxation=None)
    if not all(servable_alone(compile_problem(problem))):
        return None
    # With one type, the smallest fleet is nearly always the cheapest, and it is found much sooner.
    objective: Objective = "fleet" if spec.cost_per_day else "distance"
    return replace(task, problem=problem, objective=objective, start=None, bounds=False)


def _most_aboard(task: Task, solution: Solution) -> int:
    seats = task.problem.trips.seats.tolist()
    steps = ((-1 if stop % 2 else 1) * seats[trip_of(stop)] for route in solution.routes for stop in route)
    return max(accumulate(steps), default=0)


def _alone(plan: Candidate) -> Alone:
    return Alone(plan.vehicles, plan.distance_m, plan.cost)
