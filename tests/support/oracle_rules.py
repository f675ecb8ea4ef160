"""The rules of a tiny case, written from their definitions. It imports nothing from the product."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

OPEN = -math.inf, math.inf
DAY_S = 86_400
USABLE_SHARE = 0.9


class Trip(NamedTuple):
    """A ride may last `driving_s` from its pickup's start, which traffic stretches, and then `fixed_s`."""

    row: dict
    outbound: bool
    pickup: tuple
    dropoff: tuple
    driving_s: int
    fixed_s: int


class Stop(NamedTuple):
    """A charge has no trip."""

    trip: int | None
    is_dropoff: bool
    place: str
    charge_s: float = 0


class Kind(NamedTuple):
    """A row of the vehicle table."""

    name: str | None
    seats: int
    count: float = math.inf
    depot: str | None = None
    cost_per_day: float = 0
    cost_per_km: float = 0
    from_s: float = -math.inf
    to_s: float = math.inf
    max_hours: float = math.inf
    features: frozenset = frozenset()
    battery_kwh: float = 0
    kwh_per_km: float = 0
    charge_kw: float = 0


class Tour(NamedTuple):
    """One vehicle's day."""

    kind: Kind
    stops: tuple


@dataclass(frozen=True)
class Case:
    """Rows have `id`, `site`, `arrive_s` and `depart_s`. A person's rows are in order of time.

    They may have `flex_s`, `max_ride_s`, `seats`, `group`, `stop_time_s` and `needs`.

    Attributes:
        time_s, distance_m: By pairs of ids, site names and meeting points.
        shape: "mini", "free" or "carpool".
        site_stop_s: The sites that have their own stop time.
        factors: Pairs of a time of day and the traffic factor from then on, in order.
        within_walk: For some ids, the meeting points that they may use.
    """

    rows: list
    time_s: dict = field(repr=False)
    distance_m: dict = field(repr=False)
    depot: str | None
    shape: str = "mini"
    capacity: int = 4
    flex: int = 10
    detour: int = 50
    stop_time: int = 30
    windows: str = "pickup"
    extra_ride: int = 0
    boarding_time: int | None = None
    site_stop_s: dict = field(default_factory=dict)
    vehicle_table: tuple = ()
    charging_sites: tuple = ()
    factors: tuple = ()
    within_walk: dict = field(default_factory=dict)

    def later(self, time_s, free_flow_s):
        """When so much driving and standing is done, or, if it is negative, when it must have begun."""
        if not self.factors or math.isinf(time_s):
            return time_s + free_flow_s
        way, left_s = math.copysign(1, free_flow_s), abs(free_flow_s)
        for start_s, end_s, factor in self._periods[:: int(way)]:
            room_s = end_s - time_s if way > 0 else time_s - start_s
            if room_s >= left_s * factor and room_s > 0:
                return time_s + way * left_s * factor
            if room_s > 0:
                time_s, left_s = time_s + way * room_s, left_s - room_s / factor
        raise AssertionError("The time is not within a day of the case's.")

    @cached_property
    def _periods(self):
        changes = [(day * DAY_S + at_s, factor) for day in range(-2, 4) for at_s, factor in self.factors]
        return [(start_s, end_s, factor) for (start_s, factor), (end_s, _) in pairwise(changes)]

    @cached_property
    def kinds(self):
        return self.vehicle_table or (Kind(None, self.capacity),)

    @cached_property
    def trips(self):
        return [
            self._trip(row, outbound, row[wish])
            for row in self.rows
            for outbound, wish in ((False, "arrive_s"), (True, "depart_s"))
            if row[wish] is not None
        ]

    def _trip(self, row, outbound, wish_s):
        flex_s = 60 * self.flex if row.get("flex_s") is None else row["flex_s"]
        direct_s = self.time_s[(row["site"], row["id"]) if outbound else (row["id"], row["site"])]
        driving_s, fixed_s = direct_s * (100 + self.detour) // 100, 60 * self.extra_ride
        if row.get("max_ride_s") is not None:
            driving_s, fixed_s = 0, row["max_ride_s"]
        driving_s += self._stop_s(row, at_home=not outbound)
        into_work_s = 0 if self.windows == "shift" else flex_s
        if outbound:
            windows = (wish_s - into_work_s, wish_s + flex_s), OPEN
        elif self.windows == "pickup":
            last_s = self.later(wish_s + flex_s - fixed_s, -driving_s)
            windows = (last_s - 2 * flex_s, last_s), (-math.inf, wish_s + flex_s)
        else:
            windows = OPEN, (wish_s - flex_s, wish_s + into_work_s)
        return Trip(row, outbound, *windows, driving_s, fixed_s)

    @cached_property
    def earlier(self):
        """For each trip, the same person's trips that must have ended before it begins."""
        ids = [trip.row["id"] for trip in self.trips]
        return [[other for other in range(at) if ids[other] == ids[at]] for at in range(len(ids))]

    def places(self, trip, is_dropoff):
        row, outbound = self.trips[trip][:2]
        return [row["id"], *self.within_walk.get(row["id"], ())] if outbound == is_dropoff else [row["site"]]

    def _stop_s(self, row, *, at_home):
        own_s = row.get("stop_time_s") if at_home else self.site_stop_s.get(row["site"])
        return self.stop_time if own_s is None else own_s

    def standing_s(self, stop, after=None):
        """How long a stop takes, charging aside, where `after` is the next stop, if there is one."""
        if stop.trip is None:
            return 0
        if self.boarding_time is not None and after and after.trip is not None and after.place == stop.place:
            return self.boarding_time
        trip = self.trips[stop.trip]
        return self._stop_s(trip.row, at_home=trip.outbound == stop.is_dropoff)

    def may_board(self, kind, trip, aboard, last):
        """Whether `trip` may be picked up next, with these trips aboard and after the stop `last`."""
        party = [self.trips[each] for each in (*aboard, trip)]
        if self.shape != "free" and aboard and (last.is_dropoff or party[0].outbound != party[-1].outbound):
            return False
        if self.vehicle_table and not kind.features.issuperset(party[-1].row.get("needs", ())):
            return False
        fits = sum(each.row.get("seats", 1) for each in party) <= kind.seats
        return fits and len({each.row.get("group") for each in party}) == 1

    def depot_of(self, tour):
        if self.shape == "carpool":
            return self.trips[tour.stops[0].trip].row["id"]
        return tour.kind.depot or self.depot

    def chargers_of(self, kind):
        return (self.charging_sites or (kind.depot or self.depot,)) if kind.battery_kwh else ()

    def has_its_driver(self, stops):
        """In a carpool, one row's trips begin and end the two mini routes."""
        if self.shape != "carpool":
            return True
        turns = [(a.trip, b.trip) for a, b in pairwise(stops) if a.is_dropoff and not b.is_dropoff]
        own = [at for at, trip in enumerate(self.trips) if trip.row is self.trips[stops[0].trip].row]
        return turns == [tuple(own)] == [(stops[0].trip, stops[-1].trip)]

    def legs_m(self, tour):
        depot = self.depot_of(tour)
        return [
            self.distance_m[leg] for leg in pairwise([depot, *(stop.place for stop in tour.stops), depot])
        ]

    def cost(self, tour):
        return tour.kind.cost_per_day + tour.kind.cost_per_km * sum(self.legs_m(tour)) / 1000

    def stretches_kwh(self, tour):
        """The energy used before the first charge, between each two, and after the last."""
        stretches = [0]
        for leg_m, stop in zip(self.legs_m(tour), [*tour.stops, None], strict=True):
            stretches[-1] += leg_m / 1000 * tour.kind.kwh_per_km
            stretches += [0] * (stop is not None and stop.trip is None)
        return stretches
