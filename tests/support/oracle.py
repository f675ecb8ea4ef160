"""The best plans of a tiny case, by trying every one. It imports nothing from the product.

The rules are in `oracle_rules` and `oracle_timing`. Only charging is not tried in full: a gap between two
mini routes has at most one charge, and each charge but the last has one of `CHARGE_CHOICES` lengths.
"""

import math
from collections import defaultdict
from functools import cache
from itertools import product

from tests.support.oracle_rules import USABLE_SHARE, Stop, Tour
from tests.support.oracle_timing import has_schedule

CHARGE_CHOICES = 5


def orders_of_stops(case, kind):
    """Every order of riders' stops that one vehicle of this kind could time, charging aside."""
    # A way by a charger may be faster than the direct leg, so a battery's mini routes are timed one by one.
    by_parts = bool(kind.battery_kwh)
    timeless = kind._replace(from_s=-math.inf, to_s=math.inf, max_hours=math.inf)

    def extend(stops, aboard, begun, start):
        if stops and not has_schedule(case, [Tour(timeless, stops[start:])]):
            return
        if stops and not aboard:
            start = len(stops) * by_parts
            if case.has_its_driver(stops):
                yield begun, stops
        for trip in aboard:
            rest = [other for other in aboard if other != trip]
            for place in case.places(trip, True):
                yield from extend((*stops, Stop(trip, True, place)), rest, begun, start)
        for trip in range(len(case.trips)):
            if trip in begun or not case.may_board(kind, trip, aboard, stops[-1] if stops else None):
                continue
            if by_parts and any(_is_over_before(case, trip, other) for other in begun):
                continue
            for place in case.places(trip, False):
                yield from extend((*stops, Stop(trip, False, place)), [*aboard, trip], begun | {trip}, start)

    return extend((), [], frozenset(), 0)


def _is_over_before(case, trip, other):
    first, second = case.trips[trip], case.trips[other]
    soonest_s = max(second.pickup[0], case.later(second.dropoff[0] - second.fixed_s, -second.driving_s))
    return min(first.pickup[1], first.dropoff[1]) < soonest_s or trip in case.earlier[other]


def with_charging_stops(case, kind, stops):
    """The tours that stop at a charger, or do not, wherever the vehicle is empty, and never run flat."""
    if not kind.battery_kwh:
        yield Tour(kind, stops)
        return
    parts, aboard = [()], 0
    for stop in stops:
        parts[-1] += (stop,)
        aboard += -1 if stop.is_dropoff else 1
        parts += [()] * (not aboard)
    choices = [(), *((Stop(None, False, site),) for site in case.chargers_of(kind))]
    for charges in product(choices, repeat=len(parts)):
        tour = Tour(
            kind, tuple(stop for pair in zip(charges, parts, strict=True) for part in pair for stop in part)
        )
        if max(case.stretches_kwh(tour)) <= USABLE_SHARE * kind.battery_kwh:
            yield tour


def with_charging_times(case, tour):
    """The tour with lengths for its charges, from just enough for the next stretch to all that can help."""
    kind, positions = tour.kind, [at for at, stop in enumerate(tour.stops) if stop.trip is None]
    usable_kwh, stretches = USABLE_SHARE * kind.battery_kwh, case.stretches_kwh(tour)

    def choose(stops, done, left_kwh):
        if not has_schedule(case, [Tour(kind, stops)]):
            return
        if done == len(positions):
            yield Tour(kind, stops)
            return
        ahead, at = stretches[done + 1 :], positions[done]
        least_kwh, most_kwh = max(left_kwh, ahead[0]), max(left_kwh, min(usable_kwh, sum(ahead)))
        for level_kwh in {
            least_kwh + (most_kwh - least_kwh) * step / (CHARGE_CHOICES - 1) for step in range(CHARGE_CHOICES)
        }:
            charge = stops[at]._replace(charge_s=math.ceil(3600 * (level_kwh - left_kwh) / kind.charge_kw))
            yield from choose((*stops[:at], charge, *stops[at + 1 :]), done + 1, level_kwh - ahead[0])

    return choose(tour.stops, 0, usable_kwh - stretches[0])


class Oracle:
    """Plans are priced by their meters, or by their cost. `plans` has the last best one of each fleet."""

    def __init__(self, case, *, by_cost=False):
        self._case, self._tours, self.plans = case, defaultdict(list), {}
        for kind in case.kinds:
            for served, stops in orders_of_stops(case, kind):
                for tour in with_charging_stops(case, kind, stops):
                    self._tours[served].append((case.cost(tour) if by_cost else sum(case.legs_m(tour)), tour))
        for tours in self._tours.values():
            tours.sort(key=lambda priced: priced[0])
        self._timed = cache(lambda tour: list(with_charging_times(case, tour)))

    def tours_alone(self, trip):
        """The timed tours that serve only this trip."""
        return [timed for _, tour in self._tours.get(frozenset({trip}), ()) for timed in self._timed(tour)]

    def least_by_fleet(self, unserved=0, size_of=len):
        """The least price with exactly each number of vehicles, of the plans that leave out so much.

        A row is served whole or not at all, and counts as the `size_of` its set of trips.
        """
        case, tours, best = self._case, self._tours, {}
        rows = [frozenset(at for at, trip in enumerate(case.trips) if trip.row is row) for row in case.rows]

        def choose(parts, chosen, price):
            """Give each set of trips a tour, so that all can be timed together."""
            fleet = len(parts) + len(chosen)
            if not parts:
                best[fleet], self.plans[fleet] = price, chosen
                return
            rest = sum(tours[part][0][0] for part in parts[1:])
            for own, tour in tours[parts[0]]:
                if price + own + rest >= best.get(fleet, math.inf):
                    return
                if sum(other.kind == tour.kind for other in chosen) < tour.kind.count:
                    for timed in self._timed(tour):
                        if price + own + rest >= best.get(fleet, math.inf):
                            return
                        if not chosen or has_schedule(case, [*chosen, timed]):
                            choose(parts[1:], [*chosen, timed], price + own)

        def split(left, parts, to_skip):
            if len(parts) > sum(kind.count for kind in case.kinds):
                return
            if not left:
                if not to_skip:
                    choose(parts, [], 0)
                return
            first = min(left)
            for served in tours:
                if first in served and served <= left:
                    split(left - served, [*parts, served], to_skip)
            for row in rows:
                if first in row and row <= left and size_of(row) <= to_skip:
                    split(left - row, parts, to_skip - size_of(row))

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
