"""Keeps each person's trips in order where their windows overlap, for every method. See docs/bounds.md."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from commutepool.model.problem import Problem
from commutepool.model.shape import Shape
from commutepool.solve.budget import Budget
from commutepool.solve.candidate import measure
from commutepool.solve.schedule import schedule
from commutepool.solve.task import Solution, Task

MOST_SHARE, LEAST_SHARE = 0.9, 0.5
"""Of the time, for the windows as stated: when hardly any overlap, and when all do."""


def keep_order(
    solve: Callable[[Task, Budget], Solution], task: Task, budget: Budget, *, shape: Shape, repairs: bool
) -> Solution:
    """Solve on the windows as stated. If that plan has no schedule in order, mend it on narrower ones.

    Narrower windows hide valid plans, so every bound comes from the first of the two. `repairs` says whether
    `solve` can start from routes that are not valid.
    """
    problem = task.problem
    if not problem.overlaps:
        return solve(task, budget)
    overlapping = len(np.unique(problem.overlaps)) / len(problem.trips)
    relaxed = solve(task, budget.share(MOST_SHARE - (MOST_SHARE - LEAST_SHARE) * overlapping))
    timed = partial(schedule, problem, relaxed.routes, task.objective, may_wait_to_drop_off=shape == "free")
    if timed() is not None:
        return relaxed

    # Each overlap is split where that plan comes nearest to the order, so most of it stays valid.
    times_s = {
        stop: time_s
        for own in timed(must_keep_order=False) or []
        for stop, time_s in zip(own.stops, own.times_s, strict=True)
    }
    pickups_s = {
        second: (times_s[2 * first + 1] + problem.stop_time_s + times_s[2 * second]) // 2
        for first, second in problem.overlaps
        if 2 * first in times_s and 2 * second in times_s
    }
    start = relaxed.routes if repairs else None
    found = solve(replace(task, problem=narrowed(problem, pickups_s), start=start, bounds=False), budget)

    def rank(plan: Solution) -> tuple[float, ...]:
        measured = measure(task, plan.routes)
        if shape == "carpool":
            measured = replace(measured, distance_m=problem.distance_m(plan.routes, depot_legs=False))
        return measured.excess, len(plan.unserved), *measured.rank(task)

    if is_whole_plan(task, shape):
        found = min(found, Solution(task.start or []), key=rank)
    if len(found.unserved) > len(relaxed.unserved):
        return Solution(found.routes, statistics=relaxed.statistics, unserved=found.unserved)
    vehicles = len(found.routes) if task.objective == "fleet" else 0
    return replace(
        relaxed,
        routes=found.routes,
        unserved=found.unserved,
        distance_bound_m=relaxed.distance_bound_for(vehicles),
    )


def is_whole_plan(task: Task, shape: Shape) -> bool:
    """Whether the task's start, which has that shape, serves every trip, on time and in order."""
    problem, routes = task.problem, task.start or []
    return (
        sum(map(len, routes)) == 2 * len(problem.trips)
        and schedule(problem, routes, task.objective, may_wait_to_drop_off=shape == "free") is not None
    )


def narrowed(problem: Problem, pickups_s: Mapping[int, int]) -> Problem:
    """The problem with windows that keep the order by themselves. No bound for it holds for `problem`.

    An overlap is split just before its second trip's time in `pickups_s`, or else in the middle, or as near
    to that as lets each trip be served alone. A stop's time is left between the two where there is room.
    """
    trips, stop_s = problem.trips, problem.stop_time_s
    alone_s = stop_s + problem.legs.between(trips.origin, trips.destination)[0]
    earliest_pickup_s, latest_dropoff_s = trips.earliest_pickup_s.copy(), trips.latest_dropoff_s.copy()
    latest_start_s = np.minimum(trips.latest_pickup_s, latest_dropoff_s - alone_s)
    for first, second in reversed(problem.overlaps):
        latest_start_s[first] = min(latest_start_s[first], latest_start_s[second] - alone_s[first])
    for first, second in problem.overlaps:
        soonest_end_s = max(earliest_pickup_s[first] + alone_s[first], trips.earliest_dropoff_s[first])
        stands_s = stop_s + problem.legs.between(trips.destination[first], trips.destination[first])[0]
        gap_s = min(stands_s, latest_start_s[second] - soonest_end_s)
        start_s = pickups_s.get(second, (latest_dropoff_s[first] + gap_s + earliest_pickup_s[second]) // 2)
        start_s = min(max(start_s, soonest_end_s + gap_s), latest_start_s[second])
        latest_dropoff_s[first] = min(latest_dropoff_s[first], start_s - gap_s)
        earliest_pickup_s[second] = max(earliest_pickup_s[second], start_s)
    trips = replace(trips, earliest_pickup_s=earliest_pickup_s, latest_dropoff_s=latest_dropoff_s)
    return replace(problem, trips=trips, overlaps=())
