"""Who can drive, and the best carpools found so far."""

from collections.abc import Callable
from enum import IntEnum
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from commutepool._core import carpool as compiled
from commutepool.model.problem import Problem, Route
from commutepool.solve.budget import Budget
from commutepool.solve.compiled import compile_problem
from commutepool.solve.paper import Path
from commutepool.solve.task import Task


class Measure(IntEnum):
    """What can be minimized. Each is a position in a Score."""

    UNSERVED = 0
    CARS = 1
    METERS = 2


class Score(NamedTuple):
    """The measures of a plan."""

    unserved: int
    cars: int
    meters: int


class Carpools:
    """The best mini routes so far.

    Attributes:
        other_trip: For each trip, its commuter's other trip, or -1 if they cannot drive.
        drivers: The inbound and the outbound trip of each commuter who can drive.
        lifts: The other trips, which are served only as passengers.
    """

    def __init__(self, task: Task) -> None:
        self.task = task
        self.instance = compile_problem(task.problem)
        self.drivers = np.array(_possible_drivers(task.problem), dtype=np.int32).reshape(-1, 2)
        self.other_trip = np.full(len(task.problem.trips), -1)
        self.other_trip[self.drivers] = self.drivers[:, ::-1]
        self.lifts = np.flatnonzero(self.other_trip < 0)
        self.paths: list[Path] = [(2 * trip, 2 * trip + 1) for trip in self.drivers.ravel().tolist()]
        self.score = self._score(self.paths)
        self._searches = count()
        if task.start is not None:
            halves = [(route, route.index(route[0] + 1) + 1) for route in task.start]
            self.offer([tuple(path) for route, cut in halves for path in (route[:cut], route[cut:])])

    @property
    def routes(self) -> list[Route]:
        """Each car's inbound mini route, then its outbound one."""
        return self._routes(self.paths)

    def offer(self, paths: list[Path]) -> None:
        """Keep `paths`, a valid plan, if they are better."""
        score, rank = self._score(paths), self.task.rank
        if (score.unserved, rank(*score[1:])) < (self.score.unserved, rank(*self.score[1:])):
            self.paths, self.score = paths, score

    def anneal(self, iterations_a_trip: int, budget: Budget) -> None:
        """Improve the mini routes by ruin and recreate."""
        fewest_cars = self.task.objective == "fleet"
        self._search(partial(compiled.anneal, fewest_cars=fewest_cars), iterations_a_trip, budget)

    def remove_cars(self, enough: int, iterations_a_trip: int, budget: Budget) -> None:
        """Take cars away, down to `enough`."""
        self._search(partial(compiled.remove_cars, enough=enough), iterations_a_trip, budget)

    def _search(self, search: Callable[..., list[list[int]]], iterations_a_trip: int, budget: Budget) -> None:
        paths = search(
            self.instance,
            self.other_trip.tolist(),
            self.paths,
            iterations=int(min(budget.most_steps(), iterations_a_trip * len(self.other_trip))),
            seed=budget.seed + next(self._searches),
            stop=budget.stop,
            seconds=budget.remaining_s,
        )
        self.offer([tuple(path) for path in paths])
        budget.report(self.score.cars, self.score.meters)

    def _routes(self, paths: list[Path]) -> list[Route]:
        driven = {path[0] // 2: path for path in paths}
        return [[*driven[there], *driven[back]] for there, back in self.drivers.tolist() if there in driven]

    def _score(self, paths: list[Path]) -> Score:
        distance_m = self.task.problem.distance_m(self._routes(paths), depot_legs=False)
        return Score(len(self.other_trip) - sum(map(len, paths)) // 2, len(paths) // 2, distance_m)


def _possible_drivers(problem: Problem) -> list[tuple[int, int]]:
    """The two trips of each row whose windows leave time to stop at work before leaving it.

    Where the problem lists them as overlapping, it is enough that some times do.
    """
    trips, overlaps = problem.trips, set(problem.overlaps)
    inbound = {int(trips.commuter[trip]): trip for trip in np.flatnonzero(~trips.outbound).tolist()}

    def has_time(there: int, back: int) -> bool:
        step_s = problem.stop_time_s + problem.matrix.time_s[trips.destination[there], trips.origin[back]]
        if (there, back) in overlaps:
            return bool(trips.earliest_dropoff_s[there] + step_s <= trips.latest_pickup_s[back])
        return bool(trips.latest_dropoff_s[there] + step_s <= trips.earliest_pickup_s[back])

    return [
        (there, back)
        for back in np.flatnonzero(trips.outbound).tolist()
        if (there := inbound.get(int(trips.commuter[back]))) is not None and has_time(there, back)
    ]
