"""The stretch of a vehicle's day that each trip is sure to take, whoever shares it.

An inbound mini route's round runs from when its vehicle last left a site or the depot, to the end of its
last drop-off. One vehicle's rounds never overlap. Outbound trips are the same with time running backward.
"""

from dataclasses import dataclass, fields

import numpy as np

from commutepool.model.arrays import Indices
from commutepool.model.legs import NO_LEG
from commutepool.model.problem import Problem
from commutepool.solve.bounds.workload.shortcuts import Shortcuts, bearings_of, hubs_of, landmarks_of

MOST_DIFFERENCES = 3 * 10**8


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
    latest_dropoff_s: Indices
    earliest_end_s: Indices
    approach_s: Indices
    alone_s: Indices
    per_rider_s: Indices
    most_riders: Indices

    @property
    def latest_start_s(self) -> Indices:
        """The latest start of each round."""
        return self.latest_pickup_s - self.approach_s

    def length_s(self, riders: int | Indices) -> Indices:
        """The least length of each round, with that many riders in its mini route."""
        return np.asarray(self.alone_s + (riders - 1) * self.per_rider_s).clip(0)

    def earliest_start_s(self, riders: int | Indices) -> Indices:
        """A round holds a stretch of its least length that starts between this and its latest start."""
        return np.asarray(self.earliest_end_s - self.length_s(riders)).clip(max=self.latest_start_s)

    def take(self, chosen: Indices) -> "Rounds":
        """The chosen rounds, in the order given."""
        return Rounds(*(getattr(self, field.name)[chosen] for field in fields(self)))


def rounds_of(problem: Problem, shortcuts: Shortcuts, *, outbound: bool) -> Rounds:
    """The rounds of the trips of one direction, of which there must be one."""
    chosen = np.flatnonzero(problem.trips.outbound == outbound)
    trips, stop_s, capacity = problem.trips.take(chosen), problem.stop_time_s, problem.capacity
    at_home = trips.earliest_pickup_s, trips.latest_pickup_s
    at_site = trips.earliest_dropoff_s, trips.latest_dropoff_s
    if outbound:
        at_home, at_site = ((-stop_s - late, -stop_s - early) for early, late in (at_site, at_home))

    # What a stop on the way adds to a drive. It is negative where a shortcut gains more than a stop takes.
    home_stop_s, site_stop_s = stop_s - shortcuts.by_home_s, stop_s - shortcuts.by_site_s
    # On its way from the last site, the vehicle may take riders of the other direction home.
    empty_s = _from_nearest_hub_s(problem, trips.home.astype(np.int64), shortcuts, outbound)
    empty_s += capacity * min(0, home_stop_s)
    direct_s = problem.legs.between(trips.origin, trips.destination)[0].astype(np.int64)
    gained_before_s = (capacity - 1) * max(0, -home_stop_s)
    gained_aboard_s = gained_before_s + (capacity - 1) * max(0, -site_stop_s)
    ride_s = stop_s + np.maximum(0, direct_s - gained_aboard_s)
    earliest_pickup_s = np.maximum(at_home[0], at_site[0] - stop_s - trips.ride_limit_s).astype(np.int64)
    return Rounds(
        trips=chosen,
        earliest_pickup_s=earliest_pickup_s,
        latest_pickup_s=np.minimum(at_home[1], at_site[1] - ride_s),
        latest_dropoff_s=at_site[1].astype(np.int64),
        earliest_end_s=np.maximum(earliest_pickup_s + ride_s, at_site[0]) + stop_s,
        approach_s=np.maximum(0, empty_s - gained_before_s),
        alone_s=empty_s + direct_s + 2 * stop_s,
        per_rider_s=np.full(len(chosen), home_stop_s + site_stop_s),
        most_riders=1 + (capacity - trips.seats.astype(np.int64)) // trips.seats.min(),
    )


def _from_nearest_hub_s(problem: Problem, homes: Indices, shortcuts: Shortcuts, outbound: bool) -> Indices:
    """The least time from a site or the depot to each home or, for outbound trips, back."""
    hubs, nearest_s = hubs_of(problem), np.full(len(homes), NO_LEG, dtype=np.int64)
    if np.isin(hubs, landmarks_of(problem)).all():
        for hub in hubs:
            time_s, _ = problem.legs.between(*((homes, hub) if outbound else (hub, homes)))
            nearest_s = np.minimum(nearest_s, time_s)
        return nearest_s
    bearings = bearings_of(problem) * (-1 if outbound else 1)
    of_homes = bearings[homes]
    # Where the hubs are too many, a few count as one that has the least bearings of any.
    for group in np.array_split(hubs, min(len(hubs), 1 + MOST_DIFFERENCES // of_homes.size)):
        nearest_s = np.minimum(nearest_s, (bearings[group].min(axis=0) - of_homes).max(axis=1))
    return (nearest_s - max(shortcuts)).clip(0)
