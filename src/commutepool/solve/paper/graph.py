"""The paper's graph G: which stop may directly follow which ("Filtering of Graph G", section 5).

The paper's filters assume the triangle inequality. Here only the edge under test takes its own travel time.
Any other step of a partial route may hide further stops, so it takes the least time over all chains of
stops. No edge of a valid route is then removed, whether the route is a chain of mini routes or in free order.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from commutepool.model.arrays import Flags, Floats, Indices, Ints
from commutepool.model.problem import Problem
from commutepool.solve.closure import closure

ROUNDING = 1e-9
"""Forgiven in every comparison of times. It only matters where they are not whole numbers."""


@dataclass(frozen=True, eq=False)
class Stops:
    """What the filters read. Stops are numbered as in a Route, and times run from one's start to another's.

    Attributes:
        step: For two stops in a row, the service at the first and the leg to the second.
        least_step: The same with any stops between them, at its least.
        longest_ride: For each trip, the service at its pickup and its ride limit.
        group: Trips may be aboard together only within a group.
    """

    earliest: Floats
    latest: Floats
    step: Floats
    least_step: Floats
    longest_ride: Floats
    seats: Ints
    group: Ints
    capacity: int


def stops_of(problem: Problem) -> Stops:
    """The stops of a problem with a full matrix."""
    trips, time_s, stop_s = problem.trips, problem.matrix.time_s, problem.stop_time_s
    pairs = np.ix_(trips.stop_places, trips.stop_places)
    return Stops(
        earliest=np.column_stack([trips.earliest_pickup_s, trips.earliest_dropoff_s]).ravel().astype(float),
        latest=np.column_stack([trips.latest_pickup_s, trips.latest_dropoff_s]).ravel().astype(float),
        step=time_s[pairs].astype(float) + stop_s,
        least_step=closure(time_s, stop_s)[pairs].astype(float) + stop_s,
        longest_ride=trips.ride_limit_s.astype(float) + stop_s,
        seats=trips.seats,
        group=trips.pool >> 1,
        capacity=problem.capacity,
    )


def filter_edges(stops: Stops) -> Flags:
    """Whether each stop may be followed at once by each other, after filters (a) to (e).

    Filter (a) needs no entry: the depot leads to every pickup, and every drop-off leads to the depot.
    """
    pickups = np.arange(0, len(stops.earliest), 2)
    dropoffs = pickups + 1
    edges = ~np.eye(len(stops.earliest), dtype=np.bool_)

    # (b) Precedence. The order of one commuter's trips is left to their windows, and to `keep_order`.
    edges[dropoffs, pickups] = False

    # (c) Time windows along each edge.
    edges &= stops.earliest[:, None] + stops.step <= stops.latest + ROUNDING

    # (d) The ride limit of trip i through stop j. Its own drop-off is no such j.
    limit = stops.longest_ride[:, None] + ROUNDING
    own = np.arange(len(edges)) // 2 == np.arange(len(pickups))[:, None]
    edges[pickups] &= own | (stops.step[pickups] + stops.least_step[:, dropoffs].T <= limit)
    edges[:, dropoffs] &= (own | (stops.least_step[pickups] + stops.step[:, dropoffs].T <= limit)).T

    # (e) Windows and ride limits of pairs of trips, with their seats and groups. The paper's n + i is i + 1.
    i, j = pickups[:, None], pickups[None, :]
    same = i == j
    share = (stops.seats[:, None] + stops.seats <= stops.capacity) & (stops.group[:, None] == stops.group)

    def feasible(*route: Indices, edge: int) -> Flags:
        return _feasible(stops, route, edge)

    edges[i, j + 1] &= same | share & feasible(j, i, j + 1, i + 1, edge=1)
    edges[i + 1, j] &= feasible(i, i + 1, j, j + 1, edge=1)
    edges[i, j] &= share & (feasible(i, j, i + 1, j + 1, edge=0) | feasible(i, j, j + 1, i + 1, edge=0))
    edges[i + 1, j + 1] &= share & (
        feasible(i, j, i + 1, j + 1, edge=2) | feasible(j, i, i + 1, j + 1, edge=2)
    )
    return edges


def _feasible(stops: Stops, route: tuple[Indices, ...], edge: int) -> Flags:
    """Whether the four stops of two trips have a schedule, with no stop hidden in step number `edge`."""
    steps = [
        (stops.step if at == edge else stops.least_step)[pair] for at, pair in enumerate(pairwise(route))
    ]
    rides = [
        (first, second)
        for second in range(4)
        for first in range(second)
        if np.array_equal(route[first] + 1, route[second])
    ]
    times = [stops.earliest[stop] for stop in route]
    for _ in range(3):  # Bellman-Ford: a longest path uses each of the two ride limits at most once.
        for first, second in rides:
            times[first] = np.maximum(times[first], times[second] - stops.longest_ride[route[first] // 2])
        for at, step in enumerate(steps):
            times[at + 1] = np.maximum(times[at + 1], times[at] + step)
    holds = np.ones((len(stops.seats),) * 2, dtype=np.bool_)
    for first, second in rides:
        holds &= times[second] - times[first] <= stops.longest_ride[route[first] // 2] + ROUNDING
    for time, stop in zip(times, route, strict=True):
        holds &= time <= stops.latest[stop] + ROUNDING
    return holds
