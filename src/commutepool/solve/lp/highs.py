"""A linear or mixed-integer program on HiGHS, solved within a Budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from commutepool.model.arrays import Floats, Ints
from commutepool.solve.budget import Budget
from commutepool.solve.lp.highs_process import solve_apart

_Status = highspy.HighsModelStatus
_UNLIMITED = 2**31 - 1
_FIRST_SLICE_PIVOTS = 2000
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4

LEAN_MIP: dict[str, bool | int] = {
    "mip_allow_restart": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 100,
    "mip_pscost_minreliable": 0,
}
"""Options for a MIP that has a good start: no sub-MIPs, restarts or strong branching, and few cuts."""


class Entries(NamedTuple):
    """Sparse rows or columns. Line k has `indices[starts[k]:starts[k + 1]]`, with no index twice.

    `starts` has one more item than there are lines, as SciPy's `indptr`. `values` may be one number.
    """

    starts: ArrayLike
    indices: ArrayLike
    values: ArrayLike = 1.0

    @classmethod
    def of_lists(cls, lines: Sequence[Sequence[int]]) -> "Entries":
        """A 1 at each index of each line."""
        return cls(np.cumsum([0, *map(len, lines)]), [index for line in lines for index in line])

    @classmethod
    def of_matrix(cls, matrix: NDArray[np.integer]) -> "Entries":
        """The nonzeros of each line of a dense matrix."""
        lines, indices = np.nonzero(matrix)
        return cls.of_triplets(len(matrix), lines, indices, matrix[lines, indices])

    @classmethod
    def of_triplets(
        cls, count: int, lines: ArrayLike, indices: ArrayLike, values: ArrayLike = 1.0
    ) -> "Entries":
        """`count` lines, from the line, index and value of each entry in any order."""
        line_of = _ints(lines)
        order = np.argsort(line_of, kind="stable")
        starts = np.searchsorted(line_of[order], np.arange(count + 1))
        return cls(starts, _ints(indices)[order], _floats(values, len(order))[order])


@dataclass(frozen=True, eq=False)
class LpSolution:
    """An optimum. A column's reduced cost is its cost less its entries times `duals`."""

    objective: float
    values: Floats
    duals: Floats
    reduced_costs: Floats


@dataclass(frozen=True, eq=False)
class MipSolution:
    """The best point found, or None and an infinite objective. `bound` is infinite if there is no point."""

    objective: float
    values: Floats | None
    bound: float
    finished: bool


