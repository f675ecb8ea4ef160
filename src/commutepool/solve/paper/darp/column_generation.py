"""Solves the master's LP over all routes (sections 6.2 and 6.3)."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from commutepool._core import darp as compiled
from commutepool.model.arrays import Flags, Floats
from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.lp.column_generation import ColumnGeneration, Priced, rounded_up
from commutepool.solve.lp.highs import LpSolution
from commutepool.solve.paper.darp.master import Goal, Master

EXACT = 0
WIDTHS = (4, 16, EXACT)
"""The pricer's beams. Each gives way to the next when it has little left to find."""
LITTLE_LEFT = 0.01
BOX_RADIUS = 0.1
"""How far a confined dual may be from the best so far, as a share of the mean dual."""
BOX_BEAM_ROUNDS = 40
SHRINKING = (1.0, 0.98, 0.95, 0.91, 0.85, 0.75, 0.6)
SMOOTHING = (0.8, 0.4, 0.0)
"""Weights of the best duals so far in the duals that are priced, tried in turn until a column is found."""
TOLERANCE = 1e-8
MAX_LABELS = 4_000_000
"""A label and its riders take about 250 bytes. Pricing that needs more proves nothing."""

Pause = Callable[[], bool]


def lagrangian_bound(goal: Goal, duals: Floats, least: float) -> float:
    """A bound from any duals of the trips, where no route's distance less its duals is below `least`.

    When vehicles are counted, distance is left out of `least`, so 1 + least is the least reduced cost.
    """
    total = float(duals.sum())
    if goal.count_vehicles:
        return total / -least if least < 0 else 0.0  # Farley.
    return total + goal.max_vehicles * min(least, 0.0)  # Lasdon.


