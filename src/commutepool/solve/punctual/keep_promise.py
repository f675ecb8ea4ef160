"""Finds the best plan that keeps a promise of punctuality, with any method. See docs/traffic.md."""

from dataclasses import replace

from commutepool.model.shape import Shape
from commutepool.solve.budget import Budget
from commutepool.solve.keep_order import is_whole_plan, narrowed
from commutepool.solve.punctual.attempts import Attempts
from commutepool.solve.punctual.goal import Goal
from commutepool.solve.punctual.padded_plans import PaddedPlans, Solve
from commutepool.solve.punctual.reinforce import reinforce
from commutepool.solve.punctual.strategy import by_padding_alone, by_steadying
from commutepool.solve.task import Solution, Task

BOUND_SHARE = 0.12
JUDGING_S_PER_TRIP = 1.2e-4
"""The last round is judged after its annealing ends. Fitted to one core's times."""
MENDING_SHARE = 0.1
"""Of the budget, for each round that mends an earlier plan."""
TOO_LATE = "No vehicle can take this rider on time often enough."


def keep_promise(
    solve: Solve, task: Task, budget: Budget, *, goal: Goal, shape: Shape, repairs: bool
) -> Solution:
    """The bounds are for all plans that keep the rules, on time or not, and so for those that are.

    `repairs` says whether `solve` can start from routes that are not valid. If the run is canceled before any
    plan keeps the promise, the result is the one that comes nearest.
    """
    ordered = replace(task, problem=narrowed(task.problem, {}), bounds=False)
    budget = replace(budget, deadline=budget.deadline - JUDGING_S_PER_TRIP * len(task.problem.trips))
    attempts = Attempts(ordered, budget, goal, shape)
    plain = Solution([])
    if task.bounds:
        plain = solve(task, replace(attempts.part(BOUND_SHARE), report_bound=budget.report_bound))
    if task.start and is_whole_plan(ordered, shape):
        attempts.time(task.start)
    padded = PaddedPlans(
        solve, replace(ordered, start=task.start or plain.routes), goal.promise, repairs=repairs
    )
    (by_steadying if shape == "mini" else by_padding_alone)(attempts, padded)

    found = _solution(attempts, padded.reasons)
    if found.unserved:
        return found
    return replace(
        plain,
        routes=found.routes,
        unserved={},
        distance_bound_m=plain.distance_bound_for(len(found.routes) if task.objective == "fleet" else 0),
        statistics=plain.statistics | found.statistics,
        single_types=(),
        pickups_s=found.pickups_s,
    )


def keep_promise_again(task: Task, valid: Solution, budget: Budget, goal: Goal) -> Solution:
    """Change a valid plan, and the goal's held pickups, no more than the promise needs.

    The task's windows must keep each person's trips in order.
    """
    attempts = Attempts(task, budget, goal, "mini")
    attempts.as_held(valid.routes)
    if not attempts.best and (timed := attempts.time(valid.routes)):
        reinforce(attempts, timed, attempts.worthwhile(MENDING_SHARE))
    return _solution(attempts, valid.unserved)


def _solution(attempts: Attempts, reasons: dict[int, str]) -> Solution:
    found = attempts.result
    left_out = [trip for trip in range(len(attempts.task.problem.trips)) if trip not in found.pickups_s]
    return Solution(
        found.plan.routes,
        statistics={"promise_trials": attempts.trials},
        unserved={trip: reasons.get(trip, TOO_LATE) for trip in left_out},
        pickups_s=found.pickups_s,
    )
