"""Schedules one part of a setup."""

from dataclasses import replace

from commutepool.model.problem import Route
from commutepool.model.route import renumbered
from commutepool.prepare.setup import Part, Setup
from commutepool.solve.schedule import Schedule, schedule
from commutepool.system.errors import BrokenPlanError


def part_schedules(
    setup: Setup,
    part: Part,
    routes: list[Route],
    wished_pickup_s: dict[int, int] | None = None,
    *,
    firm_wishes: bool = False,
    workers: int = 1,
) -> list[Schedule]:
    """A schedule for each route. Like the routes, they use the whole problem's trips and places.

    A neighborhood is scheduled as a problem of its own, so that the work does not grow with the city.
    """
    if not routes:
        return []
    whole = problem = setup.problem_of(part)
    trips = part.trips.tolist()
    if len(trips) < len(whole.trips):
        problem, number = whole.part(part.trips), {trip: at for at, trip in enumerate(trips)}
        routes = [renumbered(route, number) for route in routes]
        wishes = wished_pickup_s or {}
        wished_pickup_s = {at: wishes[trip] for trip, at in number.items() if trip in wishes}
    days = schedule(
        problem,
        routes,
        setup.settings.objective,
        may_wait_to_drop_off=setup.settings.shape == "free",
        wished_pickup_s=wished_pickup_s,
        firm_wishes=firm_wishes,
        workers=workers,
    )
    if days is None:
        raise BrokenPlanError(
            "The solver returned routes that have no schedule. Please report this as a bug."
        )
    if problem is whole:
        return days
    place = whole.take(part.trips).places_in_use.tolist()
    return [
        replace(
            day,
            stops=renumbered(day.stops, trips),
            places=[place[at] for at in day.places],
            depot=place[day.depot],
            charges=tuple(replace(charge, place=place[charge.place]) for charge in day.charges),
        )
        for day in days
    ]
