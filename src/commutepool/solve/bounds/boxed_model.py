"""An LP whose duals may only move a little from one solve to the next (the boxstep method)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from commutepool.model.arrays import Flags, Floats, Indices
from commutepool.solve.bounds.steps import Steps, Turn
from commutepool.solve.lp.highs import Entries, Model


@dataclass(frozen=True, eq=False)
class BoxedSolution:
    """`strain` is by how much each row is missed. Without any, the box has made no difference."""

    objective: float
    values: Floats
    reduced_costs: Floats
    duals: Floats
    strain: Floats


class _Model(Model):
    def delete_rows(self, rows: Indices) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))


class BoxedModel:
    """Each row may be missed either way at a price, which keeps its dual within `width` of `center`.

    Columns and rows are given as dense matrices. The two columns that miss each row are hidden.
    """

    def __init__(self, turn: Turn) -> None:
        self._turn, self._model = turn, _Model()
        self._hidden = np.empty(0, dtype=np.bool_)
        self.center, self.width = np.empty(0), np.empty(0)

    def add_rows(self, lower: ArrayLike, upper: ArrayLike, matrix: Indices, width: float) -> None:
        """Add a row for each line of `matrix`, with its dual centered on 0."""
        rows = self._model.add_rows(lower, upper, entries(matrix, np.flatnonzero(~self._hidden)))
        count = 2 * len(rows)
        misses = Entries(np.arange(count + 1), rows.repeat(2), np.tile([1, -1], len(rows)))
        # A limit on the excess keeps the LP bounded, wherever the center is.
        self._model.add_columns(np.zeros(count), misses, upper=np.tile([np.inf, 1], len(rows)))
        self._hidden = np.append(self._hidden, np.ones(count, dtype=np.bool_))
        self.center = np.append(self.center, np.zeros(len(rows)))
        self.width = np.append(self.width, np.full(len(rows), width))

    def set_lower(self, row: int, lower: float) -> None:
        """Make a row a lower limit."""
        self._model.set_row_bounds([row], lower, np.inf)

    def add_columns(self, costs: Floats, matrix: Indices) -> None:
        """Add a column for each line of `matrix`."""
        self._model.add_columns(costs, entries(matrix, np.arange(self._model.rows)))
        self._hidden = np.append(self._hidden, np.zeros(len(costs), dtype=np.bool_))

    def delete_columns(self, unwanted: Flags) -> None:
        """Remove the flagged columns."""
        self._delete(np.flatnonzero(~self._hidden)[unwanted])

    def delete_rows(self, rows: Indices) -> None:
        """Remove rows, given in ascending order."""
        self._delete(np.flatnonzero(self._hidden).reshape(-1, 2)[rows].ravel())
        self._model.delete_rows(rows)
        self.center, self.width = np.delete(self.center, rows), np.delete(self.width, rows)

    def solve(self) -> Steps[BoxedSolution | None]:
        """The optimum within the box, or None if HiGHS fails."""
        prices = np.column_stack([self.width + self.center, self.width - self.center])
        self._model.set_costs(np.flatnonzero(self._hidden), prices.ravel())
        found = yield from self._turn.solve(self._model, primal=False)
        if found is None:
            return None
        shown, strain = ~self._hidden, found.values[self._hidden].reshape(-1, 2).sum(axis=1)
        return BoxedSolution(
            found.objective, found.values[shown], found.reduced_costs[shown], found.duals, strain
        )

    def _delete(self, columns: Indices) -> None:
        self._model.delete_columns(columns)
        self._hidden = np.delete(self._hidden, columns)


def entries(matrix: Indices, indices: Indices) -> Entries:
    """The nonzeros of each line of `matrix`, whose positions stand for `indices`."""
    lines, positions = np.nonzero(matrix)
    return Entries.of_triplets(len(matrix), lines, indices[positions], matrix[lines, positions])
