"""The best plans of a tiny case, by trying every one. It imports nothing from the product.

A `Case` holds plain rows, rules and matrices, and has one method for each rule. The search below knows only
those methods, so a new rule is a field and a change to one of them:

    trips      windows and ride limits (kinds of window, extra ride, a row's own limits, traffic)
    places     where a stop may be made (meeting points)
    step_s     from one stop to the next (stop times by place, boarding time)
    may_board  who may be aboard together (seats, groups, needs)
    price      what a whole route costs, if it is legal (depots, vehicle types, hours, range)
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

OPEN = -math.inf, math.inf


class Trip(NamedTuple):
    row: dict
    outbound: bool
    pickup: tuple
    dropoff: tuple
    longest_s: int  # from the start of the pickup to the start of the drop-off


class Stop(NamedTuple):
    trip: int
    is_dropoff: bool
    place: str


@dataclass(frozen=True)
class Case:
    """Rows have `id`, `site`, `arrive_s`, `depart_s`, and maybe `flex_s`, `max_ride_s`, `seats`, `group`.

    A person's rows are in order of time. The matrices are indexed by pairs of ids and site names. `shape` is
    "mini", "free" or "carpool".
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

    @cached_property
    def trips(self):
        trips = []
        for row in self.rows:
            flex_s = 60 * self.flex if row.get("flex_s") is None else row["flex_s"]
            ways = (row["arrive_s"], (row["id"], row["site"])), (row["depart_s"], (row["site"], row["id"]))
            for outbound, (wish_s, leg) in enumerate(ways):
                if wish_s is None:
                    continue
                limit_s = row.get("max_ride_s") or self.time_s[leg] * (100 + self.detour) // 100
                longest_s, early_s, late_s = self.stop_time + limit_s, wish_s - flex_s, wish_s + flex_s
                if outbound:
                    windows = (early_s, late_s), (-math.inf, late_s + longest_s)
                elif self.windows == "arrival":
                    windows = OPEN, (early_s, late_s)
                else:
                    windows = (early_s - longest_s, late_s - longest_s), (-math.inf, late_s)
                trips.append(Trip(row, bool(outbound), *windows, longest_s))
        return trips

    @cached_property
    def earlier(self):
        """For each trip, the same person's trips that must have ended before it begins."""
        ids = [trip.row["id"] for trip in self.trips]
        return [[other for other in range(at) if ids[other] == ids[at]] for at in range(len(ids))]

    def places(self, trip, is_dropoff):
        row, outbound = self.trips[trip][:2]
        return [row["id"] if outbound == is_dropoff else row["site"]]

    def step_s(self, before, after):
        return self.stop_time + self.time_s[before.place, after.place]

    def may_board(self, trip, aboard, last):
        """Whether `trip` may be picked up next, with these trips aboard and after the stop `last`."""
        party = [self.trips[each] for each in (*aboard, trip)]
        if self.shape != "free" and aboard and (last.is_dropoff or party[0].outbound != party[-1].outbound):
            return False
        fits = sum(each.row.get("seats", 1) for each in party) <= self.capacity
        return fits and len({each.row.get("group") for each in party}) == 1

    def price(self, route):
        """The meters of a route that ends empty, or None if it is not legal."""
        depot = self.depot
        if self.shape == "carpool":
            runs = [[route[0]]]
            for before, stop in pairwise(route):
                runs += [[]] * (before.is_dropoff and not stop.is_dropoff)
                runs[-1].append(stop)
            driver = self.trips[route[0].trip].row
            own = [at for at, trip in enumerate(self.trips) if trip.row is driver]
            if len(own) != 2 or [(run[0].trip, run[-1].trip) for run in runs] != [(at, at) for at in own]:
                return None
            depot = driver["id"]
        return sum(self.distance_m[leg] for leg in pairwise([depot, *(stop.place for stop in route), depot]))


