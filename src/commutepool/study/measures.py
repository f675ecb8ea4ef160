"""The measures of the paper's section 7, kept as sums so that zones add up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from commutepool.model.clock import Clock
from commutepool.model.community import Commuter
from commutepool.model.plan import Plan
from commutepool.study.itinerary import Itinerary, Longs


@dataclass(frozen=True)
class Spread:
    """A quantity's total over the vehicles, its mean, and its standard deviation among them."""

    total: int
    mean: float
    sd: float

    @classmethod
    def of(cls, values: Longs) -> "Spread":
        """The spread of one value for each vehicle."""
        if not len(values):
            return cls(0, 0.0, 0.0)
        return cls(int(values.sum()), float(values.mean()), float(values.std()))


@dataclass(frozen=True)
class Measures:
    """One day of one way to commute.

    A rider is aboard from the end of the pickup stop to the start of the drop-off stop, as for the ride
    limit. A vehicle is busy while a rider is aboard, and while it drives empty.

    Attributes:
        occupancy_s: Vehicle time with 1, 2, ... riders aboard.
        ride_s, walk_m: The sums of all trips' ride times and walks.
    """

    commuters: int
    vehicles: int
    trips: Spread
    distance_m: Spread
    rider_s: Spread
    busy_s: Spread
    empty_m: int
    occupancy_s: tuple[int, ...]
    ride_s: int
    walk_m: int = 0

    @property
    def empty_share(self) -> float:
        """The share of the distance that is driven with nobody aboard."""
        return share(self.empty_m, self.distance_m.total)

    @property
    def occupancy(self) -> list[float]:
        """Of the time with a rider aboard, the share with 1, 2, ... riders."""
        return [share(time_s, self.rider_s.total) for time_s in self.occupancy_s]

    @property
    def mean_riders(self) -> float:
        """Riders aboard, on average over the time with any."""
        return share(self.ride_s, self.rider_s.total)

    @property
    def mean_ride_s(self) -> float:
        """The ride time of the average trip."""
        return share(self.ride_s, self.trips.total)

    @property
    def mean_walk_m(self) -> float:
        """The walk of the average trip, counting those from the door."""
        return share(self.walk_m, self.trips.total)


def share(part: float, whole: float) -> float:
    """`part` over `whole`, and 0 where there is no whole."""
    return part / whole if whole else 0.0


def measure(itinerary: Itinerary) -> Measures:
    """The measures of a plan."""
    plan, visits = itinerary.plan, itinerary.visits
    before, stop_s = visits.aboard_before, visits.stand_s
    # Between two stops everyone rides; during one, all but the rider who gets in or out.
    between_s = np.where(before > 0, visits.time_s - np.roll(visits.time_s + stop_s, 1), 0)
    seated = np.minimum(before, visits.aboard)
    during_s = np.where(seated > 0, stop_s, 0)
    seats = max(kind.seats for kind in plan.types.values()) + 1
    occupancy_s = np.bincount(before, between_s, seats) + np.bincount(seated, during_s, seats)
    rider_s = visits.sum_by_vehicle(between_s + during_s)
    return Measures(
        commuters=plan.summary.commuters,
        vehicles=len(plan.vehicles),
        trips=Spread.of(visits.sum_by_vehicle((visits.row >= 0).astype(np.int64)) // 2),
        distance_m=Spread.of(visits.sum_by_vehicle(visits.leg_m)),
        rider_s=Spread.of(rider_s),
        busy_s=Spread.of(rider_s + visits.sum_by_vehicle(np.where(before == 0, visits.leg_s, 0))),
        empty_m=int(visits.leg_m[before == 0].sum()),
        occupancy_s=tuple(int(time_s) for time_s in occupancy_s[1:]),
        ride_s=int(itinerary.rides.ride_s.sum()),
        walk_m=int(visits.walk_m.sum()),
    )


def measure_solo(plan: Plan, rows: Iterable[Commuter]) -> Measures:
    """The measures if these rows of the plan's table drove alone: a car a person, and direct trips."""
    community = plan.community
    trips = [
        (community.home_index[row.id], community.site_index[row.site], trip == "outbound", _wish_s(row, trip))
        for row in rows
        for trip in row.trips
    ]
    home, site, outbound, wish_s = np.array(trips, dtype=np.int64).reshape(-1, 4).T
    time_s, distance_m = plan.legs.between(np.where(outbound, site, home), np.where(outbound, home, site))
    # Under traffic, a drive to work ends at the wished time, and a drive home begins at it.
    clock = Clock(plan.rules.traffic)
    time_s = abs(clock.time_s(clock.reading_s(wish_s) + np.where(outbound, time_s, -time_s)) - wish_s)
    cars, car = np.unique(home, return_inverse=True)
    driving_s = Spread.of(np.bincount(car, time_s).astype(np.int64))
    return Measures(
        commuters=len(cars),
        vehicles=len(cars),
        trips=Spread.of(np.bincount(car)),
        distance_m=Spread.of(np.bincount(car, distance_m).astype(np.int64)),
        rider_s=driving_s,
        busy_s=driving_s,
        empty_m=0,
        occupancy_s=(driving_s.total,),
        ride_s=driving_s.total,
    )


def _wish_s(row: Commuter, trip: str) -> int | None:
    return row.depart_s if trip == "outbound" else row.arrive_s


def combine(parts: Sequence[Measures]) -> Measures:
    """The measures of several fleets taken as one."""
    counts = [part.vehicles for part in parts]

    def pooled(spreads: list[Spread]) -> Spread:
        total = sum(spread.total for spread in spreads)
        mean = share(total, sum(counts))
        # The law of total variance: within the parts, plus between them.
        squares = sum(n * (s.sd**2 + (s.mean - mean) ** 2) for n, s in zip(counts, spreads, strict=True))
        return Spread(total, mean, share(squares, sum(counts)) ** 0.5)

    return Measures(
        commuters=sum(part.commuters for part in parts),
        vehicles=sum(counts),
        trips=pooled([part.trips for part in parts]),
        distance_m=pooled([part.distance_m for part in parts]),
        rider_s=pooled([part.rider_s for part in parts]),
        busy_s=pooled([part.busy_s for part in parts]),
        empty_m=sum(part.empty_m for part in parts),
        occupancy_s=tuple(map(sum, zip_longest(*(part.occupancy_s for part in parts), fillvalue=0))),
        ride_s=sum(part.ride_s for part in parts),
        walk_m=sum(part.walk_m for part in parts),
    )
