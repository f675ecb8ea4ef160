"""The problem as solvers see it: numbered trips between numbered places."""

from dataclasses import dataclass, field, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from commutepool.model.arrays import Flags, Indices, Ints
from commutepool.model.legs import DenseLegs, Legs, known_legs_among, legs_among
from commutepool.model.route import MEETING_POINT
from commutepool.model.route import Route as Route
from commutepool.model.vehicle_spec import VehicleSpec


@dataclass(frozen=True, eq=False)
class Trips:
    """One array for each property of a trip.

    Attributes:
        ride_limit_s: From the end of the pickup stop to the start of the drop-off stop.
        pool: Trips may share a mini route only within a pool. It is `2 * group`, plus 1 if outbound.
        wish_s: When an inbound trip would like to arrive, or an outbound trip to leave.
        commuter: The trip's position in `Community.commuters`.
        needs: A bit for each feature that its vehicle must have. Left out, no trip has any.

    All four ends of the windows are finite, and each trip can be served alone by its direct leg.
    """

    origin: Ints
    destination: Ints
    earliest_pickup_s: Ints
    latest_pickup_s: Ints
    earliest_dropoff_s: Ints
    latest_dropoff_s: Ints
    ride_limit_s: Ints
    seats: Ints
    pool: Ints
    wish_s: Ints
    commuter: Ints
    needs: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int32))

    def __post_init__(self) -> None:
        if len(self.needs) == 0:
            object.__setattr__(self, "needs", np.zeros(len(self), dtype=np.int32))

    def __len__(self) -> int:
        return len(self.origin)

    @property
    def outbound(self) -> Flags:
        """Whether each trip goes home."""
        return (self.pool & 1).astype(np.bool_)

    @property
    def home(self) -> Ints:
        """The home end of each trip."""
        return np.where(self.outbound, self.destination, self.origin)

    @property
    def site(self) -> Ints:
        """The work end of each trip."""
        return np.where(self.outbound, self.origin, self.destination)

    @property
    def stop_places(self) -> Ints:
        """The place of each stop, numbered as in a Route."""
        return np.column_stack([self.origin, self.destination]).ravel()

    def take(self, chosen: Indices) -> "Trips":
        """The chosen trips, numbered in the order given."""
        return Trips(*(getattr(self, each.name)[chosen] for each in fields(self)))


@dataclass(frozen=True, eq=False)
class MeetingPoints:
    """The places that may stand in for each trip's home, a row a trip, the shortest walk first.

    A row is filled up with the place -1. The windows and the ride limit stay those of the trip.
    """

    place: Ints
    walk_m: Ints


@dataclass(frozen=True, eq=False)
class Problem:
    """Trips to serve from one depot. Every stop takes `stop_time_s`; leaving the depot takes none.

    Attributes:
        overlaps: Each trip with the same person's next, where their windows leave no stop's time between
            them. A person's pairs come in order. The first must end before the second begins. Methods
            and bounds ignore this, which relaxes the problem, and `keep_order` sees to it for them all.
        types: The vehicles to choose from. With none, all have `capacity` seats and start at `depot`.
            Otherwise `capacity` is that of the largest.
        relaxation: Where this problem is tighter than the rules as stated, a looser one with the same
            trips and places. Bounds are computed on that.
    """

    trips: Trips
    legs: Legs
    depot: int
    capacity: int
    stop_time_s: int
    overlaps: tuple[tuple[int, int], ...] = ()
    types: tuple[VehicleSpec, ...] = ()
    meeting_points: MeetingPoints | None = None
    relaxation: "Problem | None" = None

    @property
    def matrix(self) -> DenseLegs:
        """The legs, for the solvers that need every pair."""
        if not isinstance(self.legs, DenseLegs):
            raise TypeError("This solver needs the legs of every pair of places.")
        return self.legs

    def take(self, chosen: Indices) -> "Problem":
        """The chosen trips as a problem of their own, between the same places."""
        points = self.meeting_points
        number = {trip: at for at, trip in enumerate(chosen.tolist())} if self.overlaps else {}
        return replace(
            self,
            trips=self.trips.take(chosen),
            overlaps=tuple((number[a], number[b]) for a, b in self.overlaps if a in number and b in number),
            meeting_points=points and MeetingPoints(points.place[chosen], points.walk_m[chosen]),
            relaxation=self.relaxation and self.relaxation.take(chosen),
        )

    @property
    def places_in_use(self) -> Indices:
        """Those of the trips, the meeting points, the depots and the chargers, in order."""
        used: list[ArrayLike] = [self.trips.origin, self.trips.destination, [self.depot]]
        used += [spec.places for spec in self.types if spec.places]
        if (points := self.meeting_points) is not None:
            used.append(points.place[points.place >= 0])
        return np.unique(np.concatenate(used))

    def part(self, chosen: Indices, *, dense: bool = True) -> "Problem":
        """The chosen trips as a problem of their own, with only their places. Its legs may stay sparse."""
        own = self.take(chosen)
        trips, points = own.trips, own.meeting_points
        named = [self.depot, *(place for spec in self.types for place in spec.places)]
        places = own.places_in_use
        new = np.full(self.legs.size + 1, -1, dtype=np.int32)  # The last keeps -1 as it is.
        new[places] = np.arange(len(places))
        return replace(
            own,
            trips=replace(trips, origin=new[trips.origin], destination=new[trips.destination]),
            legs=(legs_among if dense else known_legs_among)(self.legs, places),
            depot=int(new[self.depot]),
            types=tuple(spec.renumbered({at: int(new[at]) for at in named}) for spec in self.types),
            meeting_points=points and replace(points, place=new[points.place]),
            relaxation=self.relaxation
            and replace(self.relaxation, depot=self.depot).part(chosen, dense=dense),
        )

    def as_met(self, routes: list[Route]) -> tuple["Problem", list[Route]]:
        """The problem with each home moved to the meeting point that `routes` use, and their plain stops."""
        if self.meeting_points is None or not routes:
            return self, routes
        point, stop = np.divmod(np.concatenate(routes), MEETING_POINT)
        walkers, trips, home = stop[point > 0] // 2, self.trips, self.trips.home
        home[walkers] = self.meeting_points.place[walkers, point[point > 0] - 1]
        origin, destination = np.where(trips.outbound, [trips.site, home], [home, trips.site])
        met = replace(self, trips=replace(trips, origin=origin, destination=destination), meeting_points=None)
        return met, [[stop % MEETING_POINT for stop in route] for route in routes]

    def walks_m(self, route: Route) -> list[int]:
        """How far the rider of each stop walks."""
        if self.meeting_points is None:
            return [0] * len(route)
        point, stop = np.divmod(route, MEETING_POINT)
        walks_m: list[int] = np.where(point > 0, self.meeting_points.walk_m[stop // 2, point - 1], 0).tolist()
        return walks_m

    def distance_m(self, routes: list[Route], *, depot_legs: bool = True) -> int:
        """The length of `routes` from `depot`, whatever their types. Without depot legs, each is a loop."""
        if not routes:
            return 0
        met, routes = self.as_met(routes)
        places = met.trips.stop_places[np.concatenate(routes)]
        last = np.cumsum([len(route) for route in routes]) - 1
        first = places[np.concatenate([[0], last[:-1] + 1])]
        following = np.roll(places, -1)
        following[last] = self.depot if depot_legs else first
        total = int(self.legs.between(places, following)[1].sum(dtype=np.int64))
        if depot_legs:
            total += int(self.legs.between(self.depot, first)[1].sum(dtype=np.int64))
        return total
