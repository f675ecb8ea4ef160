"""A valid plan as flat arrays, from which every measure, table and chart is drawn."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Flags
from commutepool.model.clock import Clock
from commutepool.model.plan import Charge, Plan, Stop

Longs = NDArray[np.int64]
_CHARGE = -2


@dataclass(frozen=True, eq=False)
class Visits:
    """Each vehicle's depot, stops and charges, and depot again, one vehicle after another.

    Every time is real: in traffic, a drive or a stop lasts longer than on a free road.

    Attributes:
        time_s: When the stop begins. A vehicle leaves its depot as late as it can, and returns at once.
        leg_s, leg_m: The drive from the visit before, which is 0 for a vehicle's first.
        aboard: Riders in the vehicle when it leaves.
        row: The stop's position in `Community.commuters`, and -1 at a depot or a charge.
        starts: Where each vehicle's visits begin, and the number of visits at the end.
        stand_s: How long the stop, the boarding or the charge takes. Any wait comes after it.
        stop_time_s: The stop time of this rider or site on a free road, from whose end a ride counts.
        walk_m: The rider's way on foot, where the visit is at a meeting point.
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
    stand_s: Longs
    stop_time_s: Longs
    walk_m: Longs
    is_charge: Flags

    @property
    def aboard_before(self) -> Longs:
        """Riders in the vehicle when it arrives."""
        return np.roll(self.aboard, 1)

    def sum_by_vehicle(self, values: Longs) -> Longs:
        """Add up a value of each visit."""
        return np.diff(np.concatenate([[0], np.cumsum(values)])[self.starts])


@dataclass(frozen=True, eq=False)
class Rides:
    """The trips served, in the order of the commuter table. The direct trip is from the door.

    `pickup` and `dropoff` index the visits, and `home_end` is the one of the two that is not at work.
    """

    pickup: Longs
    dropoff: Longs
    ride_s: Longs
    direct_s: Longs
    direct_m: Longs
    wish_s: Longs
    shift_s: Longs
    home_end: Longs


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

    @property
    def longest_day_m(self) -> int:
        """The most that one vehicle drives."""
        return int(self.visits.sum_by_vehicle(self.visits.leg_m).max(initial=0))


def _visits(plan: Plan) -> Visits:
    rows = {(commuter.id, commuter.shift): row for row, commuter in enumerate(plan.community.commuters)}

    def record(stop: Stop | Charge) -> tuple[int, int, int, bool, int, int]:
        if isinstance(stop, Charge):
            return stop.time_s, _CHARGE, 0, False, stop.until_s - stop.time_s, 0
        row, boarding = rows[stop.commuter, stop.shift], 1 if stop.action == "pickup" else -1
        return stop.time_s, row, boarding, stop.trip == "outbound", plan.stop_time_s(stop), plan.walk_m(stop)

    depot = (0, -1, 0, False, 0, 0)
    paths = [plan.path(vehicle) for vehicle in plan.vehicles]
    records = [each for vehicle in plan.vehicles for each in (depot, *map(record, vehicle.day), depot)]
    time_s, row, boarding, outbound, own_s, walk_m = np.array(records, dtype=np.int64).reshape(-1, 6).T.copy()
    counts = np.array([len(path) for path in paths], dtype=np.int64)
    starts = np.concatenate([[0], np.cumsum(counts)])
    first, last = starts[:-1], starts[1:] - 1

    place = np.array([at for path in paths for at in path], dtype=np.int64)
    leg_s, leg_m = (leg.astype(np.int64) for leg in plan.legs.between(np.roll(place, 1), place))
    leg_s[first] = leg_m[first] = 0
    stand_s, is_stop = own_s, row >= 0
    if plan.rules.boarding_time is not None:
        stays = is_stop & np.roll(is_stop, -1) & (place == np.roll(place, -1))
        stand_s = np.where(stays, plan.rules.boarding_time, own_s)
    stand_s = np.where(is_stop, _later(plan, time_s, stand_s) - time_s, stand_s)
    time_s[first] = _later(plan, time_s[first + 1], -leg_s[first + 1])
    time_s[last] = _later(plan, time_s[last - 1] + stand_s[last - 1], leg_s[last])
    return Visits(
        vehicle=np.repeat(np.arange(len(counts)), counts),
        place=place,
        time_s=time_s,
        leg_s=time_s - _later(plan, time_s, -leg_s),
        leg_m=leg_m,
        aboard=np.cumsum(boarding),
        row=np.maximum(row, -1),
        outbound=outbound == 1,
        starts=starts,
        stand_s=stand_s,
        stop_time_s=np.where(is_stop, own_s, 0),
        walk_m=walk_m,
        is_charge=row == _CHARGE,
    )


def _later(plan: Plan, time_s: Longs, free_flow_s: Longs) -> Longs:
    """When driving or stopping that begins at these times ends, in the plan's traffic."""
    if plan.rules.traffic is None:
        return time_s + free_flow_s
    clock = Clock(plan.rules.traffic)
    return np.where(free_flow_s == 0, time_s, clock.time_s(clock.reading_s(time_s) + free_flow_s))


def _rides(plan: Plan, visits: Visits) -> Rides:
    stops, community = np.flatnonzero(visits.row >= 0), plan.community
    by_trip = np.argsort(2 * visits.row[stops] + visits.outbound[stops], kind="stable")
    pickup, dropoff = stops[by_trip].reshape(-1, 2).T
    outbound = visits.outbound[pickup]
    rows = [
        (community.home_index[row.id], community.site_index[row.site], row.arrive_s or 0, row.depart_s or 0)
        for row in community.commuters
    ]
    home, site, arrive_s, depart_s = np.array(rows, dtype=np.int64).reshape(-1, 4)[visits.row[pickup]].T
    direct_s, direct_m = plan.legs.between(np.where(outbound, site, home), np.where(outbound, home, site))
    wish_s = np.where(outbound, depart_s, arrive_s)
    aboard_s = _later(plan, visits.time_s[pickup], visits.stop_time_s[pickup])
    return Rides(
        pickup,
        dropoff,
        ride_s=np.maximum(visits.time_s[dropoff] - aboard_s, 0),
        direct_s=_later(plan, aboard_s, direct_s.astype(np.int64)) - aboard_s,
        direct_m=direct_m.astype(np.int64),
        wish_s=wish_s,
        shift_s=visits.time_s[np.where(outbound, pickup, dropoff)] - wish_s,
        home_end=np.where(outbound, dropoff, pickup),
    )
