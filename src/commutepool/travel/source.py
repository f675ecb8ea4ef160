"""The interface behind which every source of travel times sits."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from commutepool.model.arrays import Floats, Indices, Ints
from commutepool.model.backdrop import Backdrop
from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG
from commutepool.model.meeting_point import MeetingPoint
from commutepool.system.errors import InputError

MAX_SNAP_M = 1000
"""A place farther than this from a road is off the map. Routers would answer for the nearest road."""

_WHERE_TO_GIVE = {
    "site": "site {!r} has no coordinates. Give them with --sites FILE or in the columns work_lat and "
    "work_lon",
    "home": "home of {!r} has no coordinates. Give them in the columns home_lat and home_lon",
    "stop": "stop {!r} has no coordinates. Give them in the columns lat and lon",
}

Pairs = tuple[Indices, Indices]
"""The positions of some sources, and that of each one's target."""
Answer = tuple[Ints, Ints]
"""Whole seconds and whole meters, NO_LEG where there is no route."""


class TravelSource(ABC):
    """Answers how long and how far it is between places."""

    estimated = False
    """Whether the answers are guesses from coordinates."""

    finds_fastest_routes = True
    """Whether each time is that of a fastest route. No bound relies on it; programs for 0.1.0 may read it."""

    is_metric = False
    """Whether it is certain that its times, before rounding, keep the triangle inequality."""

    times_per_s = 0
    """About how many times it gives in a second, or 0 if it should never be asked for every pair."""

    goes_by_coordinates = False
    """Whether places with the same coordinates have the same legs, whatever their names."""

    holds_every_leg = False
    """Whether all answers are in memory already, so that asking for every pair costs little."""

    answers_any_pairs = False
    """Whether `answer` takes no longer for scattered pairs than for those of a few sources and targets."""

    sources_in_block = 100
    """How many neighboring places are best asked about together."""

    @property
    @abstractmethod
    def description(self) -> str:
        """A phrase that completes "Travel times are from ...". It holds no key and no folder."""

    @property
    def knows_distance(self) -> bool:
        """Whether the distances of its answers mean anything."""
        return True

    @abstractmethod
    def table(self, sources: Sequence[Place], targets: Sequence[Place]) -> Answer:
        """The legs from each source to each target."""

    def answer(
        self, places: Sequence[Place], blocks: Iterable[Pairs], workers: int
    ) -> Generator[Answer, None, None]:
        """The legs of each block of pairs of `places`, in order. It may use `workers` cores."""
        for block in blocks:
            yield from_table(self.table, places, block)

    def times_only(self) -> "TravelSource":
        """The same source, which may leave the distances of its answers wrong if that is quicker."""
        return self

    def cache_key(self) -> str | None:
        """Names the map, so that answers can be kept on disk. None if they are cheap to get again."""
        return None

    def faults(self, places: Sequence[Place]) -> dict[int, str]:
        """The places that this source cannot serve, by position, each with its cause and remedy."""
        return {}

    def knows(self, place: Place) -> bool:
        """Whether it can be asked about this place at all."""
        return place.lat is not None

    def meeting_points(self) -> tuple[MeetingPoint, ...] | None:
        """The places of its map where a vehicle may halt, or None if it has no map to read."""
        return None

    def footpaths(self) -> "TravelSource | None":
        """Travel on foot on the same map, if it has one."""
        return None

    def notes(self, places: Sequence[Place]) -> list[str]:
        """What the user should know about how these places' legs were read."""
        return []

    def walks_m(self, places: Sequence[Place]) -> Ints:
        """How far each place is from the road where it is served, or 0 where the source cannot tell."""
        return np.zeros(len(places), dtype=np.int32)

    def shapes(self, legs: Sequence[tuple[Place, Place]]) -> list[str | None]:
        """The road's shape for each leg as an encoded polyline, or None where it is unknown."""
        return [None] * len(legs)

    def many_shapes(self, legs: Sequence[tuple[Place, Place]], workers: int) -> list[str | None]:
        """As `shapes`, but it may use `workers` cores."""
        return self.shapes(legs)

    def backdrop(self, places: Sequence[Place]) -> Backdrop | None:
        """The streets, water and place names around these places, or None if it has no map to read."""
        return None


def from_table(
    table: Callable[[Sequence[Place], Sequence[Place]], Answer], places: Sequence[Place], block: Pairs
) -> Answer:
    """Pick the pairs out of one table of all their sources by all their targets."""
    (rows, row), (columns, column) = (np.unique(ends, return_inverse=True) for ends in block)
    time_s, distance_m = table([places[at] for at in rows.tolist()], [places[at] for at in columns.tolist()])
    return time_s[row, column], distance_m[row, column]


def coordinates(places: Sequence[Place]) -> Floats:
    """A row of latitude and longitude for each place."""
    for place in places:
        if place.lat is None or place.lon is None:
            raise InputError(
                f"The {_WHERE_TO_GIVE[place.kind].format(place.name)}, "
                "or give travel times with --matrix FILE."
            )
    return np.array([(place.lat, place.lon) for place in places], dtype=np.float64).reshape(-1, 2)


def whole(values: ArrayLike) -> Ints:
    """Round a router's answers. A missing one becomes NO_LEG, and OSRM's -1 m between close points 0."""
    numbers = np.fmin(np.rint(np.asarray(values, dtype=np.float64)), NO_LEG)
    return np.asarray(np.maximum(numbers, 0), dtype=np.int32)