def has_schedule(case, routes):
    """Whether the routes, or their beginnings, can be timed together. It is Bellman-Ford on the rules."""
    stops = [stop for route in routes for stop in route]
    at = {stop[:2]: number for number, stop in enumerate(stops)}
    times, latest, gaps = [], [], []  # A gap (a, b, least) says that times[b] >= times[a] + least.
    for route in routes:
        for position, stop in enumerate(route):
            now, trip = len(times), case.trips[stop.trip]
            early_s, late_s = trip.dropoff if stop.is_dropoff else trip.pickup
            times.append(early_s)
            latest.append(late_s)
            if position:
                step_s = case.step_s(route[position - 1], stop)
                gaps.append((now - 1, now, step_s))
                if stop.is_dropoff and case.shape != "free":
                    gaps.append((now, now - 1, -step_s))
            if stop.is_dropoff:
                continue
            gaps += [(at[other, True], now, 0) for other in case.earlier[stop.trip] if (other, True) in at]
            # A rider who is still aboard gets off no sooner than the last stop so far.
            end = at.get((stop.trip, True), at[route[-1][:2]])
            gaps.append((end, now, -trip.longest_s))
            if (stop.trip, True) not in at:
                times[now] = max(early_s, trip.dropoff[0] - trip.longest_s)
                latest[now] = min(late_s, trip.dropoff[1])
    for _ in range(len(stops) + 1):
        settled = True
        for first, second, least in gaps:
            if times[first] + least > times[second]:
                times[second], settled = times[first] + least, False
        if any(time > limit for time, limit in zip(times, latest, strict=True)):
            return False
        if settled:
            return True
    return False


def legal_routes(case):
    """Every route of one vehicle with its price, the cheapest first, by the set of trips that it serves."""
    found = defaultdict(list)

    def extend(route, aboard, begun):
        if route and not has_schedule(case, [route]):
            return
        if route and not aboard and (price := case.price(route)) is not None:
            found[begun].append((price, route))
        for trip in aboard:
            rest = [other for other in aboard if other != trip]
            for place in case.places(trip, True):
                extend([*route, Stop(trip, True, place)], rest, begun)
        for trip in range(len(case.trips)):
            if trip not in begun and case.may_board(trip, aboard, route[-1] if route else None):
                for place in case.places(trip, False):
                    extend([*route, Stop(trip, False, place)], [*aboard, trip], begun | {trip})

    extend([], [], frozenset())
    return {served: sorted(routes) for served, routes in found.items()}


def least_by_fleet(case, *, unserved=0):
    """The least distance with exactly each number of vehicles, of the plans that leave out so many trips.

    A row is served whole or not at all.
    """
    routes, best = legal_routes(case), {}
    rows = [frozenset(at for at, trip in enumerate(case.trips) if trip.row is row) for row in case.rows]

    def choose(parts, chosen, price):
        """Give each set of trips a route, so that all can be timed together."""
        fleet = len(parts) + len(chosen)
        if not parts:
            best[fleet] = price
            return
        rest = sum(routes[part][0][0] for part in parts[1:])
        for own, route in routes[parts[0]]:
            if price + own + rest >= best.get(fleet, math.inf):
                return
            if not chosen or has_schedule(case, [*chosen, route]):
                choose(parts[1:], [*chosen, route], price + own)

    def split(left, parts, to_skip):
        if not left:
            if not to_skip:
                choose(parts, [], 0)
            return
        first = min(left)
        for served in routes:
            if first in served and served <= left:
                split(left - served, [*parts, served], to_skip)
        for row in rows:
            if first in row and row <= left and len(row) <= to_skip:
                split(left - row, parts, to_skip - len(row))

    split(frozenset(range(len(case.trips))), [], unserved)
    return best


def side_by_side(tables):
    """`least_by_fleet` of a plan made of one plan from each of these tables."""
    total = {0: 0}
    for table in tables:
        joined = {}
        for vehicles, distance_m in total.items():
            for more, more_m in table.items():
                joined[vehicles + more] = min(joined.get(vehicles + more, math.inf), distance_m + more_m)
        total = joined
    return total
