"""The people to carry and the sites where they work."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.record import Count, Latitude, Longitude, Positive, Seconds
from commutepool.system.paused_collector import paused_collector

Direction = Literal["inbound", "outbound"]
WARNING = "Warning: "
"""What a note starts with if the plan may be other than the user expects."""


@dataclass(frozen=True, slots=True)
class Site:
    """A workplace or a depot. It has no coordinates where only a matrix file names it.

    `stop_time_s` replaces the rules' stop time here.
    """

    name: str
    lat: Latitude | None = None
    lon: Longitude | None = None
    stop_time_s: Count | None = None


@dataclass(frozen=True, slots=True)
class Commuter:
    """One shift of one person on one day: a row of the commuter table.

    Times are seconds from the day's midnight, so a night shift's `depart_s` is above 86,400. A one-way
    rider lacks one of the two. A person's shifts share an id and a home, and are numbered from 1 in
    order of time. `flex_s`, `max_ride_s`, `stop_time_s` (at the home end) and `walk_m` replace the rules'
    own for this row. Its `needs` must all be among its vehicle's features. A home has no coordinates
    where only a matrix file names it.
    """

    id: str
    home_lat: Latitude | None
    home_lon: Longitude | None
    site: str
    arrive_s: Seconds | None
    depart_s: Seconds | None
    shift: Positive = 1
    zone: str | None = None
    day: str | None = None
    flex_s: Seconds | None = None
    max_ride_s: Seconds | None = None
    seats: Positive = 1
    group: str | None = None
    row: int | None = None
    needs: tuple[str, ...] = ()
    stop_time_s: Count | None = None
    walk_m: Count | None = None

    @property
    def trips(self) -> tuple[Direction, ...]:
        """The trips that this row asks for, in order of time."""
        if self.arrive_s is None:
            return ("outbound",)
        return ("inbound",) if self.depart_s is None else ("inbound", "outbound")


@dataclass(frozen=True, slots=True)
class Unserved:
    """A trip that no vehicle makes, and why."""

    commuter: str
    trip: Direction
    reason: str
    shift: Positive = 1
    day: str | None = None


@dataclass(frozen=True, slots=True)
class Place:
    """Somewhere a vehicle can stop: a site or a meeting point by its name, or a home by its commuter's id."""

    kind: Literal["site", "home", "stop"]
    name: str
    lat: float | None
    lon: float | None


@dataclass(frozen=True)
class Community:
    """A commuter table, read and checked.

    Attributes:
        skipped: The trips of the bad rows that the user asked to skip.
        source: The table's file name, for messages.
        notes: What the reader decided, such as how it matched the columns.
        stops: The meeting points that are on offer to somebody.
        walks: For each person, the meeting points on offer and the meters on foot to each.
    """

    commuters: tuple[Commuter, ...]
    sites: tuple[Site, ...]
    skipped: tuple[Unserved, ...] = ()
    source: str = "the commuter table"
    notes: tuple[str, ...] = ()
    stops: tuple[MeetingPoint, ...] = ()
    walks: Mapping[str, Mapping[str, Count]] = field(default_factory=dict, hash=False)

    def __repr__(self) -> str:
        return f"Community({len(self.commuters)} rows, {len(self.sites)} sites, from {self.source})"

    @property
    def day(self) -> str | None:
        """The day's name, once a table has been split by day."""
        return next((row.day for row in self.commuters), None)

    @property
    def remarks(self) -> tuple[str, ...]:
        """The notes that are no warnings."""
        return tuple(note for note in self.notes if not note.startswith(WARNING))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes that the user should not miss, such as of a column that was passed over."""
        return tuple(note.removeprefix(WARNING) for note in self.notes if note.startswith(WARNING))

    @cached_property
    @paused_collector()
    def places(self) -> tuple[Place, ...]:
        """The sites, each person's home, then the meeting points. Tables of legs are in this order."""
        homes = {c.id: Place("home", c.id, c.home_lat, c.home_lon) for c in self.commuters}
        return self._places_with(homes.values())

    def _places_with(self, homes: Iterable[Place]) -> tuple[Place, ...]:
        sites = (Place("site", site.name, site.lat, site.lon) for site in self.sites)
        return (*sites, *homes, *(Place("stop", stop.name, stop.lat, stop.lon) for stop in self.stops))

    @cached_property
    def site_index(self) -> dict[str, int]:
        """Each site's position in `places`."""
        return {site.name: index for index, site in enumerate(self.sites)}

    @cached_property
    def home_index(self) -> dict[str, int]:
        """Each person's position in `places`."""
        return {place.name: index for index, place in enumerate(self.places) if place.kind == "home"}

    @cached_property
    def stop_index(self) -> dict[str, int]:
        """Each meeting point's position in `places`."""
        return {stop.name: at for at, stop in enumerate(self.stops, len(self.places) - len(self.stops))}

    def by_day(self) -> dict[str | None, "Community"]:
        """One community for each day, in the table's order. A table without days has the key None."""
        rows: dict[str | None, list[Commuter]] = {}
        for commuter in self.commuters:
            rows.setdefault(commuter.day, []).append(commuter)
        # A skipped row whose day has no plan is listed on every day, so that it is never lost.
        return {
            day: replace(
                self,
                commuters=tuple(commuters),
                skipped=tuple(trip for trip in self.skipped if trip.day == day or trip.day not in rows),
            )
            for day, commuters in rows.items()
        }

    def locate(self, commuter: Commuter) -> str:
        """Where to find this commuter, as the start of a message."""
        row = "" if commuter.row is None else f", row {commuter.row}"
        return f"{self.source}{row} (id {commuter.id})"
