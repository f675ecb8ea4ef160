"""Direct help for the trips that are most often late, where steadying alone is too slow or has no room."""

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


def with_vehicles_for_the_weakest(task: Task, trial: Trial, count: int) -> list[Route]:
    """Valid routes with up to so many more vehicles, each for one trip below the floor.

    Annealing would as soon spend a spare vehicle on distance.
    """
    routes = list(trial.plan.routes)
    if any(spec.count is not None for spec in task.problem.types):
        return routes
    owner = {trip_of(stop): at for at, route in enumerate(routes) for stop in route}
    instance, most = compile_problem(task.problem), len(routes) + count
    for trip in trial.weak[: 2 * count].tolist():
        route = routes[owner[trip]]
        own = [stop for stop in route if trip_of(stop) == trip]
        if route == own:
            continue
        aboard = np.cumsum([1 - 2 * (stop % 2) for stop in route])
        ends = [0, *(np.flatnonzero(aboard == 0) + 1).tolist()]
        at = int(np.searchsorted(ends, route.index(own[0]), side="right"))
        before, mini, after = route[: ends[at - 1]], route[ends[at - 1] : ends[at]], route[ends[at] :]
        others = [stop for stop in mini if stop not in own]
        # Without the trip, a drive can be slower or unknown. The day is then cut there.
        for way in ([before + others + after], [before, others + after], [before + others, after]):
            parts = [part for part in (*way, own) if part]
            duties = dispatch(instance, parts, task.objective == "cost", with_charges=False)
            if len(routes) + len(parts) - 1 <= most and all(duty.is_valid for duty in duties):
                routes[owner[trip]] = parts[0]
                for part in parts[1:]:
                    owner |= {trip_of(stop): len(routes) for stop in part}
                    routes.append(part)
                break
    return routes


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