class Generation(ColumnGeneration[LpSolution, Route]):
    """Feeds one master with the routes that keep to `edges`, and adds up its work in `counts`.

    With `interior`, the source of its directions, duals are taken from inside their optimal set. `known` is
    a bound from elsewhere, below which the LP's value is of no interest. If the master is `as_published`,
    pricing is always exact, duals are not smoothed, and every route that is not dominated is added.
    """

    def __init__(
        self,
        master: Master,
        counts: Counter[str],
        *,
        edges: Flags | None = None,
        interior: np.random.Generator | None = None,
        known: int = 0,
    ) -> None:
        super().__init__(WIDTHS if edges is None and not master.as_published else [EXACT])
        self.master, self._counts, self._interior, self._known = master, counts, interior, known
        network = master.network
        self._edges = network.edges if edges is None else edges
        metric = network.metric_time and (master.goal.count_vehicles or network.metric_distance)
        self._metric = metric and edges is None
        self._likely_goal, self._is_boxed = master.goal, False
        self._center: Floats | None = None
        self._estimate = -math.inf  # The bound that the center would give if the present beam were exact.

    def start_from(self, duals: Floats, budget: Budget) -> None:
        """Price a guess at the duals, which the later ones are then drawn toward."""
        self.add_columns(self._price(duals, self.efforts[0], budget).routes)

    def approach(self, guess: Floats, vehicles: int, budget: Budget, pause: Pause) -> None:
        """Move a box of duals from a guess toward the optimum, until little is left to gain within it.

        A plan of a few long routes makes the master so degenerate that its own duals say almost nothing.
        Duals are judged by their bound for a likely number of `vehicles`, as the limit may be far higher.
        """
        self._likely_goal, self._is_boxed = replace(self.master.goal, max_vehicles=vehicles), True
        del self.efforts[1:-1]  # Beams miss too much for their best duals to be worth refining.
        self.start_from(np.append(guess, 0), budget)
        while self._center is not None and not pause():
            if self.rounds == BOX_BEAM_ROUNDS and self.efforts != [EXACT]:
                self.try_harder(budget)
            self.master.confine_duals(self._center[:-1], BOX_RADIUS * float(guess.mean()), vehicles)
            was_exact = self.efforts == [EXACT]
            if not self.step(budget) or (was_exact and self.tailing_off):
                break
        self.master.confine_duals(0, math.inf)
        self.lp, self.converged, self._is_boxed = None, False, False

    def prove(self, budget: Budget) -> None:
        """Price the best duals exactly, for a run that ended early, and then lower ones while that helps.

        Lasdon's bound charges the least reduced cost for every vehicle that the limit allows. Where that
        limit is loose, it pays to shrink the duals until no route is negative.
        """
        center, last = self._center, -math.inf
        for scale in SHRINKING:
            if center is None or scale * self._estimate <= self.bound or budget.spent:
                return
            priced = self._price(scale * center, EXACT, budget)
            value = lagrangian_bound(self.master.goal, scale * np.maximum(center[:-1], 0), priced.least)
            if not priced.exact or value <= last or self._likely_goal == self.master.goal:
                return
            last = value

    def solve_master(self, budget: Budget) -> LpSolution | None:
        return self.master.solve(budget)

    def is_enough(self, value: float, bound: float) -> bool:
        return not self._is_boxed and max(self._known, rounded_up(bound)) >= rounded_up(value)

    def price(self, lp: LpSolution, budget: Budget) -> Priced[Route]:
        """Price between the best duals so far and the LP's, ever nearer to those (Wentges smoothing)."""
        self._counts["iterations"] += 1
        tolerance = TOLERANCE * (10 + abs(lp.objective) / self.master.network.trips)
        if self.efforts != [EXACT] and (
            self._little_left(lp) or self.is_enough(lp.objective, self._estimate)
        ):
            self.try_harder(budget)
        duals = lp.duals
        if self._interior and not self._is_boxed:
            with budget.timing("master"):
                duals = self.master.interior_duals(lp, self._interior, budget)
        is_smoothed = self._center is not None and not self.master.as_published
        tries = [(weight, duals) for weight in (SMOOTHING if is_smoothed else (0.0,))]
        if duals is not lp.duals and self.efforts == [EXACT]:
            tries.append((0.0, lp.duals))  # The interior point is only nearly optimal.
        for weight, duals in tries:
            if budget.spent or self.is_enough(lp.objective, self.bound):
                return Priced((), exact=False)
            point = duals if self._center is None else weight * self._center + (1 - weight) * duals
            priced = self._price(point, self.efforts[0], budget)
            routes = self.master.new(priced.routes)
            if negative := [list(r) for r in routes if self.master.reduced_cost(r, duals) < -tolerance]:
                return Priced(negative, False, self.efforts == [EXACT] and self._little_left(lp))
        return Priced((), priced.exact)

    def add_columns(self, columns: Sequence[Route]) -> int:
        added = self.master.add(columns)
        self._counts["columns"] += added
        return added

    def try_harder(self, budget: Budget) -> None:
        assert self._center is not None
        super().try_harder(budget)
        self._estimate = -math.inf
        self._price(self._center, self.efforts[0], budget)

    def _little_left(self, lp: LpSolution) -> bool:
        return self._estimate >= (1 - LITTLE_LEFT) * lp.objective

    def _price(self, duals: Floats, width: int, budget: Budget) -> compiled.Priced:
        network, goal = self.master.network, self.master.goal
        prizes = np.maximum(duals[:-1], 0)
        with budget.timing("pricing"):
            priced = network.core.price(
                prizes,
                distance_weight=0 if goal.count_vehicles else 1,
                threshold=-1 if goal.count_vehicles else duals[-1],
                edges=self._edges,
                once=network.instant,
                metric=self._metric,
                width=width,
                max_labels=MAX_LABELS,
                stop=budget.stop,
                seconds=budget.remaining_s,
                undominated=self.master.as_published,
            )
        self._counts["labels"] += priced.labels
        value = lagrangian_bound(self._likely_goal, prizes, priced.least)
        if self._center is None or (priced.finished and value > self._estimate):
            self._center, self._estimate = duals, value
        if priced.exact:
            self.bound = max(self.bound, lagrangian_bound(goal, prizes, priced.least))
        return priced
