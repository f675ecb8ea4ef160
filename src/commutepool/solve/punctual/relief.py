"""The last resorts, where steadying has no vehicle or no time left."""

import numpy as np

from commutepool._core.search import dispatch
from commutepool.model.problem import Problem, Route
from commutepool.model.route import trip_of, trips_of
from commutepool.model.shape import Shape
from commutepool.solve.compiled import compile_problem
from commutepool.solve.punctual.trial import Trial
from commutepool.solve.task import Task


def alone(problem: Problem, routes: list[Route], shape: Shape) -> list[Route]:
    """A vehicle for each trip of the routes, or for carpools a car for each who goes both ways."""
    own: dict[int, Route] = {}
    for trip in sorted(trips_of(routes)):
        owner = int(problem.trips.commuter[trip]) if shape == "carpool" else trip
        own.setdefault(owner, []).extend((2 * trip, 2 * trip + 1))
    return [route for route in own.values() if shape != "carpool" or len(route) > 2]


def without_the_latest(task: Task, trial: Trial) -> list[Route]:
    """Valid routes without some of the commuters who are most often late, either way."""
    problem, commuter = task.problem, task.problem.trips.commuter
    latest = np.argsort(trial.odds, kind="stable")[: len(trial.pickups_s)]
    count = np.searchsorted(np.cumsum(1 - trial.odds[latest]), trial.shortfall / 2)
    leaving, routes = latest[: max(1, count, len(trial.weak) // 3)].tolist(), trial.plan.routes
    while leaving:
        stays = (~np.isin(commuter, commuter[leaving])).tolist()
        routes = list(filter(None, ([stop for stop in route if stays[trip_of(stop)]] for route in routes)))
        # Without a stop, a drive can be slower, or a drop-off too early.
        duties = dispatch(compile_problem(problem), routes, task.objective == "cost", with_charges=False)
        leaving = [
            trip_of(route[-1]) for route, duty in zip(routes, duties, strict=True) if not duty.is_valid
        ]
    return routes
