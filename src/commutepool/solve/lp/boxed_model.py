"""An LP whose duals may only move a little from one solve to the next (Marsten's boxstep method)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from commutepool.model.arrays import Flags, Floats, Indices, Ints
from commutepool.solve.budget import Budget
from commutepool.solve.lp.highs import Entries, LpSolution, Model


@dataclass(frozen=True, eq=False)
class BoxedSolution(LpSolution):
    """`strain` is by how much each row is missed. Without any, the box has made no difference."""

    strain: Floats


class BoxedModel:
    """Each row may be missed either way at a price, which keeps its dual within `width` of `center`.

    Both may be changed between solves, and an infinite width frees the dual. The two columns that miss each
    row are hidden. A limit on a row's excess keeps the LP bounded, wherever the center is.
    """

    def __init__(self, most_excess: float = 1) -> None:
        self._model, self._most_excess = Model(), most_excess
        self._hidden = np.empty(0, dtype=np.bool_)
        self.center, self.width = np.empty(0), np.empty(0)
        self._prices = np.empty((0, 2))

    def add_rows(
        self, lower: ArrayLike, upper: ArrayLike, entries: Entries | None = None, width: float = math.inf
    ) -> Ints:
        """Add rows with their duals centered on 0, and return their indices."""
        shown = np.flatnonzero(~self._hidden)
        rows = self._model.add_rows(
            lower, upper, entries and entries._replace(indices=shown[np.asarray(entries.indices, dtype=int)])
        )
        count = 2 * len(rows)
        misses = Entries(np.arange(count + 1), rows.repeat(2), np.tile([1, -1], len(rows)))
        self._model.add_columns(np.zeros(count), misses)
        self._hidden = np.append(self._hidden, np.ones(count, dtype=np.bool_))
        self.center = np.append(self.center, np.zeros(len(rows)))
        self.width = np.append(self.width, np.full(len(rows), width))
        self._prices = np.vstack([self._prices, np.full((len(rows), 2), np.nan)])
        return rows

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of some rows."""
        self._model.set_row_bounds(rows, lower, upper)

    def add_columns(self, costs: ArrayLike, entries: Entries) -> None:
        """Add a column for each cost."""
        added = self._model.add_columns(costs, entries)
        self._hidden = np.append(self._hidden, np.zeros(len(added), dtype=np.bool_))

    def delete_columns(self, unwanted: Flags) -> None:
        """Remove the flagged columns."""
        self._delete(np.flatnonzero(~self._hidden)[unwanted])

    def delete_rows(self, rows: Indices) -> None:
        """Remove rows, given in ascending order."""
        self._delete(np.flatnonzero(self._hidden).reshape(-1, 2)[rows].ravel())
        self._model.delete_rows(rows)
        self.center, self.width = np.delete(self.center, rows), np.delete(self.width, rows)
        self._prices = np.delete(self._prices, rows, axis=0)

    def solve_lp(self, budget: Budget, *, primal: bool = False) -> BoxedSolution | None:
        """The optimum within the box. None if there is none, or else `budget.spent` is true."""
        prices = np.column_stack([self.width + self.center, self.width - self.center])
        if not np.array_equal(prices, self._prices):
            misses, boxed, self._prices = np.flatnonzero(self._hidden), np.isfinite(prices), prices
            self._model.set_costs(misses, np.where(boxed, prices, 0).ravel())
            self._model.set_column_bounds(
                misses, 0, np.where(boxed, [math.inf, self._most_excess], 0).ravel()
            )
        found = self._model.solve_lp(budget, primal=primal)
        if found is None:
            return None
        shown, strain = ~self._hidden, found.values[self._hidden].reshape(-1, 2).sum(axis=1)
        return BoxedSolution(
            found.objective, found.values[shown], found.duals, found.reduced_costs[shown], strain
        )

    def _delete(self, columns: Indices) -> None:
        self._model.delete_columns(columns)
        self._hidden = np.delete(self._hidden, columns)
