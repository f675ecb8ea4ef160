"""Solves the master's LP over all routes (sections 6.2 and 6.3)."""

import itertools
import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from commutepool._core.darp import Priced
from commutepool.model.arrays import Flags, Floats
from commutepool.solve.budget import Budget
from commutepool.solve.darp.master import Goal, Master
from commutepool.solve.highs import LpSolution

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

Enough = Callable[[float, float], bool]
"""Whether to stop, given the LP's value and a bound."""
Pause = Callable[[], bool]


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


def rounded_up(value: float) -> int:
    """The next whole number, unless only rounding error puts the value above one. Never below 0."""
    return math.ceil(max(0.0, value * (1 - 1e-9) - 1e-6))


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
        self._likely_goal = master.goal
        self._center: Floats | None = None
        self._estimate = -math.inf  # The bound that the center would give if the present beam were exact.

    def start_from(self, duals: Floats, budget: Budget) -> None:
        """Price a guess at the duals, which the later ones are then drawn toward."""
        self._work.columns += self.master.add(self._price(duals, self._widths[0], budget).routes)

    def approach(self, guess: Floats, vehicles: int, budget: Budget, pause: Pause) -> None:
        """Move a box of duals from a guess toward the optimum, until little is left to gain within it.

        A plan of a few long routes makes the master so degenerate that its own duals say almost nothing.
        Duals are judged by their bound for a likely number of `vehicles`, as the limit may be far higher.
        """
        self._likely_goal = replace(self.master.goal, max_vehicles=vehicles)
        del self._widths[1:-1]  # Beams miss too much for their best duals to be worth refining.
        self.start_from(np.append(guess, 0), budget)
        for turn in itertools.count():
            if turn == BOX_BEAM_ROUNDS and self._widths[0] != EXACT and not pause():
                self._widen(budget)
            assert self._center is not None
            with self._work.timing("master"):
                self.master.confine_duals(self._center[:-1], BOX_RADIUS * float(guess.mean()), vehicles)
                lp = None if pause() else self.master.solve(budget)
            if lp is None or (self._widths[0] == EXACT and self._little_left(lp)):
                break
            if not self._add_columns(lp, lp.duals, budget, lambda value, bound: False):
                break
        self.master.free_duals()

    def run(self, budget: Budget, enough: Enough, pause: Pause = lambda: False) -> None:
        """Add columns until none is negative, or it is `enough`, or `pause` is true between two rounds."""
        self.solved = False
        while True:
            with self._work.timing("master"):
                lp = self.master.solve(budget)
                if lp is None:
                    return
                self.lp, duals = lp, lp.duals
                self.solved = enough(lp.objective, self.bound)
                if self.solved or pause():
                    return
                if self._interior:
                    duals = self.master.interior_duals(lp, self._interior, budget)
            if not self._add_columns(lp, duals, budget, enough):
                return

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

    def _little_left(self, lp: LpSolution) -> bool:
        return self._estimate >= (1 - LITTLE_LEFT) * lp.objective

    def _add_columns(self, lp: LpSolution, duals: Floats, budget: Budget, enough: Enough) -> bool:
        """Price ever more thoroughly until there is a new negative column, and return whether there is."""
        self._work.iterations += 1
        tolerance = TOLERANCE * (10 + abs(lp.objective) / self.master.network.trips)
        if self._widths[0] != EXACT and (self._little_left(lp) or enough(lp.objective, self._estimate)):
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
        value = lagrangian_bound(self._likely_goal, prizes, priced.least)
        if self._center is None or (priced.finished and value > self._estimate):
            self._center, self._estimate = duals, value
        if priced.exact:
            self.bound = max(self.bound, lagrangian_bound(goal, prizes, priced.least))
        return priced
