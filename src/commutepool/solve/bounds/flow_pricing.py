"""The two ways to find the arcs that the flow LP lacks: in a table of mini routes, or by labeling."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from commutepool._core.bounds import MiniRoutes, Riders
from commutepool.model.arrays import Floats, Ints
from commutepool.model.problem import Problem, Route
from commutepool.solve.budget import Budget
from commutepool.solve.compiled import compile_problem

ARCS_PER_TRIP = 4
LABELS_PER_S, MOST_LABELS = 200_000, 5_000_000
MOST_ROOTS = 20_000
COMPLETE = 0
Found = tuple[Floats, Floats, Ints, list[Route]]
"""The trips' shares, those that are proved, and the arcs. See `PricedArcs` in cpp/bounds/network.hpp."""


class Duals(NamedTuple):
    """What the vehicles of one type earn and pay. See `Network` in cpp/bounds/network.hpp."""

    prizes: Floats
    node_place: Ints
    node_time_s: Ints
    ahead: Floats
    launch: float
    per_m: float
    seats: int


class Pricing(Protocol):
    """Finds arcs with negative reduced costs."""

    def __call__(self, duals: Duals, weights: NDArray[np.uint8], penalties: Floats) -> Found:
        """`weights` has a line for each trip, over the cuts."""


@dataclass(eq=False)
class Listing:
    """Prices a table, and so always proves a bound."""

    table: MiniRoutes

    def __call__(self, duals: Duals, weights: NDArray[np.uint8], penalties: Floats) -> Found:
        """Go through every mini route."""
        return self.table.price_arcs(*duals, weights, penalties, ARCS_PER_TRIP)


class Labeling:
    """`relaxed` comes from `relax` without timed stops. Only a `COMPLETE` breadth proves anything."""

    def __init__(self, relaxed: Problem, budget: Budget) -> None:
        self._instance, self._budget, self.breadth = compile_problem(relaxed), budget, COMPLETE
        self._max_labels = int(min(MOST_LABELS, LABELS_PER_S * (1 + budget.worth_s)))
        self._riders: dict[tuple[int, float], Riders] = {}

    def __call__(self, duals: Duals, weights: NDArray[np.uint8], penalties: Floats) -> Found:
        """Grow paths from home to home. No cut is charged, which can only understate a cost."""
        budget, kind = self._budget, (duals.seats, duals.per_m)
        if kind not in self._riders:
            self._riders[kind] = Riders(self._instance, MOST_ROOTS)
        return self._riders[kind].label_arcs(
            *duals, self.breadth, self._max_labels, budget.stop, budget.remaining_s
        )
