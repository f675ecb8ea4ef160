"""How solvers write a vehicle's route."""

from collections.abc import Iterable, Mapping, Sequence

Route = list[int]
"""One vehicle's stops in order, without its depot: `2 * trip` picks up, and `2 * trip + 1` drops off.

Both stops of a trip that uses its k-th meeting point, counted from 1, have `k * MEETING_POINT` added.
"""
MEETING_POINT = 2**27
MOST_MEETING_POINTS = 15


def trip_of(stop: int) -> int:
    """The trip that a stop serves."""
    return stop % MEETING_POINT // 2


def trips_of(routes: Iterable[Route]) -> list[int]:
    """The trips that the routes serve."""
    return [stop % MEETING_POINT // 2 for route in routes for stop in route if stop % 2]


def renumbered(route: Route, number: Mapping[int, int] | Sequence[int]) -> Route:
    """The same route, with each trip under its new number."""
    return [stop + 2 * (number[trip] - trip) for stop in route for trip in [trip_of(stop)]]
