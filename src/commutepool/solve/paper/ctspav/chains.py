"""Joins mini routes into vehicles' routes, and takes them apart."""

import math
from itertools import pairwise

import numpy as np
from scipy.optimize import linear_sum_assignment

from commutepool import _core
from commutepool.model.problem import Route
from commutepool.solve.compiled import compile_problem
from commutepool.solve.paper import Path
from commutepool.solve.task import Task


def split(route: Route) -> list[Path]:
    """The mini routes of one vehicle."""
    cuts = [at for at in range(1, len(route)) if route[at - 1] % 2 > route[at] % 2]
    return [tuple(route[start:end]) for start, end in pairwise([0, *cuts, len(route)])]


class Chains:
    """Needs no graph, so it gives a plan at once when there is no time for one."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._instance = compile_problem(task.problem)
        self._places = task.problem.trips.stop_places
        self._time_s, self._distance_m = task.problem.matrix.time_s, task.problem.matrix.distance_m

    def timing(self, mini_route: Path) -> _core.Timing:
        """The timing of a feasible mini route."""
        trips, half = [stop // 2 for stop in mini_route], len(mini_route) // 2
        timing = self._instance.time_mini_route(trips[:half], trips[half:])
        assert timing is not None
        return timing

    def is_on_time(self, route: Route) -> bool:
        """Whether the vehicle reaches each of its mini routes by the latest start."""
        return all(ready_s <= timing.latest_start for timing, _, ready_s in self._drive(route))

    def join(self, mini_routes: list[Path]) -> list[Route]:
        """Give each mini route, in order of time, to the nearest vehicle that can reach it, or a new one."""
        routes: list[Route] = []
        ends, free_s = np.zeros((2, len(mini_routes)), dtype=np.int64)
        timings = {path: self.timing(path) for path in mini_routes}
        for path, timing in sorted(timings.items(), key=lambda item: item[1].latest_start):
            legs = ends[: len(routes)], self._places[path[0]]
            ready_s = free_s[: len(routes)] + self._time_s[legs]
            able = np.flatnonzero(ready_s <= timing.latest_start)
            if len(able):
                vehicle = int(able[self._distance_m[legs][able].argmin()])
                routes[vehicle] += path
                free_s[vehicle] = max(ready_s[vehicle] + timing.duration, timing.earliest_finish)
            else:
                vehicle = len(routes)
                routes.append(list(path))
                free_s[vehicle] = timing.earliest_finish
            ends[vehicle] = self._places[path[-1]]
        return self.rejoin(routes)

    def rejoin(self, routes: list[Route]) -> list[Route]:
        """The same mini routes, as well joined as their earliest schedule allows and then their latest."""
        return self._match(self._match(routes, late=False), late=True)

    def _drive(self, route: Route) -> list[tuple[_core.Timing, int, float]]:
        """For each mini route: its timing, the leg before it, and when the vehicle can first be there."""
        driven, free_s, place = [], -math.inf, self._task.problem.depot
        for path in split(route):
            timing, leg_s = self.timing(path), int(self._time_s[place, self._places[path[0]]])
            driven.append((timing, leg_s, free_s + leg_s))
            free_s = max(free_s + leg_s + timing.duration, timing.earliest_finish)
            place = self._places[path[-1]]
        return driven

    def slots(self, route: Route, *, late: bool) -> list[tuple[float, float]]:
        """For each mini route, when a vehicle must be at its start and when it is then free."""
        slots, due_s = [], math.inf
        for timing, leg_s, ready_s in reversed(self._drive(route)):
            finish_s = due_s if late else max(ready_s + timing.duration, timing.earliest_finish)
            start_s = min(timing.latest_start, finish_s - timing.duration)
            slots.append((start_s, max(start_s + timing.duration, timing.earliest_finish)))
            due_s = start_s - leg_s
        return slots[::-1]

    def _match(self, routes: list[Route], *, late: bool) -> list[Route]:
        """With the times fixed, choosing each mini route's successor is an assignment problem."""
        paths = [path for route in routes for path in split(route)]
        slots = np.array([slot for route in routes for slot in self.slots(route, late=late)])
        order = np.argsort(slots[:, 1], kind="stable")
        paths, (start_s, finish_s) = [paths[at] for at in order], slots[order].T
        starts, ends = self._places[[[path[0] for path in paths], [path[-1] for path in paths]]]
        legs, depot, lengths = np.ix_(ends, starts), self._task.problem.depot, self._distance_m
        saved_m = lengths[ends, depot, None] + lengths[depot, starts] - lengths[legs].astype(float)
        # Each link also saves a vehicle, which outweighs all distance or only breaks its ties.
        by_fleet = self._task.objective == "fleet"
        saved_m += 1 + 2 * len(paths) * np.abs(saved_m).max() if by_fleet else 0.5 / len(paths)
        # Links only lead forward, as mini routes that take no time could otherwise form a cycle.
        usable = np.triu((finish_s[:, None] + self._time_s[legs] <= start_s) & (saved_m > 0), 1)
        tails, heads = linear_sum_assignment(saved_m * usable, maximize=True)
        before = {int(head): int(tail) for tail, head in zip(tails, heads, strict=True) if usable[tail, head]}
        ending: dict[int, Route] = {}
        for at, path in enumerate(paths):
            ending[at] = [*ending.pop(before.get(at, -1), []), *path]
        return list(ending.values())
