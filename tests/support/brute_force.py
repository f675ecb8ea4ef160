"""Exact answers for tiny problems, by trying every order. Shares no timing code with the product."""

import math
from functools import cache


def schedule(problem, stops, *, free=False, ready_s=-math.inf):
    """The earliest time of each stop, by Bellman-Ford on the rules as written, or None if there is none.

    `stops` may be the start of a route. With `free`, a vehicle may also wait before a drop-off.
    """
    trips, stop_s = problem.trips, problem.stop_time_s
    places = trips.stop_places[stops].tolist()
    times, latest, gaps = [], [], []  # a gap (a, b, least) says times[b] >= times[a] + least
    for at, stop in enumerate(stops):
        trip, dropoff = divmod(stop, 2)
        times.append(int((trips.earliest_dropoff_s if dropoff else trips.earliest_pickup_s)[trip]))
        latest.append(int((trips.latest_dropoff_s if dropoff else trips.latest_pickup_s)[trip]))
        if at:
            step = stop_s + int(problem.matrix.time_s[places[at - 1], places[at]])
            gaps.append((at - 1, at, step))
            if dropoff and not free:
                gaps.append((at, at - 1, -step))
        if dropoff:
            gaps.append((at, stops.index(stop - 1), -stop_s - int(trips.ride_limit_s[trip])))
    times[0] = max(times[0], ready_s)
    for _ in range(len(stops) + 1):
        before = list(times)
        for first, second, least in gaps:
            times[second] = max(times[second], times[first] + least)
        if any(time > limit for time, limit in zip(times, latest, strict=True)):
            return None
        if times == before:
            return times
    return None


def all_routes(problem, *, free=False):
    """Every valid route of one vehicle: a chain of mini routes or, with `free`, any order of stops."""
    trips = problem.trips

    def extend(stops, aboard):
        if stops and schedule(problem, stops, free=free) is None:
            return
        if stops and not aboard:
            yield stops
        for trip in aboard:
            yield from extend([*stops, 2 * trip + 1], aboard - {trip})
        if aboard and stops[-1] % 2 and not free:
            return
        for trip in range(len(trips)):
            party = [*aboard, trip]
            pools = set((trips.pool[party] >> 1 if free else trips.pool[party]).tolist())
            if 2 * trip not in stops and len(pools) == 1 and trips.seats[party].sum() <= problem.capacity:
                yield from extend([*stops, 2 * trip], aboard | {trip})

    return extend([], frozenset())


def least_distance_by_fleet(problem, *, free=False):
    """The least distance with exactly each number of vehicles that can serve every trip."""
    shortest = {}
    for route in all_routes(problem, free=free):
        served = frozenset(stop // 2 for stop in route)
        shortest[served] = min(shortest.get(served, math.inf), problem.distance_m([route]))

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
