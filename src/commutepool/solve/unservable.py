"""Sets aside the riders whom no vehicle type could serve even alone."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from commutepool._core.search import servable_alone
from commutepool.model.route import renumbered, trip_of
from commutepool.solve.budget import Budget
from commutepool.solve.compiled import compile_problem
from commutepool.solve.task import Solution, Task

REASON = "No vehicle type can take this rider within its hours and its range."
ALL_IN_USE = "The vehicles that could take this rider are all in use."


def without_unservable(solve: Callable[[Task, Budget], Solution], task: Task, budget: Budget) -> Solution:
    """Solve for the others. Like any plan that leaves someone out, the result then has no bound."""
    problem = task.problem
    if not problem.types or all(servable := servable_alone(compile_problem(problem))):
        return solve(task, budget)
    is_out = np.isin(problem.trips.commuter, problem.trips.commuter[~np.array(servable)])
    kept = np.flatnonzero(~is_out)
    unserved = dict.fromkeys(np.flatnonzero(is_out).tolist(), REASON)
    if len(kept) == 0:
        return Solution([], unserved=unserved)
    trips = kept.tolist()
    number = {trip: at for at, trip in enumerate(trips)}
    start = [
        renumbered([stop for stop in route if trip_of(stop) in number], number) for route in task.start or []
    ]
    found = solve(
        replace(task, problem=problem.take(kept), start=list(filter(None, start)), bounds=False), budget
    )
    return Solution(
        [renumbered(route, trips) for route in found.routes],
        statistics=found.statistics,
        unserved=unserved | {trips[trip]: reason for trip, reason in found.unserved.items()},
    )
