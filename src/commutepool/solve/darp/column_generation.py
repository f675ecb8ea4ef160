"""Solves the master's LP over all routes (sections 6.2 and 6.3)."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from commutepool._core.darp import Priced
from commutepool.model.arrays import Flags, Floats
from commutepool.solve.budget import Budget
from commutepool.solve.darp.master import Goal, Master
from commutepool.solve.highs import LpSolution

EXACT = 0
WIDTHS = (8, 32, EXACT)
"""The pricer's beams. Each gives way to the next when it has little left to find."""
LITTLE_LEFT = 0.005
SMOOTHING = (0.8, 0.4, 0.0)
"""Weights of the best duals so far in the duals that are priced, tried in turn until a column is found."""
TOLERANCE = 1e-8
MAX_LABELS = 4_000_000
"""A label and its riders take about 250 bytes. Pricing that needs more proves nothing."""

Enough = Callable[[float, float], bool]
"""Whether to stop, given the LP's value and a bound."""


@dataclass
class Work:
    """What a run has done."""

    iterations: int = 0
    columns: int = 0
    labels: int = 0
    seconds: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        """Count the time of a block toward a phase."""
        started = time.monotonic()
        try:
            yield
        finally:
            self.seconds[phase] += time.monotonic() - started


def lagrangian_bound(goal: Goal, duals: Floats, least: float) -> float:
    """A bound from any duals of the trips, where no route's distance less its duals is below `least`.

    When vehicles are counted, distance is left out of `least`, so 1 + least is the least reduced cost.
    """
    total = float(duals.sum())
    if goal.count_vehicles:
        return total / -least if least < 0 else 0.0  # Farley.
    return total + goal.max_vehicles * min(least, 0.0)  # Lasdon.


class ColumnGeneration:
    """Feeds one master.

    Attributes:
        bound: What exact pricing has proved, over the routes that keep to `edges`.
        lp: The master's last optimum.
        solved: Whether the last run ended because it was enough, or no column is negative.
    """

    def __init__(
        self,
        master: Master,
        work: Work,
        *,
        edges: Flags | None = None,
        interior: np.random.Generator | None = None,
        widths: tuple[int, ...] = WIDTHS,
    ) -> None:
        """With `interior`, the source of its directions, duals are taken from inside their optimal set."""
        self.master, self._work, self._interior = master, work, interior
        self.bound = -math.inf
        self.lp: LpSolution | None = None
        self.solved = False
        network = master.network
        self._edges = network.edges if edges is None else edges
        metric = network.metric_time and (master.goal.count_vehicles or network.metric_distance)
        self._metric = metric and edges is None
        self._widths = list(widths)
        self._center: Floats | None = None
        self._estimate = -math.inf  # The bound that the center would give if the present beam were exact.

    def run(self, budget: Budget, enough: Enough, rounds: float = math.inf) -> None:
        """Add columns until none is negative, or it is `enough`, or for at most `rounds`."""
        self.solved = False
        while rounds > 0:
            rounds -= 1
            with self._work.timing("master"):
                lp = self.master.solve(budget)
                if lp is None:
                    return
                self.lp, duals = lp, lp.duals
                if enough(lp.objective, self.bound):
                    self.solved = True
                    return
                if self._interior:
                    duals = self.master.interior_duals(lp, self._interior, budget)
            self._work.iterations += 1
            if not self._add_columns(lp, duals, budget, enough):
                return

    def prove(self, budget: Budget) -> None:
        """Price the best duals exactly, for a run that ended before it reached exact pricing."""
        if self._center is not None and self._estimate > self.bound:
            self._price(self._center, EXACT, budget)

    def _add_columns(self, lp: LpSolution, duals: Floats, budget: Budget, enough: Enough) -> bool:
        """Price ever more thoroughly until there is a new negative column, and return whether there is."""
        tolerance = TOLERANCE * (10 + lp.objective / self.master.network.trips)
        nearly = self._estimate >= (1 - LITTLE_LEFT) * lp.objective or enough(lp.objective, self._estimate)
        if nearly and self._widths[0] != EXACT:
            self._widen(budget)
        while True:
            width = self._widths[0]
            for weight in (0.0,) if self._center is None else SMOOTHING:
                self.solved = enough(lp.objective, self.bound)
                if self.solved or budget.spent:
                    return False
                point = duals if self._center is None else weight * self._center + (1 - weight) * duals
                priced = self._price(point, width, budget)
                negative = (r for r in priced.routes if self.master.reduced_cost(r, duals) < -tolerance)
                if added := self.master.add(negative):
                    self._work.columns += added
                    return True
            if width != EXACT:
                self._widen(budget)
            elif priced.exact and duals is not lp.duals:
                duals = lp.duals  # The interior point is only nearly optimal.
            else:
                self.solved = priced.exact
                return False

    def _widen(self, budget: Budget) -> None:
        assert self._center is not None
        del self._widths[0]
        self._estimate = -math.inf
        self._price(self._center, self._widths[0], budget)

    def _price(self, duals: Floats, width: int, budget: Budget) -> Priced:
        network, goal = self.master.network, self.master.goal
        prizes = np.maximum(duals[:-1], 0)
        with self._work.timing("pricing"):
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
            )
        self._work.labels += priced.labels
        value = lagrangian_bound(goal, prizes, priced.least)
        if self._center is None or (priced.finished and value > self._estimate):
            self._center, self._estimate = duals, value
        if priced.exact:
            self.bound = max(self.bound, value)
        return priced
