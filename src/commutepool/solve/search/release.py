"""Wins vehicles back after a roster change, by letting a few held pickups move further."""

from dataclasses import replace

import numpy as np

from commutepool._core.level import hold_first_options
from commutepool.model.arrays import Flags
from commutepool.model.problem import MeetingPoints, Problem, Route
from commutepool.model.route import MEETING_POINT, trip_of, trips_of
from commutepool.solve.budget import Budget
from commutepool.solve.runtime.jobs import Threads
from commutepool.solve.search.annealer import Annealer, heat_at
from commutepool.solve.search.city.fitting import Fitting
from commutepool.solve.search.city.leveler import HEAT, LEAST_EFFORT, Leveler
from commutepool.solve.search.city.pool import Pool, mini_routes_of

ROUNDS = 30
LEVELING_SHARE = 0.75
FIRST_FINE = 0.06
"""For a pickup that moves, in mean trip times at the peak. It then follows how many do."""
AIM = 0.95
"""The share of the pickups that may move which the fine aims for, so that most rounds end within it."""


def release(
    free: Problem, held: Problem, routes: list[Route], enough: int, most: int, budget: Budget
) -> tuple[Problem, list[Route]]:
    """`held` with at most `most` trips given their windows in `free` again, and a plan for that.

    `routes` are valid for `held`, and are returned unless the plan has fewer vehicles. Each held trip gets a
    second option for its narrow window, and leveling pays a fine for each that does not take it.
    """
    narrow, wide, count = held.trips, free.trips, len(held.trips)
    points = held.meeting_points or MeetingPoints(*np.full((2, count, 1), -1, dtype=np.int32))
    is_soft = (narrow.earliest_pickup_s > wide.earliest_pickup_s) | (
        narrow.latest_pickup_s < wide.latest_pickup_s
    )
    is_soft &= points.place[:, 0] < 0
    place = points.place.copy()
    place[is_soft, 0] = narrow.home[is_soft]
    annealer = Annealer(replace(_widened(held, free, is_soft), meeting_points=replace(points, place=place)))
    soft = np.flatnonzero(is_soft).astype(np.int32)
    hold_first_options(annealer.instance, soft, narrow.earliest_pickup_s[soft], narrow.latest_pickup_s[soft])

    step = np.where(is_soft, MEETING_POINT, 0).tolist()
    start = [[stop + step[trip_of(stop)] for stop in route] for route in routes]
    leveler = Leveler(annealer, mini_routes_of(start), budget.seed, LEAST_EFFORT)
    sectors, seconds, fine = leveler.sectors_for(budget, Threads()), budget.remaining_s, FIRST_FINE
    pool, load, moved = leveler.pool, float(len(routes)), list[int]()
    for done in range(ROUNDS):
        hot, cold = (heat_at(HEAT, at / ROUNDS) for at in (done, done + 1))
        leveler.play(
            (hot, cold), sectors, budget.each(LEVELING_SHARE / ROUNDS, seconds, sectors), Threads(), fine
        )
        at_door = trips_of(
            [stop for stop in mini if stop < MEETING_POINT] for mini in leveler.pool.mini_routes
        )
        now_moved = [trip for trip in at_door if is_soft[trip]]
        if len(now_moved) <= most:
            pool, load, moved = leveler.pool, leveler.highest_load, now_moved
        fine *= np.clip((1 + len(now_moved)) / (AIM * most + 0.5), 0.5, 4) ** 0.4
        if budget.spent or load <= enough * 0.99:
            break

    problem = _widened(held, free, np.isin(np.arange(count), moved))
    plain = [
        [stop % MEETING_POINT if is_soft[trip_of(stop)] else stop for stop in mini]
        for mini in pool.mini_routes
    ]
    fitting = Fitting(Annealer(problem), leveler.drives, budget.seed)
    plans = fitting.descend(Pool(plain, pool.spans), load, enough, budget.after(leveler.iterations))
    best = min(plans, key=len)
    if len(best) >= len(routes):
        return held, routes
    budget.report(len(best), problem.distance_m(best))
    return problem, best


def _widened(held: Problem, free: Problem, chosen: Flags) -> Problem:
    early_s = np.where(chosen, free.trips.earliest_pickup_s, held.trips.earliest_pickup_s)
    late_s = np.where(chosen, free.trips.latest_pickup_s, held.trips.latest_pickup_s)
    return replace(held, trips=replace(held.trips, earliest_pickup_s=early_s, latest_pickup_s=late_s))
