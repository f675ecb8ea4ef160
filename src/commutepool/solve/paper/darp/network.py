"""A dial-a-ride problem as the pricer and the master see it, for commuters and for Cordeau's files alike."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from commutepool._core import darp as compiled
from commutepool.model.arrays import Flags, Floats
from commutepool.model.problem import Problem, Route
from commutepool.solve.budget import Budget
from commutepool.solve.closure import closure
from commutepool.solve.paper.graph import ROUNDING, Stops, filter_edges, stops_of

FOREVER_S = 1e8


@dataclass(frozen=True, eq=False)
class Network:
    """The graph G. Stops are numbered as in a Route, and then come the start depot and the end depot.

    Attributes:
        instant: The trips that could be served again and again in no time, so no route may repeat them.
        metric_time: Whether leaving a stop out of a route never delays it.
        metric_distance: Whether that never lengthens it.
    """

    core: compiled.Network
    distance: Floats
    edges: Flags
    instant: Flags
    metric_time: bool
    metric_distance: bool

    @property
    def trips(self) -> int:
        """The number of trips."""
        return len(self.instant)

    @property
    def direct(self) -> Floats:
        """The distance from each trip's pickup to its drop-off."""
        return self.distance[:-2:2, 1:-2:2].diagonal()

    def path(self, route: Sequence[int]) -> list[int]:
        """The route with its two depots."""
        return [2 * self.trips, *route, 2 * self.trips + 1]

    def length(self, route: Sequence[int]) -> float:
        """The distance of a route that has stops."""
        path = np.array(self.path(route))
        return float(self.distance[path[:-1], path[1:]].sum())

    def search(self, routes: list[Route], heat: float, budget: Budget) -> compiled.Searched:
        """Ruin and recreate from valid routes, one for each vehicle, which may be empty or miss trips."""
        return self.core.search(routes, heat, budget.iterations, budget.seed, budget.stop, budget.remaining_s)


def make_network(stops: Stops, distance: Floats, *, metric_distance: bool) -> Network:
    """The network of `stops`, whose last trip is a vehicle's own, from the depot back to the depot."""
    stops = _tightened(stops)
    pickups = np.arange(0, len(distance) - 2, 2)
    edges = filter_edges(stops)
    edges[-2:, :] = edges[:, -2:] = False  # Filter (a).
    edges[-2, pickups] = edges[pickups + 1, -1] = True
    return Network(
        compiled.Network(**vars(stops), distance=distance),
        distance,
        edges,
        instant=stops.least_step[pickups, pickups + 1] + stops.least_step[pickups + 1, pickups] <= ROUNDING,
        metric_time=bool((stops.step <= stops.least_step).all()),
        metric_distance=metric_distance,
    )


def commuter_network(problem: Problem) -> Network:
    """The commuters' problem as a dial-a-ride problem: the depot's window is endless (section 6)."""
    stops, distance_m = stops_of(problem), problem.matrix.distance_m
    places = np.append(problem.trips.stop_places, [problem.depot] * 2)
    with_depot = Stops(
        earliest=np.append(stops.earliest, [-FOREVER_S] * 2),
        latest=np.append(stops.latest, [FOREVER_S] * 2),
        step=np.pad(stops.step, (0, 2), constant_values=stops.step.max()),  # Any time will do.
        least_step=np.pad(stops.least_step, (0, 2), constant_values=stops.step.max()),
        longest_ride=np.append(stops.longest_ride, 2 * FOREVER_S),
        seats=np.pad(stops.seats, (0, 1)),
        group=np.pad(stops.group, (0, 1)),
        capacity=stops.capacity,
    )
    metric = bool((closure(distance_m) == distance_m).all())
    return make_network(with_depot, distance_m[np.ix_(places, places)].astype(float), metric_distance=metric)


def _tightened(stops: Stops) -> Stops:
    """Each window narrowed to the times that the trip's other window allows (Cordeau 2006)."""
    earliest, latest = stops.earliest.copy(), stops.latest.copy()
    shortest_ride = stops.least_step[::2, 1::2].diagonal()
    earliest[::2] = np.maximum(earliest[::2], earliest[1::2] - stops.longest_ride)
    latest[::2] = np.minimum(latest[::2], latest[1::2] - shortest_ride)
    earliest[1::2] = np.maximum(earliest[1::2], earliest[::2] + shortest_ride)
    latest[1::2] = np.minimum(latest[1::2], latest[::2] + stops.longest_ride)
    return replace(stops, earliest=earliest, latest=latest)
