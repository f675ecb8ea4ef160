"""Translates between a solver's numbered trips and a plan's named ones."""

from commutepool.model.community import Community
from commutepool.model.plan import Plan, TripName
from commutepool.model.problem import Problem, Route
from commutepool.model.route import MEETING_POINT, trip_of
from commutepool.prepare.setup import Setup


def trip_names(community: Community, problem: Problem) -> list[TripName]:
    """The name of each trip of the problem."""
    rows, trips = community.commuters, problem.trips
    return [
        TripName(rows[row].id, "outbound" if outbound else "inbound", rows[row].shift)
        for row, outbound in zip(trips.commuter.tolist(), trips.outbound.tolist(), strict=True)
    ]


def routes_of(plan: Plan, community: Community, problem: Problem) -> tuple[list[Route], dict[int, int]]:
    """Another plan's routes and pickup times in this problem's numbers, without the trips that it lacks.

    Every rider is at the door.
    """
    numbers = {
        (name.commuter, name.trip, name.shift): trip
        for trip, name in enumerate(trip_names(community, problem))
    }
    routes, pickups_s = [], {}
    for vehicle in plan.vehicles:
        route = []
        for stop in vehicle.stops:
            trip = numbers.get((stop.commuter, stop.trip, stop.shift))
            if trip is not None:
                route.append(2 * trip + (stop.action == "dropoff"))
                if stop.action == "pickup":
                    pickups_s[trip] = stop.time_s
        if route:
            routes.append(route)
    return routes, pickups_s


def routes_in(setup: Setup, plan: Plan) -> tuple[list[Route], dict[int, int]]:
    """As `routes_of`, with each rider at the plan's meeting point where that is still on offer."""
    routes, pickups_s = routes_of(plan, setup.community, setup.problem)
    if (points := setup.problem.meeting_points) is None:
        return routes, pickups_s
    met = {
        TripName(stop.commuter, stop.trip, stop.shift): stop.stop
        for vehicle in plan.vehicles
        for stop in vehicle.stops
        if stop.stop is not None
    }
    added = {
        trip: number * MEETING_POINT
        for trip, name in enumerate(trip_names(setup.community, setup.problem))
        if name in met
        for number, place in enumerate(points.place[trip].tolist(), 1)
        if place >= 0 and setup.place(place).name == met[name]
    }
    return [[stop + added.get(trip_of(stop), 0) for stop in route] for route in routes], pickups_s
