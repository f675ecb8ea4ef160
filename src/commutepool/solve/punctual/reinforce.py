"""Gets to a plan that keeps the promise, with as many more vehicles or as few riders as that takes."""

import math

from commutepool.model.problem import Route
from commutepool.solve.punctual.attempts import Attempt, Attempts
from commutepool.solve.punctual.relief import alone, without_the_latest

ROUNDS_BEFORE_LEAVING_OUT = 3
OVERTIME_ROUNDS, OVERTIME_ITERATIONS_PER_VEHICLE = 12, 3000


def reinforce(attempts: Attempts, current: Attempt, share: float) -> Attempt | None:
    """Steady in rounds of that share of the budget. Returns the last attempt that had fewer vehicles."""
    rival, overtime = None, 0
    has_counts = any(spec.count for spec in attempts.task.problem.types)
    while current.trial.shortfall and not attempts.best and not attempts.budget.stop.is_set():
        is_late = attempts.progress > 1 - 4 * share
        spare = wanted_vehicles(attempts, current) << overtime if current.rounds > 1 or is_late else 0
        if spare and max(current.trial.lateness) <= 1:  # Only single trips are left to mend.
            spare = min(spare, 2 * len(current.trial.weak) + overtime)
        if attempts.progress < 1:
            budget = attempts.part(share)
        elif (overtime := overtime + 1) <= OVERTIME_ROUNDS:
            budget = attempts.overtime(OVERTIME_ITERATIONS_PER_VEHICLE * min(spare, 200))
        else:
            last_resort(attempts, current.trial.plan.routes)
            break
        room, start = room_for_vehicles(attempts, current), current
        is_full = not room and (is_late or current.rounds > ROUNDS_BEFORE_LEAVING_OUT)
        # The types with vehicles left may not be those that the late riders can use.
        if spare and (is_full or (has_counts and overtime > OVERTIME_ROUNDS / 3)):
            current = attempts.steady(without_the_latest(attempts.task, current.trial), budget)
        else:
            current = attempts.steady(current, budget, min(spare, room))
        if current.trial.rank(attempts.task)[:2] > start.trial.rank(attempts.task)[:2]:
            rival = start
    return rival or (current if current.trial.shortfall else None)


def last_resort(attempts: Attempts, routes: list[Route]) -> None:
    """Everyone rides alone, if the fleet allows. Whoever is still too often late is left out."""
    current = attempts.time(alone(attempts.task.problem, routes, attempts.shape))
    if current is None and attempts.shape == "mini":
        current = attempts.time(routes)
    while current and current.trial.shortfall and not attempts.budget.stop.is_set():
        current = attempts.time(without_the_latest(attempts.task, current.trial))


def wanted_vehicles(attempts: Attempts, attempt: Attempt) -> int:
    """Roughly, one more vehicle mends 20 weak trips, or takes the allowed lateness of 60 off a fleet."""
    trial, allowed = attempt.trial, 1 - attempts.goal.promise.share
    return max(1, round(max(len(trial.weak) / 20, trial.shortfall / (60 * allowed))))


def room_for_vehicles(attempts: Attempts, attempt: Attempt) -> int:
    """How many vehicles the attempt may gain, within the limits and without losing its lead."""
    task, best = attempts.task, attempts.best
    most = min(task.vehicle_limit or math.inf, len(task.problem.trips))
    if best and task.objective == "fleet" and len(best.trial.pickups_s) >= len(attempt.trial.pickups_s):
        most = min(most, best.trial.plan.vehicles - 1)
    return max(0, int(most) - attempt.trial.plan.vehicles)
