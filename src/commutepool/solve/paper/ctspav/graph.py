"""The graph G of section 4, with its depot and its costs."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

import numpy as np

from commutepool import _core
from commutepool.model.arrays import Indices
from commutepool.model.problem import Problem, Route
from commutepool.solve.closure import closure
from commutepool.solve.compiled import compile_problem
from commutepool.solve.paper import Path
from commutepool.solve.paper.ctspav.chains import split
from commutepool.solve.paper.graph import filter_edges, stops_of


class Graph:
    """Nodes are the stops, numbered as in a Route, and then the depot. An edge is an index of a flat matrix.

    A path is a mini route, or a link: the one edge from a mini route to the next, or from or to the depot.

    Attributes:
        distance_m: Of each edge, and infinite where the filters leave none.
        free: The trips that pricing may start a mini route with.
        least: Legs that no chain of stops beats, for the pruning that needs the triangle inequality.
        longest_plan_m: No plan is longer, as it leaves each stop once and the depot at most once a pickup.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.instance = compile_problem(problem)
        self.stops = stops_of(problem)
        self.trips = len(problem.trips)
        self.depot = 2 * self.trips
        self.free = list(range(self.trips))
        matrix = problem.matrix
        self.least = _core.Legs.dense(closure(matrix.time_s, problem.stop_time_s), matrix.distance_m)

        edges = np.pad(filter_edges(self.stops), (0, 1))
        edges[self.depot, 0:-1:2] = edges[1::2, self.depot] = True
        places = np.append(problem.trips.stop_places, problem.depot)
        self.distance_m = np.where(edges, matrix.distance_m[np.ix_(places, places)], np.inf)
        self.link_tails = np.append(np.arange(1, self.depot, 2), self.depot)
        self.link_heads = np.arange(0, self.depot + 1, 2)
        lengths = np.where(edges, self.distance_m, 0)
        self.longest_plan_m = int(lengths[:-1].max(axis=1).sum() + lengths[-1].sum())

    def is_mini_route(self, path: Path) -> bool:
        """Whether the path is a mini route, and not a link."""
        return path[0] % 2 == 0 and path[0] != self.depot

    def edges_of(self, paths: Sequence[Path]) -> tuple[Indices, Indices]:
        """Every edge of `paths`, and the position of the path that it is in."""
        nodes = np.fromiter(chain.from_iterable(paths), dtype=np.int64)
        owner = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
        inside = owner[:-1] == owner[1:]
        return (nodes[:-1] * (self.depot + 1) + nodes[1:])[inside], owner[1:][inside]

    def paths_of(self, routes: Iterable[Route]) -> list[Path]:
        """The mini routes and the links of a plan."""
        paths: list[Path] = []
        for route in routes:
            parts = split(route)
            paths += parts
            paths += [(one[-1], other[0]) for one, other in pairwise([(self.depot,), *parts, (self.depot,)])]
        return paths
