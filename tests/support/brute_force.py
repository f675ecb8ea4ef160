"""Exact answers for tiny problems, by trying every order. Shares no timing code with the product."""

import math
from functools import cache, lru_cache
from itertools import pairwise
from operator import gt


@lru_cache(maxsize=1)
def _plain(problem):
    """Each stop's place and window, and each trip's ride limit, in lists, which are quicker to index."""
    trips = problem.trips
    pickups = zip(trips.earliest_pickup_s.tolist(), trips.latest_pickup_s.tolist(), strict=True)
    dropoffs = zip(trips.earliest_dropoff_s.tolist(), trips.latest_dropoff_s.tolist(), strict=True)
    windows = [window for both in zip(pickups, dropoffs, strict=True) for window in both]
    return trips.stop_places.tolist(), windows, trips.ride_limit_s.tolist()


def schedule(problem, stops, *, free=False, ready_s=-math.inf):
    """The earliest time of each stop, by Bellman-Ford on the rules as written, or None if there is none.

    `stops` may be the start of a route. With `free`, a vehicle may also wait before a drop-off.
    """
    (place, windows, ride_limit_s), stop_s, time_s = (
        _plain(problem),
        problem.stop_time_s,
        problem.matrix.time_s,
    )
    times, latest = [windows[stop][0] for stop in stops], [windows[stop][1] for stop in stops]
    gaps = []  # a gap (a, b, least) says times[b] >= times[a] + least
    for at, stop in enumerate(stops):
        trip, dropoff = divmod(stop, 2)
        if at:
            step = stop_s + time_s.item(place[stops[at - 1]], place[stop])
            gaps.append((at - 1, at, step))
            if dropoff and not free:
                gaps.append((at, at - 1, -step))
        if dropoff:
            gaps.append((at, stops.index(stop - 1), -stop_s - ride_limit_s[trip]))
    times[0] = max(times[0], ready_s)
    for _ in range(len(stops) + 1):
        before = list(times)
        for first, second, least in gaps:
            if times[first] + least > times[second]:
                times[second] = times[first] + least
        if any(map(gt, times, latest)):
            return None
        if times == before:
            return times
    return None


def all_routes(problem, *, free=False):
    """Every valid route of one vehicle: a chain of mini routes or, with `free`, any order of stops."""
    pools, seats = (problem.trips.pool >> free).tolist(), problem.trips.seats.tolist()

    def extend(stops, aboard):
        if stops and schedule(problem, stops, free=free) is None:
            return
        if stops and not aboard:
            yield stops
        for trip in aboard:
            yield from extend([*stops, 2 * trip + 1], aboard - {trip})
        if aboard and stops[-1] % 2 and not free:
            return
        room = problem.capacity - sum(seats[rider] for rider in aboard)
        for trip, pool in enumerate(pools):
            if (
                2 * trip not in stops
                and seats[trip] <= room
                and all(pools[rider] == pool for rider in aboard)
            ):
                yield from extend([*stops, 2 * trip], aboard | {trip})

    return extend([], frozenset())


def least_distance_by_fleet(problem, *, free=False):
    """The least distance with exactly each number of vehicles that can serve every trip."""
    shortest, place, leg_m = {}, _plain(problem)[0], problem.matrix.distance_m.tolist()
    for route in all_routes(problem, free=free):
        served = frozenset(stop // 2 for stop in route)
        path = problem.depot, *(place[stop] for stop in route), problem.depot
        shortest[served] = min(shortest.get(served, math.inf), sum(leg_m[a][b] for a, b in pairwise(path)))

    @cache
    def cover(left):
        if not left:
            return {0: 0}
        best = {}
        for served, distance_m in shortest.items():
            if min(left) in served and served <= left:
                for vehicles, rest_m in cover(left - served).items():
                    best[vehicles + 1] = min(best.get(vehicles + 1, math.inf), distance_m + rest_m)
        return best

    return cover(frozenset(range(len(problem.trips))))


def optimum(problem, objective, *, free=False):
    """The vehicles and the distance of the best plan."""
    plans = least_distance_by_fleet(problem, free=free).items()
    return min(plans) if objective == "fleet" else min(plans, key=lambda plan: plan[::-1])
