"""A valid plan as flat arrays, from which every measure, table and chart is drawn."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Flags
from commutepool.model.plan import Plan

Longs = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Visits:
    """Each vehicle's depot, stops and depot again, one vehicle after another.

    Attributes:
        time_s: When the stop begins. A vehicle leaves its depot as late as it can, and returns at once.
        leg_s, leg_m: The drive from the visit before, which is 0 for a vehicle's first.
        aboard: Riders in the vehicle when it leaves.
        row: The stop's position in `Community.commuters`, and -1 at a depot.
        starts: Where each vehicle's visits begin, and the number of visits at the end.
    """

    vehicle: Longs
    place: Longs
    time_s: Longs
    leg_s: Longs
    leg_m: Longs
    aboard: Longs
    row: Longs
    outbound: Flags
    starts: Longs

    @property
    def aboard_before(self) -> Longs:
        """Riders in the vehicle when it arrives."""
        return np.roll(self.aboard, 1)

    def sum_by_vehicle(self, values: Longs) -> Longs:
        """Add up a value of each visit."""
        return np.diff(np.concatenate([[0], np.cumsum(values)])[self.starts])


@dataclass(frozen=True, eq=False)
class Rides:
    """The trips served, in the order of the commuter table. `pickup` and `dropoff` index the visits."""

    pickup: Longs
    dropoff: Longs
    ride_s: Longs
    direct_s: Longs
    direct_m: Longs
    wish_s: Longs
    shift_s: Longs


@dataclass(frozen=True, eq=False)
class Itinerary:
    """A plan with its visits and rides."""

    plan: Plan
    visits: Visits
    rides: Rides

    @classmethod
    def of(cls, plan: Plan) -> "Itinerary":
        """Flatten a plan that breaks no rule."""
        visits = _visits(plan)
        return cls(plan, visits, _rides(plan, visits))


def _visits(plan: Plan) -> Visits:
    rows = {(commuter.id, commuter.shift): row for row, commuter in enumerate(plan.community.commuters)}
    places: list[int] = []
    records: list[tuple[int, int, int, bool]] = []
    depot = (0, -1, 0, False)
    for vehicle in plan.vehicles:
        places += plan.path(vehicle)
        records.append(depot)
        records += (
            (s.time_s, rows[s.commuter, s.shift], 1 if s.action == "pickup" else -1, s.trip == "outbound")
            for s in vehicle.stops
        )
        records.append(depot)
    time_s, row, boarding, outbound = np.array(records, dtype=np.int64).reshape(-1, 4).T.copy()
    counts = np.array([len(vehicle.stops) + 2 for vehicle in plan.vehicles], dtype=np.int64)
    starts = np.concatenate([[0], np.cumsum(counts)])
    first, last = starts[:-1], starts[1:] - 1

    place = np.array(places, dtype=np.int64)
    leg_s, leg_m = (leg.astype(np.int64) for leg in plan.legs.between(np.roll(place, 1), place))
    leg_s[first] = leg_m[first] = 0
    time_s[first] = time_s[first + 1] - leg_s[first + 1]
    time_s[last] = time_s[last - 1] + plan.rules.stop_time + leg_s[last]
    owner = np.repeat(np.arange(len(counts)), counts)
    return Visits(owner, place, time_s, leg_s, leg_m, np.cumsum(boarding), row, outbound == 1, starts)


def _rides(plan: Plan, visits: Visits) -> Rides:
    stops = np.flatnonzero(visits.row >= 0)
    by_trip = np.argsort(2 * visits.row[stops] + visits.outbound[stops], kind="stable")
    pickup, dropoff = stops[by_trip].reshape(-1, 2).T
    direct_s, direct_m = plan.legs.between(visits.place[pickup], visits.place[dropoff])
    outbound = visits.outbound[pickup]
    wishes = np.array([(c.arrive_s or 0, c.depart_s or 0) for c in plan.community.commuters], dtype=np.int64)
    wish_s = wishes.reshape(-1, 2)[visits.row[pickup], outbound.astype(np.int64)]
    return Rides(
        pickup,
        dropoff,
        ride_s=visits.time_s[dropoff] - visits.time_s[pickup] - plan.rules.stop_time,
        direct_s=direct_s.astype(np.int64),
        direct_m=direct_m.astype(np.int64),
        wish_s=wish_s,
        shift_s=visits.time_s[np.where(outbound, pickup, dropoff)] - wish_s,
    )
