"""Translates between a solver's numbered trips and a plan's named ones."""

from commutepool.model.plan import Plan, TripName
from commutepool.model.problem import Route
from commutepool.planning.setup import Setup


def trip_names(setup: Setup) -> list[TripName]:
    """The name of each trip of the problem."""
    rows, trips = setup.community.commuters, setup.problem.trips
    return [
        TripName(rows[row].id, "outbound" if outbound else "inbound", rows[row].shift)
        for row, outbound in zip(trips.commuter.tolist(), trips.outbound.tolist(), strict=True)
    ]


def routes_of(plan: Plan, setup: Setup) -> tuple[list[Route], dict[int, int]]:
    """Another plan's routes and pickup times in this problem's numbers, without the trips that it lacks."""
    numbers = {name: trip for trip, name in enumerate(trip_names(setup))}
    routes, pickups_s = [], {}
    for vehicle in plan.vehicles:
        route = []
        for stop in vehicle.stops:
            trip = numbers.get(TripName(stop.commuter, stop.trip, stop.shift))
            if trip is not None:
                route.append(2 * trip + (stop.action == "dropoff"))
                if stop.action == "pickup":
                    pickups_s[trip] = stop.time_s
        if route:
            routes.append(route)
    return routes, pickups_s
