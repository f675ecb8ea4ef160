"""Translates between a solver's numbered trips and a plan's named ones."""

from commutepool.model.community import Community
from commutepool.model.plan import Plan, TripName
from commutepool.model.problem import Problem, Route


def trip_names(community: Community, problem: Problem) -> list[TripName]:
    """The name of each trip of the problem."""
    rows, trips = community.commuters, problem.trips
    return [
        TripName(rows[row].id, "outbound" if outbound else "inbound", rows[row].shift)
        for row, outbound in zip(trips.commuter.tolist(), trips.outbound.tolist(), strict=True)
    ]


def routes_of(plan: Plan, community: Community, problem: Problem) -> tuple[list[Route], dict[int, int]]:
    """Another plan's routes and pickup times in this problem's numbers, without the trips that it lacks."""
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
