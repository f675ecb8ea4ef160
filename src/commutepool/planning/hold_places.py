"""Keeps riders at the door or the meeting point that an earlier plan told them."""

from dataclasses import dataclass, replace

import numpy as np

from commutepool._core.search import servable_alone
from commutepool.model.problem import Problem, Route
from commutepool.model.route import MEETING_POINT, trip_of
from commutepool.solve.compiled import compile_problem


@dataclass(frozen=True, eq=False)
class HeldPlaces:
    """A problem in which some trips have no choice of place, as their home end is where they are met.

    Attributes:
        point: For each such trip, the number of its meeting point in the problem as stated, or 0.
    """

    problem: Problem
    point: dict[int, int]

    def held(self, routes: list[Route]) -> list[Route]:
        """Routes of the problem as stated, for this one."""
        return self._shifted(routes, -MEETING_POINT)

    def stated(self, routes: list[Route]) -> list[Route]:
        """Routes of this problem, for the one as stated."""
        return self._shifted(routes, MEETING_POINT)

    def _shifted(self, routes: list[Route], step: int) -> list[Route]:
        return [[stop + step * self.point.get(trip_of(stop), 0) for stop in route] for route in routes]


def hold_places(problem: Problem, routes: list[Route]) -> HeldPlaces:
    """Hold each trip of `routes` where they meet it, if it could also be served alone from there."""
    if (points := problem.meeting_points) is None:
        return HeldPlaces(problem, {})
    servable = servable_alone(compile_problem(problem.as_met(routes)[0]))
    stops = [stop for route in routes for stop in route if servable[trip_of(stop)]]
    point = {trip_of(stop): stop // MEETING_POINT for stop in stops}
    place = points.place.copy()
    place[np.fromiter(point, np.int64)] = -1
    met = problem.as_met([stops] if stops else [])[0]
    return HeldPlaces(replace(met, meeting_points=replace(points, place=place), relaxation=None), point)
