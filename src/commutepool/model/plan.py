"""A finished plan, with everything needed to check and show it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from commutepool.model.community import Community, Commuter, Direction, Unserved
from commutepool.model.legs import Legs
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings

Statistics = dict[str, int | float | str | bool | None]
"""What a method counted and timed. Keys carry their units, as in `pricing_s`."""


@dataclass(frozen=True, slots=True)
class Stop:
    """A pickup or a drop-off, which begins at `time_s`."""

    commuter: str
    trip: Direction
    action: Literal["pickup", "dropoff"]
    time_s: int
    shift: int = 1


@dataclass(frozen=True, slots=True)
class Vehicle:
    """One vehicle's day. `depot` is a site's name, or the id of the commuter at whose home it parks."""

    id: str
    depot: str
    stops: tuple[Stop, ...]


@dataclass(frozen=True)
class Summary:
    """The headline figures. `commuters` counts the people served, and a bound is None unless proved."""

    commuters: int
    vehicles: int
    distance_m: int
    solo_distance_m: int
    vehicles_bound: int | None = None
    distance_bound_m: int | None = None


@dataclass(frozen=True, slots=True)
class TripName:
    """Identifies one trip of one person."""

    commuter: str
    trip: Direction
    shift: int = 1


@dataclass(frozen=True)
class Bottleneck:
    """Trips between two times that need `vehicles` vehicles by themselves, the most pressing first."""

    vehicles: int
    start_s: int
    end_s: int
    trips: tuple[TripName, ...]


@dataclass(frozen=True)
class Neighborhood:
    """People who were planned together. A plan for one shared fleet has a single one."""

    depot: str | None
    commuters: tuple[str, ...]
    vehicles: int
    distance_m: int
    vehicles_bound: int | None = None
    distance_bound_m: int | None = None
    bottleneck: Bottleneck | None = None
    statistics: Statistics = field(default_factory=dict)


@dataclass(frozen=True)
class Travel:
    """Which travel times the plan assumed. `description` is a phrase such as "the road map x.osm.pbf".

    Without `knows_distance`, every distance in memory stands for driving time, at `STAND_IN_M_PER_S`.
    """

    description: str
    estimated: bool
    slowdown: float = 0
    knows_distance: bool = True

    def meters(self, distance_m: int) -> int | None:
        """A distance for a table or a file, or None where it only stands for time."""
        return distance_m if self.knows_distance else None


@dataclass(frozen=True, slots=True)
class Moved:
    """A trip whose pickup differs from that of the plan that the run started from."""

    commuter: str
    trip: Direction
    was_s: int
    now_s: int
    shift: int = 1


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Who rides with whom and when, and how good that is.

    Attributes:
        legs: Indexed like `community.places`. A large plan keeps only the legs that it drives and
            those to and from sites.
        bound_scope: Which plans the bounds are for, such as "mini routes, one fleet".
        shapes: The road's shape for a (source, target) pair of places, as an encoded polyline of
            precision 5. A pair without one is drawn straight.
    """

    summary: Summary
    vehicles: tuple[Vehicle, ...]
    unserved: tuple[Unserved, ...]
    community: Community
    rules: Rules
    settings: Settings
    travel: Travel
    legs: Legs
    bound_scope: str | None = None
    neighborhoods: tuple[Neighborhood, ...] = ()
    moved: tuple[Moved, ...] = ()
    shapes: Mapping[tuple[int, int], str] = field(default_factory=dict)
    interrupted: bool = False

    def __repr__(self) -> str:
        return f"Plan({self.summary})"

    @cached_property
    def rows(self) -> dict[tuple[str, int], Commuter]:
        """The commuter table by id and shift."""
        return {(commuter.id, commuter.shift): commuter for commuter in self.community.commuters}

    def path(self, vehicle: Vehicle) -> list[int]:
        """The places that a vehicle visits: its depot, one for each stop, and its depot again."""
        sites, homes = self.community.site_index, self.community.home_index
        parks_at_home = self.settings.depot == "local" or self.settings.method == "carpool"
        at_home = vehicle.depot in homes and (parks_at_home or vehicle.depot not in sites)
        depot = (homes if at_home else sites)[vehicle.depot]
        visits = (
            homes[stop.commuter]
            if (stop.trip == "inbound") == (stop.action == "pickup")
            else sites[self.rows[stop.commuter, stop.shift].site]
            for stop in vehicle.stops
        )
        return [depot, *visits, depot]

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Check the plan, then write all of its files to `folder`, or none of them."""
        # The one import against the layers: the contract asks for this method.
        from commutepool.api.save_plan import save_plan

        save_plan(self, folder)
