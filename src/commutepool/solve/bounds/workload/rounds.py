"""The stretch of a vehicle's day that each trip is sure to take, whoever shares it.

An inbound mini route's round runs from when its vehicle last left a hub, to the end of its
last drop-off. One vehicle's rounds never overlap. Outbound trips are the same with time running backward.
"""

from dataclasses import dataclass, fields

import numpy as np

from commutepool.model.arrays import Floats, Indices
from commutepool.model.problem import Problem
from commutepool.solve.bounds.workload.floors import Floors


@dataclass(frozen=True, eq=False)
class Rounds:
    """What is sure of each trip's round, in times that run backward for outbound trips.

    Attributes:
        approach_s: The least time from the round's start to the trip's pickup.
        alone_s: The least length of the round. Each further rider adds `per_rider_s`.
    """

    trips: Indices
    earliest_pickup_s: Indices
    latest_pickup_s: Indices
    earliest_dropoff_s: Indices
    latest_dropoff_s: Indices
    earliest_end_s: Indices
    approach_s: Indices
    alone_s: Indices
    per_rider_s: Indices
    most_riders: Indices
    seats: Indices
    most_seats: Indices

    @property
    def latest_start_s(self) -> Indices:
        """The latest start of each round."""
        return self.latest_pickup_s - self.approach_s

    def length_s(self, riders: int | Indices) -> Indices:
        """The least length of each round, with that many riders in its mini route."""
        return np.asarray(self.alone_s + (riders - 1) * self.per_rider_s)

    def earliest_start_s(self, riders: int | Indices) -> Indices:
        """A round holds a stretch of its least length that starts between this and its latest start."""
        return np.asarray(self.earliest_end_s - self.length_s(riders)).clip(max=self.latest_start_s)

    def part(self, riders: int | Indices) -> Floats:
        """Each trip's least part of the seats that are taken, with that many riders in its mini route."""
        taken = self.seats + (riders - 1) * self.seats.max()
        return np.asarray(self.seats / np.minimum(taken, self.most_seats))

    def take(self, chosen: Indices) -> "Rounds":
        """The chosen rounds, in the order given."""
        return Rounds(*(getattr(self, field.name)[chosen] for field in fields(self)))


def rounds_of(problem: Problem, floors: Floors, *, outbound: bool) -> Rounds:
    """The rounds of the trips of one direction that fit in a vehicle."""
    chosen = np.flatnonzero((problem.trips.outbound == outbound) & (problem.trips.seats <= problem.capacity))
    trips, stop_s, capacity = problem.trips.take(chosen), problem.stop_time_s, problem.capacity
    at_home = trips.earliest_pickup_s, trips.latest_pickup_s
    at_site = trips.earliest_dropoff_s, trips.latest_dropoff_s
    if outbound:
        at_home, at_site = ((-stop_s - late, -stop_s - early) for early, late in (at_site, at_home))

    empty_s, ride_s = floors.ways.empty[chosen], stop_s + floors.ways.direct[chosen]
    earliest_pickup_s = np.maximum(at_home[0], at_site[0] - stop_s - trips.ride_limit_s).astype(np.int64)
    return Rounds(
        trips=chosen,
        earliest_pickup_s=earliest_pickup_s,
        latest_pickup_s=np.minimum(at_home[1], at_site[1] - ride_s),
        earliest_dropoff_s=at_site[0].astype(np.int64),
        latest_dropoff_s=at_site[1].astype(np.int64),
        earliest_end_s=np.maximum(earliest_pickup_s + ride_s, at_site[0]) + stop_s,
        approach_s=empty_s,
        alone_s=empty_s + ride_s + stop_s,
        per_rider_s=np.full(len(chosen), 2 * stop_s - floors.lost_s),
        most_riders=1 + (capacity - trips.seats.astype(np.int64)) // trips.seats.min(initial=capacity),
        seats=trips.seats,
        most_seats=np.full(len(chosen), capacity),
    )
