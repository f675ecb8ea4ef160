"""Translates between a solver's numbered trips and a plan's named ones."""

from collections.abc import Callable

from commutepool.model.community import Community, Place
from commutepool.model.plan import Plan, TripName
from commutepool.model.problem import Problem, Route
from commutepool.model.route import MEETING_POINT
from commutepool.prepare.setup import Setup


def trip_names(community: Community, problem: Problem) -> list[TripName]:
    """The name of each trip of the problem."""
    rows, trips = community.commuters, problem.trips
    return [
        TripName(rows[row].id, "outbound" if outbound else "inbound", rows[row].shift)
        for row, outbound in zip(trips.commuter.tolist(), trips.outbound.tolist(), strict=True)
    ]


def routes_of(
    plan: Plan, community: Community, problem: Problem, place: Callable[[int], Place]
) -> tuple[list[Route], dict[int, int]]:
    """Another plan's routes and pickup times in this problem's numbers, without the trips that it lacks.

    A rider is at the plan's meeting point where that is still on offer, and else at the door. `place` tells
    what a place of the problem stands for.
    """
    numbers = {
        (name.commuter, name.trip, name.shift): trip
        for trip, name in enumerate(trip_names(community, problem))
    }
    routes, pickups_s, point = [], {}, {}
    for vehicle in plan.vehicles:
        route = []
        for stop in vehicle.stops:
            if (trip := numbers.get((stop.commuter, stop.trip, stop.shift))) is None:
                continue
            route.append(2 * trip + (stop.action == "dropoff"))
            if stop.action == "pickup":
                pickups_s[trip] = stop.time_s
            if stop.stop is not None and problem.meeting_points is not None:
                offered = [place(at).name for at in problem.meeting_points.place[trip].tolist() if at >= 0]
                point[trip] = offered.index(stop.stop) + 1 if stop.stop in offered else 0
        if route:
            routes.append([stop + MEETING_POINT * point.get(stop // 2, 0) for stop in route])
    return routes, pickups_s


def routes_in(setup: Setup, plan: Plan) -> tuple[list[Route], dict[int, int]]:
    """As `routes_of`, for a setup's problem."""
    return routes_of(plan, setup.community, setup.problem, setup.place)
