"""Judges routes and their times against the promise, each time on days that nothing has seen before."""

from dataclasses import dataclass, replace

import numpy as np

from commutepool.model.arrays import Floats, Indices
from commutepool.model.clock import Clock
from commutepool.model.problem import Problem, Route
from commutepool.model.promise import GRACE_S, USUAL_DAYS
from commutepool.model.shape import Shape
from commutepool.solve.candidate import Candidate, measure
from commutepool.solve.punctual.goal import Goal
from commutepool.solve.punctual.simulate import Timetable, odds
from commutepool.solve.schedule import Schedule, schedule
from commutepool.solve.task import Task

DAYS = 2 * USUAL_DAYS


@dataclass(frozen=True, eq=False)
class Trial:
    """A valid plan with its times and its odds.

    Attributes:
        odds: By trip, and NaN for one that is not served.
        lateness: For trips to work and trips home, how often they are late, as a multiple of what may be.
        weak: The trips whose odds are below the floor, the weakest first.
        shortfall: How far it is from the promise, in late trips a day. 0 if it keeps it.
    """

    plan: Candidate
    pickups_s: dict[int, int]
    odds: Floats
    lateness: tuple[float, float]
    weak: Indices
    shortfall: float

    def rank(self, task: Task) -> tuple[float, ...]:
        """A key under which the better of two that keep the promise is the smaller."""
        return len(self.odds) - len(self.pickups_s), *self.plan.rank(task)[2:]


def judge(
    task: Task, goal: Goal, shape: Shape, routes: list[Route], wishes_s: dict[int, int], seed: int
) -> Trial | None:
    """The routes with their pickups as near to `wishes_s` as the rules allow, or None if they break one."""
    problem, (share, floor) = task.problem, goal.promise.aims
    plan = measure(task, routes)
    days = (
        schedule(
            problem,
            routes,
            task.objective,
            may_wait_to_drop_off=shape == "free",
            wished_pickup_s=wishes_s,
            firm_wishes=True,
        )
        if routes
        else []
    )
    if days is None or plan.excess:
        return None
    if shape == "carpool":
        plan = replace(plan, distance_m=problem.distance_m(routes, depot_legs=False))
    pickups_s = {
        stop // 2: time_s
        for day in days
        for stop, time_s in zip(day.stops, day.times_s, strict=True)
        if stop % 2 == 0
    }
    served, own = np.array(sorted(pickups_s), dtype=np.int64), np.full(len(problem.trips), np.nan)
    if days:
        own[served] = odds(_timetable(problem, goal, days, served), goal.promise.variation, DAYS, seed)
    late = [1 - own[served[problem.trips.outbound[served] == way]] for way in (False, True)]
    inbound, outbound = (float(way.sum()) / max(1, len(way)) / (1 - share) for way in late)
    weak = np.flatnonzero(own < floor)
    shortfall = sum(max(0.0, float((way - (1 - share)).sum())) for way in late) + float(
        (floor - own[weak]).sum()
    )
    return Trial(
        plan, pickups_s, own, (inbound, outbound), weak[np.argsort(own[weak], kind="stable")], shortfall
    )


def _timetable(problem: Problem, goal: Goal, days: list[Schedule], served: Indices) -> Timetable:
    """A charge has the stop number -1."""
    rows, starts = [], [0]
    for day in days:
        own = [(*each, problem.stop_time_s) for each in zip(day.stops, day.places, day.times_s, strict=True)]
        for charge in reversed(day.charges):
            own.insert(charge.before, (-1, charge.place, charge.time_s, charge.until_s - charge.time_s))
        rows += own
        starts.append(len(rows))
    stop, place, time_s, lasts_s = np.array(rows, dtype=np.int64).T
    leg_s = problem.legs.between(np.roll(place, 1), place)[0]
    stand_s = np.where(stop < 0, 0, goal.stand_s.ravel()[stop])
    position = np.empty(2 * len(problem.trips) + 1, dtype=np.int64)
    position[stop] = np.arange(len(stop))
    pickup, dropoff, clock = position[2 * served], position[2 * served + 1], Clock(goal.promise.traffic)
    return Timetable(
        starts=np.array(starts),
        drive_s=np.maximum(0.0, leg_s - np.roll(stand_s, 1)),
        spare_s=(time_s - np.roll(time_s + lasts_s, 1) - leg_s).astype(np.float64),
        pickup=pickup,
        dropoff=dropoff,
        grace_s=clock.free(clock.real(time_s[pickup]) + GRACE_S) - time_s[pickup],
        margin_s=np.where(problem.trips.outbound[served], np.inf, goal.deadline_s[served] - time_s[dropoff]),
    )
