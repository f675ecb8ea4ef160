"""The people to carry and the sites where they work."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

Direction = Literal["inbound", "outbound"]


@dataclass(frozen=True, slots=True)
class Site:
    """A workplace or a depot. It has no coordinates where only a matrix file names it."""

    name: str
    lat: float | None = None
    lon: float | None = None


@dataclass(frozen=True, slots=True)
class Commuter:
    """One shift of one person on one day: a row of the commuter table.

    Times are seconds from the day's midnight, so a night shift's `depart_s` is above 86,400. A one-way
    rider lacks one of the two. A person's shifts share an id and a home, and are numbered from 1 in
    order of time. A home has no coordinates where only a matrix file names it.
    `flex_s` and `max_ride_s` replace the rules' flex and ride limit for this row.
    """

    id: str
    home_lat: float | None
    home_lon: float | None
    site: str
    arrive_s: int | None
    depart_s: int | None
    shift: int = 1
    zone: str | None = None
    day: str | None = None
    flex_s: int | None = None
    max_ride_s: int | None = None
    seats: int = 1
    group: str | None = None
    row: int | None = None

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
    shift: int = 1
    day: str | None = None


@dataclass(frozen=True, slots=True)
class Place:
    """Somewhere a vehicle can stop: a site by its name, or a home by its commuter's id."""

    kind: Literal["site", "home"]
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
    """

    commuters: tuple[Commuter, ...]
    sites: tuple[Site, ...]
    skipped: tuple[Unserved, ...] = ()
    source: str = "the commuter table"
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Community({len(self.commuters)} rows, {len(self.sites)} sites, from {self.source})"

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """The sites, then each person's home. Tables of legs are indexed in this order."""
        homes = {c.id: Place("home", c.id, c.home_lat, c.home_lon) for c in self.commuters}
        return (*(Place("site", s.name, s.lat, s.lon) for s in self.sites), *homes.values())

    @cached_property
    def site_index(self) -> dict[str, int]:
        """Each site's position in `places`."""
        return {site.name: index for index, site in enumerate(self.sites)}

    @cached_property
    def home_index(self) -> dict[str, int]:
        """Each person's position in `places`."""
        return {place.name: index for index, place in enumerate(self.places) if place.kind == "home"}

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
