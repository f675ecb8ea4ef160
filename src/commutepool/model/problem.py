"""The problem as solvers see it: numbered trips between numbered places."""

from dataclasses import dataclass, fields, replace

import numpy as np

from commutepool.model.arrays import Flags, Indices, Ints
from commutepool.model.legs import DenseLegs, Legs, legs_among

Route = list[int]
"""One vehicle's stops in order, without its depot: `2 * trip` picks up, and `2 * trip + 1` drops off."""


@dataclass(frozen=True, eq=False)
class Trips:
    """One array for each property of a trip.

    Attributes:
        ride_limit_s: From the end of the pickup stop to the start of the drop-off stop.
        pool: Trips may share a mini route only within a pool. It is `2 * group`, plus 1 if outbound.
        wish_s: When an inbound trip would like to arrive, or an outbound trip to leave.
        commuter: The trip's position in `Community.commuters`.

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
        return Trips(*(getattr(self, field.name)[chosen] for field in fields(self)))


@dataclass(frozen=True, eq=False)
class Problem:
    """Trips to serve from one depot. Every stop takes `stop_time_s`; leaving the depot takes none.

    Attributes:
        overlaps: Each trip with the same person's next, where their windows leave no stop's time between
            them. A person's pairs come in order. The first must end before the second begins. Methods
            and bounds ignore this, which relaxes the problem, and `keep_order` sees to it for them all.
    """

    trips: Trips
    legs: Legs
    depot: int
    capacity: int
    stop_time_s: int
    overlaps: tuple[tuple[int, int], ...] = ()

    @property
    def matrix(self) -> DenseLegs:
        """The legs, for the solvers that need every pair."""
        if not isinstance(self.legs, DenseLegs):
            raise TypeError("This solver needs the legs of every pair of places.")
        return self.legs

    def part(self, chosen: Indices) -> "Problem":
        """The chosen trips as a problem of their own, with a matrix of only their places."""
        trips = self.trips.take(chosen)
        ends = np.concatenate([trips.origin, trips.destination, [self.depot]])
        places, inverse = np.unique(ends, return_inverse=True)
        origin, destination = inverse[:-1].astype(np.int32).reshape(2, -1)
        number = {trip: at for at, trip in enumerate(chosen.tolist())} if self.overlaps else {}
        return replace(
            self,
            trips=replace(trips, origin=origin, destination=destination),
            legs=legs_among(self.legs, places),
            depot=int(inverse[-1]),
            overlaps=tuple((number[a], number[b]) for a, b in self.overlaps if a in number and b in number),
        )

    def distance_m(self, routes: list[Route], *, depot_legs: bool = True) -> int:
        """The length of `routes`. Without depot legs, each route is a loop back to its first stop."""
        if not routes:
            return 0
        places = self.trips.stop_places[np.concatenate(routes)]
        last = np.cumsum([len(route) for route in routes]) - 1
        first = places[np.concatenate([[0], last[:-1] + 1])]
        following = np.roll(places, -1)
        following[last] = self.depot if depot_legs else first
        total = int(self.legs.between(places, following)[1].sum(dtype=np.int64))
        if depot_legs:
            total += int(self.legs.between(self.depot, first)[1].sum(dtype=np.int64))
        return total