class Model:
    """A minimization that keeps its basis between solves. It is quiet, and uses only the calling thread.

    A solve releases the GIL. Each thread may have its own models, but one model is for one thread at a time.
    Without a deadline no solve reads the clock, so its result repeats. `options` are those of HiGHS.
    """

    def __init__(self, **options: bool | int | float | str) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._options = {"output_flag": False, "threads": 1, **options}
        self._set(**self._options)

    @property
    def rows(self) -> int:
        """The number of rows."""
        return int(self._highs.getNumRow())

    @property
    def columns(self) -> int:
        """The number of columns."""
        return int(self._highs.getNumCol())

    def add_rows(self, lower: ArrayLike, upper: ArrayLike, entries: Entries | None = None) -> Ints:
        """Add rows and return their indices. Without `entries`, the bounds say how many."""
        first = self.rows
        count = np.broadcast(lower, upper).size if entries is None else np.size(entries.starts) - 1
        _check(
            self._highs.addRows(count, _floats(lower, count), _floats(upper, count), *_packed(entries, count))
        )
        return np.arange(first, first + count, dtype=np.int32)

    def add_columns(
        self,
        costs: ArrayLike,
        entries: Entries | None = None,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
    ) -> Ints:
        """Add a column for each cost, and return their indices."""
        first, count = self.columns, np.size(costs)
        numbers = (_floats(part, count) for part in (costs, lower, upper))
        _check(self._highs.addCols(count, *numbers, *_packed(entries, count)))
        return np.arange(first, first + count, dtype=np.int32)

    def delete_columns(self, columns: ArrayLike) -> None:
        """Remove columns. The later ones move down, in order."""
        _check(self._highs.deleteCols(np.size(columns), np.sort(_ints(columns))))

    def delete_rows(self, rows: ArrayLike) -> None:
        """Remove rows. The later ones move up, in order."""
        _check(self._highs.deleteRows(np.size(rows), np.sort(_ints(rows))))

    def set_costs(self, columns: ArrayLike, costs: ArrayLike) -> None:
        """Change the costs of some columns."""
        count = np.size(columns)
        _check(self._highs.changeColsCost(count, _ints(columns), _floats(costs, count)))

    def set_column_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of some columns."""
        count = np.size(columns)
        _check(
            self._highs.changeColsBounds(count, _ints(columns), _floats(lower, count), _floats(upper, count))
        )

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of some rows."""
        count = np.size(rows)
        for row, low, high in zip(_ints(rows), _floats(lower, count), _floats(upper, count), strict=True):
            _check(self._highs.changeRowBounds(row, low, high))

    def solve_lp(self, budget: Budget, *, primal: bool = False) -> LpSolution | None:
        """The optimum with no column integer. None if there is none, or else `budget.spent` is true.

        The `primal` simplex method is often the faster when only columns or costs have changed.
        """
        highs, pivots = self._highs, _FIRST_SLICE_PIVOTS
        self._set(presolve="off", simplex_strategy=_PRIMAL_SIMPLEX if primal else _DUAL_SIMPLEX)
        restarted = False
        # The stop flag is read between slices, as a callback would wait for the GIL at every pivot.
        while not budget.spent:
            # For an LP, HiGHS holds the limit against the time of all of this model's runs.
            self._set(time_limit=highs.getRunTime() + budget.remaining_s, simplex_iteration_limit=pivots)
            highs.run()
            status = highs.getModelStatus()
            if status == _Status.kOptimal:
                found = highs.getSolution()
                parts = (np.array(part) for part in (found.col_value, found.row_dual, found.col_dual))
                return LpSolution(highs.getObjectiveValue(), *parts)
            if status == _Status.kIterationLimit:
                pivots = min(pivots + pivots // 4, _UNLIMITED)
            elif status != _Status.kTimeLimit:
                if restarted or status in (_Status.kInfeasible, _Status.kUnbounded, _Status.kModelEmpty):
                    break
                restarted = True  # Numerical trouble, which a fresh basis usually cures.
                highs.clearSolver()
                self._set(simplex_strategy=_DUAL_SIMPLEX)
        return None

    def solve_mip(
        self,
        budget: Budget,
        integer: ArrayLike | None = None,
        *,
        start: ArrayLike | None = None,
        nodes: int | None = None,
        absolute_gap: float = 1e-6,
        relative_gap: float = 0.0,
    ) -> MipSolution:
        """Branch on the `integer` columns, by default all, from the values `start` of every column.

        It searches at most `nodes` nodes, by default `budget.iterations`, and leaves the model an LP.
        HiGHS reads the clock and the stop flag only between steps, which take seconds on a large model.
        """
        if budget.spent:
            return MipSolution(math.inf, None, -math.inf, finished=False)
        highs = self._highs
        chosen = _ints(np.arange(self.columns) if integer is None else integer)
        if not len(chosen):
            raise ValueError("A MIP needs an integer column.")
        nodes = budget.iterations if nodes is None else nodes
        self._set(
            presolve="choose",
            simplex_strategy=_DUAL_SIMPLEX,
            simplex_iteration_limit=_UNLIMITED,
            time_limit=budget.remaining_s,  # For a MIP, the clock starts anew.
            mip_max_nodes=_UNLIMITED if nodes is None else min(nodes, _UNLIMITED),
            mip_abs_gap=float(absolute_gap),
            mip_rel_gap=float(relative_gap),
        )
        _check(highs.changeColsIntegrality(len(chosen), chosen, np.ones(len(chosen), dtype=np.uint8)))
        highs.clearSolver()  # HiGHS would take the last LP's point for a start, and spend time to mend it.
        if start is not None:
            point = highspy.HighsSolution()
            point.col_value = _floats(start, self.columns).tolist()
            _check(highs.setSolution(point))
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.spent))
        try:
            highs.run()
            return self._mip_solution()
        finally:
            highs.cbMipInterrupt.clear()
            highs.changeColsIntegrality(len(chosen), chosen, np.zeros(len(chosen), dtype=np.uint8))

    def solve_mip_apart(
        self, budget: Budget, integer: ArrayLike, start: ArrayLike, *, nodes: int | None, absolute_gap: float
    ) -> tuple[Floats, bool]:
        """The best values from `start`, and whether they are optimal. A new process keeps it on time."""
        most_nodes = _UNLIMITED if nodes is None else min(nodes, _UNLIMITED)
        options = self._options | {
            "mip_max_nodes": most_nodes,
            "mip_abs_gap": absolute_gap,
            "mip_rel_gap": 0.0,
        }
        values, optimal = solve_apart(
            self._highs,
            _ints(integer).tolist(),
            _floats(start, self.columns).tolist(),
            options,
            lambda: budget.spent,
        )
        return np.array(values), optimal

    def _mip_solution(self) -> MipSolution:
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        if status == _Status.kInfeasible:
            return MipSolution(math.inf, None, math.inf, finished=True)
        sound = status in (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit, _Status.kInterrupt)
        bound = info.mip_dual_bound if sound and info.mip_node_count >= 0 else -math.inf
        if not sound or info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return MipSolution(math.inf, None, bound, finished=False)
        values = np.array(self._highs.getSolution().col_value)
        return MipSolution(info.objective_function_value, values, bound, status == _Status.kOptimal)

    def _set(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            _check(self._highs.setOptionValue(name, value))


def _ints(items: ArrayLike) -> Ints:
    return np.ascontiguousarray(items, dtype=np.int32)


def _floats(items: ArrayLike, count: int) -> Floats:
    return np.ascontiguousarray(np.broadcast_to(items, count), dtype=np.float64)


def _packed(entries: Entries | None, count: int) -> tuple[int, Ints, Ints, Floats]:
    entries = entries or Entries(np.zeros(count + 1), [])
    starts, indices = _ints(entries.starts), _ints(entries.indices)
    if len(starts) != count + 1 or starts[-1] != len(indices):
        raise ValueError("The starts must be one more than the lines, and end at the number of entries.")
    return len(indices), starts[:-1], indices, _floats(entries.values, len(indices))


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refused an option or a change to the model.")
