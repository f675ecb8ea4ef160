"""A finished plan, with everything needed to check and show it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from commutepool.model.backdrop import Backdrop
from commutepool.model.community import Community, Commuter, Direction, Unserved
from commutepool.model.legs import Legs
from commutepool.model.record import NOT_SAVED, Amount, Count, Positive, Seconds
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.model.vehicle_type import VehicleType

Statistics = dict[str, int | float | str | bool | None]
"""What a method counted and timed. Keys carry their units, as in `pricing_s`."""


@dataclass(frozen=True, slots=True)
class Stop:
    """A pickup or a drop-off, at the meeting point `stop` if it names one.

    It begins at `time_s`, in seconds from the day's midnight: below 0 on the evening before.
    """

    commuter: str
    trip: Direction
    action: Literal["pickup", "dropoff"]
    time_s: Seconds
    shift: Positive = 1
    stop: str | None = None

    @property
    def at_home_end(self) -> bool:
        """Whether it is the end of its trip that is not at work."""
        return (self.trip == "inbound") == (self.action == "pickup")


@dataclass(frozen=True, slots=True)
class Charge:
    """An empty vehicle is plugged in from `time_s` until `until_s`, at a site or at its own depot."""

    site: str
    time_s: Seconds
    until_s: Seconds
    stops_before: int = field(default=0, metadata=NOT_SAVED)


@dataclass(frozen=True, slots=True)
class Vehicle:
    """One vehicle's day. `depot` is a site's name, or the id of the commuter at whose home it parks."""

    id: str
    depot: str
    stops: tuple[Stop, ...]
    type: str | None = None
    charges: tuple[Charge, ...] = field(default=(), metadata=NOT_SAVED)  # The file has them among the stops.

    @property
    def day(self) -> tuple[Stop | Charge, ...]:
        """Its stops and its charges, in order."""
        day: list[Stop | Charge] = list(self.stops)
        for charge in reversed(self.charges):
            day.insert(charge.stops_before, charge)
        return tuple(day)


@dataclass(frozen=True)
class Summary:
    """The headline figures. `commuters` counts the people served, and a bound is None unless proved.

    `cost` is for a day, where the vehicle types have costs.
    """

    commuters: Count
    vehicles: Count
    distance_m: Count
    solo_distance_m: Count
    vehicles_bound: Count | None = None
    distance_bound_m: Count | None = None
    cost: Amount | None = None
    cost_bound: Amount | None = None


@dataclass(frozen=True)
class SingleType:
    """The best plan found with vehicles of one type alone."""

    type: str
    vehicles: Count
    distance_m: Count
    cost: Amount


@dataclass(frozen=True, slots=True)
class TripName:
    """Identifies one trip of one person."""

    commuter: str
    trip: Direction
    shift: Positive = 1


@dataclass(frozen=True)
class Bottleneck:
    """Trips between two times that need `vehicles` vehicles by themselves, the most pressing first."""

    vehicles: Count
    start_s: Seconds
    end_s: Seconds
    trips: tuple[TripName, ...]


@dataclass(frozen=True)
class Neighborhood:
    """People who were planned together. A plan for one shared fleet has a single one."""

    depot: str | None
    commuters: tuple[str, ...]
    vehicles: Count
    distance_m: Count
    vehicles_bound: Count | None = None
    distance_bound_m: Count | None = None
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
    was_s: Seconds
    now_s: Seconds
    shift: Positive = 1


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Who rides with whom and when, and how good that is.

    Attributes:
        legs: Indexed like `community.places`. A large plan keeps only the legs that it drives and
            those to and from sites.
        bound_scope: Which plans the bounds are for, such as "mini routes, one fleet".
        shapes: The road's shape for a (source, target) pair of places, as an encoded polyline of
            precision 5. A pair without one is drawn straight.
        single_types: Under the cost objective, what a fleet of each one type would take.
        backdrop: The map around the routes, where the travel source has one.
    """

    summary: Summary
    vehicles: tuple[Vehicle, ...]
    unserved: tuple[Unserved, ...]
    community: Community
    rules: Rules
    settings: Settings
    travel: Travel
    legs: Legs = field(metadata=NOT_SAVED)
    bound_scope: str | None = None
    neighborhoods: tuple[Neighborhood, ...] = ()
    moved: tuple[Moved, ...] = ()
    shapes: Mapping[tuple[int, int], str] = field(default_factory=dict, metadata=NOT_SAVED)
    interrupted: bool = False
    single_types: tuple[SingleType, ...] = ()
    backdrop: Backdrop | None = field(default=None, metadata=NOT_SAVED)

    def __repr__(self) -> str:
        return f"Plan({self.summary})"

    @cached_property
    def rows(self) -> dict[tuple[str, int], Commuter]:
        """The commuter table by id and shift."""
        return {(commuter.id, commuter.shift): commuter for commuter in self.community.commuters}

    @cached_property
    def types(self) -> dict[str | None, VehicleType]:
        """Each type by its name. Without a vehicle table there is one, under None, with the rules' seats."""
        named: dict[str | None, VehicleType] = {kind.name: kind for kind in self.rules.vehicles}
        return named or {None: VehicleType("vehicle", self.rules.capacity)}

    def path(self, vehicle: Vehicle) -> list[int]:
        """The places that a vehicle drives to: its depot, one for each stop and charge, and its depot."""
        sites, homes = self.community.site_index, self.community.home_index
        kind = self.types.get(vehicle.type)
        local = self.settings.depot == "local" and not (kind and kind.depot)
        at_home = vehicle.depot in homes and (
            local or self.settings.shape == "carpool" or vehicle.depot not in sites
        )
        depot = (homes if at_home else sites)[vehicle.depot]
        visits = (
            self.place(stop)
            if isinstance(stop, Stop)
            else depot
            if stop.site == vehicle.depot
            else sites[stop.site]
            for stop in vehicle.day
        )
        return [depot, *visits, depot]

    def place(self, stop: Stop) -> int:
        """Where a stop is, among `community.places`."""
        community = self.community
        if not stop.at_home_end:
            return community.site_index[self.rows[stop.commuter, stop.shift].site]
        return community.home_index[stop.commuter] if stop.stop is None else community.stop_index[stop.stop]

    def stop_time_s(self, stop: Stop) -> int:
        """How long a stop takes on a free road, unless another at the same place follows it."""
        row, community = self.rows[stop.commuter, stop.shift], self.community
        own_s = (row if stop.at_home_end else community.sites[community.site_index[row.site]]).stop_time_s
        return self.rules.stop_time if own_s is None else own_s

    def walk_m(self, stop: Stop) -> int:
        """The way on foot between the rider's home and this stop: 0 at the door, and at work."""
        return 0 if stop.stop is None else self.community.walks[stop.commuter][stop.stop]
