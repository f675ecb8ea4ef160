"""The restricted master problem of section 6.1: cover every trip with whole routes."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from commutepool.model.arrays import Floats
from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.lp.boxed_model import BoxedModel
from commutepool.solve.lp.highs import Entries, LpSolution, Model
from commutepool.solve.paper import Path
from commutepool.solve.paper.darp.network import Network

NUDGE = 1e-3
COLUMNS_PER_TRIP = 8


@dataclass(frozen=True)
class Goal:
    """What the master minimizes: vehicles, or else distance with at most `max_vehicles`."""

    count_vehicles: bool
    max_vehicles: int

    @property
    def fleet_limit(self) -> float:
        """The right-hand side of equation 31."""
        return math.inf if self.count_vehicles else self.max_vehicles

    def cost(self, network: Network, route: Sequence[int]) -> float:
        """The paper's c of a route."""
        return 1.0 if self.count_vehicles else network.length(route)


class Master:
    """One LP, kept warm. Its rows are the trips and then the fleet limit, so its duals are alpha and beta.

    With a `penalty`, a trip may be left out at that cost, so that the LP has a solution with any columns.
    `as_published`, it never drops a column.
    """

    def __init__(
        self, network: Network, goal: Goal, penalty: float | None = None, *, as_published: bool = False
    ) -> None:
        self.network, self.goal, self.as_published = network, goal, as_published
        self.routes: list[Path] = []
        self._known: set[Path] = set()
        self._model = BoxedModel(most_excess=math.inf)
        self._trips = self._model.add_rows(np.ones(network.trips), math.inf)
        self._fleet = self._model.add_rows(-math.inf, goal.fleet_limit)
        if penalty:
            self.confine_duals(penalty / 2, penalty / 2)

    def confine_duals(self, center: ArrayLike, radius: float, vehicles: int | None = None) -> None:
        """Keep each trip's dual within `radius` of its center, and allow only so many `vehicles`."""
        self._model.center[:-1], self._model.width[:-1] = center, radius
        self._model.set_row_bounds(self._fleet, -math.inf, vehicles or self.goal.fleet_limit)

    def reduced_cost(self, route: Sequence[int], duals: Floats) -> float:
        """The cost, less the dual of each pickup and that of the fleet limit."""
        prize = duals[[stop >> 1 for stop in route if stop & 1]].sum() + duals[-1]
        return self.goal.cost(self.network, route) - float(prize)

    def new(self, routes: Iterable[Sequence[int]]) -> list[Path]:
        """The routes that it does not have."""
        return [route for route in dict.fromkeys(map(tuple, routes)) if route not in self._known]

    def add(self, routes: Iterable[Sequence[int]]) -> int:
        """Add the routes that are new, and return how many."""
        if new := self.new(routes):
            self._model.add_columns(
                [self.goal.cost(self.network, route) for route in new], _entries(new, self.network.trips)
            )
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
        values, reduced_costs = lp.values, lp.reduced_costs
        if len(self.routes) > COLUMNS_PER_TRIP * self.network.trips and not self.as_published:
            kept = reduced_costs <= max(float(np.median(reduced_costs)), 1e-6)
            self._model.delete_columns(~kept)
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


def best_cover(
    network: Network, goal: Goal, columns: list[Path], start: list[Route], budget: Budget
) -> tuple[list[Path], bool]:
    """The MIP over `start` and the columns without their repeated trips, and whether it finished."""
    elementary = (tuple(dict.fromkeys(route)) for route in columns)
    valid = (route for route in elementary if network.core.schedule(route) is not None)
    routes, model = list(dict.fromkeys([*map(tuple, start), *valid])), Model()
    model.add_rows(np.ones(network.trips), math.inf)
    model.add_rows(-math.inf, goal.fleet_limit)
    model.add_columns(
        [goal.cost(network, route) for route in routes], _entries(routes, network.trips), upper=1
    )
    found = model.solve_mip(budget, start=np.arange(len(routes)) < len(start))
    chosen = [] if found.values is None else [routes[at] for at in np.flatnonzero(found.values > 0.5)]
    return chosen, found.finished


def _entries(routes: list[Path], fleet_row: int) -> Entries:
    visits = [Counter([*(stop >> 1 for stop in route if stop & 1), fleet_row]) for route in routes]
    return Entries.of_lists(list(map(list, visits)))._replace(values=[n for v in visits for n in v.values()])
