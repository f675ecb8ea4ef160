"""Gives each stop of a map a name of its own."""

import math
from collections import defaultdict

from commutepool.intake.points import distance_km
from commutepool.model.meeting_point import MeetingPoint
from commutepool.travel.map_stops.halts import Halt

SAME_PLACE_KM = 0.04
"""A divided road meets another twice, and a bus stop has two sides. One of each is enough."""


def with_unique_names(halts: list[Halt]) -> list[MeetingPoint]:
    """Two of one name are told apart by the compass, and more by numbers from north to south."""
    places = defaultdict[str, list[tuple[float, float]]](list)
    for name, lat, lon in sorted(halts, key=lambda halt: (halt[0], -halt[1], halt[2])):
        if all(distance_km((lat, lon), other) > SAME_PLACE_KM for other in places[name][-8:]):
            places[name].append((lat, lon))
    stops: dict[str, MeetingPoint] = {}
    for name, points in places.items():
        marks = _sides(*points) if len(points) == 2 else map(str, range(1, len(points) + 1))
        for mark, point in zip(marks, points, strict=True):
            own = name if len(points) == 1 else f"{name} ({mark})"
            stops.setdefault(own, MeetingPoint(own, *point))
    return list(stops.values())


def _sides(upper: tuple[float, float], lower: tuple[float, float]) -> tuple[str, str]:
    east = (upper[1] - lower[1]) * math.cos(math.radians(upper[0]))
    if upper[0] - lower[0] >= abs(east):
        return "north", "south"
    return ("east", "west") if east > 0 else ("west", "east")
