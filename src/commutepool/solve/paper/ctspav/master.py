"""The master problem of section 4.1, over some of the mini routes and links.

Each stop has one edge in and one out, so `ctspav_edge_select` holds with equality on the edges within mini
routes, even in the relaxation. Y of such an edge is therefore replaced by the sum of X over its mini routes.
The columns are then the times T, and paths: mini routes (X) and links (the remaining Y).
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from commutepool.model.arrays import Floats, Indices
from commutepool.solve.budget import Budget
from commutepool.solve.lp.highs import Entries, LpSolution, Model
from commutepool.solve.paper import Path
from commutepool.solve.paper.ctspav.graph import Graph

_COST_UNIT_M = 1000.0  # HiGHS is given kilometers, which keeps a vehicle's fixed cost within its precision.
_LATE_S = 1e-4
_MOST_PATHS_IN_PROCESS = 2500  # In a larger MIP, HiGHS may ignore the clock and Ctrl-C for seconds.


@dataclass(frozen=True, eq=False)
class Relaxation:
    """An optimum of the restricted master, in meters.

    Attributes:
        values: Of each path that the master then had.
        times: Of each stop.
        dual_value: What any plan costs, apart from the reduced costs of its paths.
        route_costs: The reduced cost of each edge in a mini route (`edge_rc`). The depot's row and column
            hold what it costs to start and to end at a stop.
        link_costs: The reduced cost of each link, from `Graph.link_tails` to `Graph.link_heads`.
    """

    objective: float
    values: Floats
    times: Floats
    dual_value: float
    route_costs: Floats
    link_costs: Floats


class Master:
    """One warm model. Rows on time are added edge by edge, and the caller says when."""

    def __init__(self, graph: Graph, vehicle_cost_m: int, **options: bool | int) -> None:
        self.graph = graph
        self.paths: list[Path] = []
        self._positions: dict[Path, int] = {}
        self._edges = self._owners = np.zeros(0, dtype=np.int64)  # each edge of each path, and that path
        self.vehicle_cost_m = vehicle_cost_m
        self._model = model = Model(**options)
        stops, trips = graph.stops, graph.trips

        # ctspav_route_cover; then, less that, ctspav_incoming at pickups and ctspav_outgoing at drop-offs.
        self._limits = np.repeat([1.0, 0.0, 0.0], trips)
        model.add_rows(self._limits, self._limits)
        # ctspav_time_window_1
        self._first_path = len(
            model.add_columns(np.zeros(2 * trips), lower=stops.earliest, upper=stops.latest)
        )
        # ctspav_ride_duration
        rides = Entries(2 * np.arange(trips + 1), np.arange(2 * trips), np.tile([-1, 1], trips))
        self._add_limits(stops.longest_ride, rides)
        # For ctspav_travel_time_1 and _2: the row of each edge that has one, and its big M.
        self._time_rows: tuple[dict[int, tuple[int, float]], ...] = ({}, {})

    @property
    def mini_routes(self) -> list[Path]:
        """The paper's restricted set of mini routes."""
        return list(filter(self.graph.is_mini_route, self.paths))

    def add(self, paths: Iterable[Path]) -> int:
        """Add a column for each path that is new, and return how many were."""
        graph, trips = self.graph, self.graph.trips
        new = [path for path in dict.fromkeys(paths) if path not in self._positions]
        edges, owners = graph.edges_of(new)
        entries: list[tuple[int, int, float]] = []
        for at, path in enumerate(new):
            if graph.is_mini_route(path):
                entries += [(at, pickup // 2, 1) for pickup in path[: len(path) // 2]]
                entries += [(at, trips + path[0] // 2, -1), (at, 2 * trips + path[-1] // 2, -1)]
            else:
                entries += [
                    (at, (1 + stop % 2) * trips + stop // 2, 1) for stop in path if stop != graph.depot
                ]
        for rows in self._time_rows:
            timed = np.isin(edges, list(rows))
            entries += [
                (at, *rows[edge])
                for at, edge in zip(owners[timed].tolist(), edges[timed].tolist(), strict=True)
            ]
        costs = np.bincount(owners, graph.distance_m.flat[edges], len(new))
        costs = costs + [self.vehicle_cost_m * (path[0] == graph.depot) for path in new]  # edge_costs
        self._model.add_columns(
            costs / _COST_UNIT_M, Entries.of_triplets(len(new), *np.reshape(entries, (-1, 3)).T)
        )

        self._edges = np.append(self._edges, edges)
        self._owners = np.append(self._owners, owners + len(self.paths))
        self._positions.update((path, at) for at, path in enumerate(new, len(self.paths)))
        self.paths += new
        return len(new)

    def set_vehicle_cost(self, cost_m: int) -> None:
        """Change the fixed cost on the edges that leave the depot."""
        self.vehicle_cost_m, depot = cost_m, self.graph.depot
        leaving = [path for path in self.paths if path[0] == depot]
        costs = [cost_m + self.graph.distance_m[depot, path[1]] for path in leaving]
        self._model.set_costs(self._columns(leaving), np.divide(costs, _COST_UNIT_M))

    def require(self, paths: Iterable[Path], *, chosen: bool = True) -> None:
        """Force these paths into the solution, or free them again."""
        self._model.set_column_bounds(self._columns(paths), float(chosen), math.inf)

    def add_time_rows(self, relaxed: Relaxation | None = None) -> int:
        """Add the rows on time that `relaxed` breaks, or those of every edge in use. Return how many."""
        graph, stops = self.graph, self.graph.stops
        edges, inverse = np.unique(self._edges, return_inverse=True)
        tails, heads = np.divmod(edges, graph.depot + 1)
        timed = (tails != graph.depot) & (heads != graph.depot)
        tails, heads = np.where(timed, tails, 0), np.where(timed, heads, 0)
        step = stops.step[tails, heads]
        before = self._model.rows
        # Both read: T[first] + gap <= T[second] + M (1 - Y). The second kind bars a wait before a drop-off.
        kinds = (tails, heads, step, timed), (heads, tails, -step, timed & (heads % 2 == 1))
        for rows, (first, second, gap, applies) in zip(self._time_rows, kinds, strict=True):
            big_m = np.maximum(0, stops.latest[first] + gap - stops.earliest[second])
            wanted = applies & (big_m > 0) & ~np.isin(edges, list(rows))
            if relaxed is not None:
                unused = 1 - np.bincount(inverse, relaxed.values[self._owners])
                wanted &= relaxed.times[first] + gap > relaxed.times[second] + big_m * unused + _LATE_S
            count, line = int(wanted.sum()), np.cumsum(wanted) - 1
            users = np.flatnonzero(wanted[inverse])
            entries = Entries.of_triplets(
                count,
                np.concatenate([line[wanted], line[wanted], line[inverse[users]]]),
                np.concatenate([first[wanted], second[wanted], self._first_path + self._owners[users]]),
                np.concatenate([np.ones(count), -np.ones(count), big_m[inverse[users]]]),
            )
            added = self._add_limits((big_m - gap)[wanted], entries)
            rows.update(
                zip(
                    edges[wanted].tolist(),
                    zip(added.tolist(), big_m[wanted].tolist(), strict=True),
                    strict=True,
                )
            )
        return self._model.rows - before

    def forbid_together(self, paths: list[Path]) -> None:
        """Cut off the solutions that have all of these paths."""
        self._add_limits(np.array([len(paths) - 1.0]), Entries.of_lists([self._columns(paths)]))

    def relax(self, budget: Budget, *, primal: bool = False) -> Relaxation | None:
        """Solve the restricted master problem."""
        found = self._model.solve_lp(budget, primal=primal)
        return None if found is None else self._relaxation(found)

    def branch(self, start: list[Path], budget: Budget) -> tuple[list[Path], bool]:
        """The best paths that the MIP finds from those of a plan, and whether it finished."""
        self.require(start)
        timed = self._model.solve_lp(budget)
        self.require(start, chosen=False)
        if timed is None:
            return start, False
        integer, gap = self._columns(self.paths), 0.5 / _COST_UNIT_M
        values: Floats | None
        if len(integer) > _MOST_PATHS_IN_PROCESS:
            values, finished = self._model.solve_mip_apart(
                budget, integer, timed.values, nodes=budget.iterations, absolute_gap=gap
            )
        else:
            found = self._model.solve_mip(budget, integer, start=timed.values, absolute_gap=gap)
            values, finished = found.values, found.finished
        if values is None:
            return start, False
        return [self.paths[at] for at in np.flatnonzero(values[integer] > 0.5)], finished

    def _relaxation(self, found: LpSolution) -> Relaxation:
        graph, trips, stops = self.graph, self.graph.trips, self.graph.stops
        duals = _COST_UNIT_M * found.duals
        # Within its tolerance HiGHS may give an inequality a dual of the wrong sign, which proves nothing.
        duals[3 * trips :] = np.minimum(duals[3 * trips :], 0)
        cover, entering, leaving = duals[: 3 * trips].reshape(3, trips)
        costs = graph.distance_m.copy()
        per_second = np.outer(duals[3 * trips : 4 * trips], [1, -1]).ravel()  # the reduced cost of each T
        for rows, sign in zip(self._time_rows, (1, -1), strict=True):
            edges = np.array(list(rows), dtype=np.int64)
            row, big_m = np.reshape(list(rows.values()), (-1, 2)).T
            prices = duals[row.astype(int)]
            costs.flat[edges] -= big_m * prices
            tails, heads = np.divmod(edges, graph.depot + 1)
            np.add.at(per_second, tails, -sign * prices)
            np.add.at(per_second, heads, sign * prices)
        link_costs = costs[np.ix_(graph.link_tails, graph.link_heads)]
        link_costs -= np.append(leaving, -self.vehicle_cost_m)[:, None] + np.append(entering, 0)
        costs[0:-1:2] -= cover[:, None]
        costs[graph.depot, 0:-1:2], costs[1::2, graph.depot] = entering, leaving

        dual_value = (
            duals @ self._limits + np.minimum(per_second * stops.earliest, per_second * stops.latest).sum()
        )
        times, values = np.split(found.values, [self._first_path])
        return Relaxation(_COST_UNIT_M * found.objective, values, times, dual_value, costs, link_costs)

    def _add_limits(self, upper: Floats, entries: Entries) -> Indices:
        self._limits = np.append(self._limits, upper)
        return self._model.add_rows(-math.inf, upper, entries)

    def _columns(self, paths: Iterable[Path]) -> list[int]:
        return [self._first_path + self._positions[path] for path in paths]
