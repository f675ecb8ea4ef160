"""The restricted master problem of section 6.1: cover every trip with whole routes."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.darp.network import Network
from commutepool.solve.highs import Entries, LpSolution, Model

Column = tuple[int, ...]
"""A route that may repeat a trip."""

NUDGE = 1e-3
COLUMNS_PER_TRIP = 8


@dataclass(frozen=True)
class Goal:
    """What the master minimizes: vehicles, or else distance with at most `max_vehicles`."""

    count_vehicles: bool
    max_vehicles: int


class Master:
    """One LP, kept warm. Its rows are the trips and then the fleet limit, so its duals are alpha and beta.

    With a `penalty`, a trip may be left out at that cost, so that the LP has a solution with any columns.
    """

    def __init__(self, network: Network, goal: Goal, penalty: float | None = None) -> None:
        self.network, self.goal = network, goal
        self.routes: list[Column] = []
        self._known: set[Column] = set()
        self._model = Model()
        self._trips = self._model.add_rows(np.ones(network.trips), math.inf)
        self._most_vehicles = math.inf if goal.count_vehicles else goal.max_vehicles
        self._fleet = self._model.add_rows(-math.inf, self._most_vehicles)
        # A trip's shortfall and its surplus. Their costs are the upper and lower limits of its dual.
        self._shortfalls, self._surpluses = (
            self._model.add_columns(
                np.full(network.trips, cost),
                Entries(np.arange(network.trips + 1), self._trips, sign),
                upper=most,
            )
            for cost, sign, most in ((penalty or 0, 1, math.inf if penalty else 0), (0, -1, 0))
        )
        self._first = self._model.columns

    def confine_duals(self, center: Floats, radius: float, vehicles: int) -> None:
        """Keep each trip's dual within `radius` of its center (Marsten's boxstep), in place of a penalty.

        Until `free_duals`, the LP has at most so many `vehicles`, and its solution may miss trips.
        """
        self._model.set_costs(self._shortfalls, center + radius)
        self._model.set_costs(self._surpluses, -np.maximum(center - radius, 0))
        self._model.set_column_bounds(np.arange(self._first), 0, math.inf)
        self._model.set_row_bounds(self._fleet, -math.inf, vehicles)

    def free_duals(self) -> None:
        """Undo `confine_duals`."""
        self._model.set_column_bounds(np.arange(self._first), 0, 0)
        self._model.set_row_bounds(self._fleet, -math.inf, self._most_vehicles)

    def cost(self, route: Sequence[int]) -> float:
        """The paper's c of a route."""
        return 1.0 if self.goal.count_vehicles else self.network.length(route)

    def reduced_cost(self, route: Sequence[int], duals: Floats) -> float:
        """The cost, less the dual of each pickup and that of the fleet limit."""
        return self.cost(route) - float(duals[[stop >> 1 for stop in route if stop & 1]].sum() + duals[-1])

    def add(self, routes: Iterable[Sequence[int]]) -> int:
        """Add the routes that it does not have, and return how many."""
        new = [route for route in dict.fromkeys(map(tuple, routes)) if route not in self._known]
        starts, rows, visits = [0], list[int](), list[int]()
        for route in new:
            counts = Counter([stop >> 1 for stop in route if stop & 1])
            rows += [*counts, self.network.trips]
            visits += [*counts.values(), 1]
            starts.append(len(rows))
        if new:
            self._model.add_columns([self.cost(route) for route in new], Entries(starts, rows, visits))
        self.routes += new
        self._known.update(new)
        return len(new)

    def solve(self, budget: Budget) -> LpSolution | None:
        """The optimum, with a value for each of `routes`, or None if the budget is spent.

        When there are many columns it drops the costlier half, as every pivot reads them all.
        """
        lp = self._model.solve_lp(budget, primal=True)
        if lp is None:
            return None
        values, reduced_costs = lp.values[self._first :], lp.reduced_costs[self._first :]
        if len(self.routes) > COLUMNS_PER_TRIP * self.network.trips:
            kept = reduced_costs <= max(float(np.median(reduced_costs)), 1e-6)
            self._model.delete_columns(self._first + np.flatnonzero(~kept))
            self.routes = [route for route, keep in zip(self.routes, kept, strict=True) if keep]
            self._known = set(self.routes)
            values, reduced_costs = values[kept], reduced_costs[kept]
        return LpSolution(lp.objective, values, lp.duals, reduced_costs)

    def interior_duals(self, lp: LpSolution, rng: np.random.Generator, budget: Budget) -> Floats:
        """A point inside the set of optimal duals, as the mean of some of its corners (Rousseau et al.).

        Lowering the right-hand sides by a tiny random amount selects the corner that is extreme in that
        direction. The opposite direction gives a corner far from it.
        """
        direction, corners = rng.random(self.network.trips), [lp.duals]
        for nudge in (direction, 1 - direction):
            self._model.set_row_bounds(self._trips, 1 - NUDGE * nudge, math.inf)
            if corner := self._model.solve_lp(budget):
                corners.append(corner.duals)
        self._model.set_row_bounds(self._trips, 1, math.inf)
        mean: Floats = np.mean(corners, axis=0)
        return mean

    def solve_integer(self, start: list[Route] | None, budget: Budget) -> list[Column] | None:
        """The best cover that HiGHS finds, in a master without a penalty that has the routes of `start`."""
        chosen = set(map(tuple, start or ()))
        point = [False] * self._first + [route in chosen for route in self.routes] if start else None
        columns = self._first + np.arange(len(self.routes))
        self._model.set_column_bounds(columns, 0, 1)
        values = self._model.solve_mip(budget, columns, start=point).values
        return None if values is None else [self.routes[at] for at in np.flatnonzero(values[columns] > 0.5)]
