"""Guesses the prices and the levels that suit the mini routes seen so far. No proof rests on it.

They are the dual of an LP that covers each trip by rounds, and lets no more rounds leave a zone by any time
than have ended there. The LP is smoothed by entropy, and solved by Sinkhorn's scaling with momentum.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import isotonic_regression

from commutepool._core.workload import TOP, Levels, Lowered, Peak
from commutepool.model.arrays import Floats, Indices
from commutepool.solve.bounds.workload.peak import PeakRiders
from commutepool.solve.bounds.workload.weights import CELL_S, Weights

TIMINGS, SWEEPS, MOMENTUM = 3, 30, 0.9
"""How often one improvement times the routes anew, and how many steps follow each time."""
FEW_VEHICLES = 0.5
"""A level at which fewer vehicles come and go moves with caution."""
FORGET = 12
"""A round that is underpriced by so many times the smoothing is dropped. Its route is kept."""
SAME_START_S = 30


class Master:
    """Its `prices` are by rider, and its `heights` are each zone's levels at the edges of the cells."""

    def __init__(self, peak: PeakRiders, capacity: int, weights: Weights, prices: Floats) -> None:
        so_far = np.concatenate([[0], np.cumsum(weights.cells)])
        self.prices, self.heights = prices, np.tile(TOP * so_far / so_far[-1], (peak.compiled.zones, 1))
        self._peak, self._edges_s = peak, weights.start_s - peak.origin_s + CELL_S * np.arange(len(so_far))
        self._riders, self._timings = np.empty((0, capacity), np.int32), np.empty((0, 5), np.int32)
        # Of each round: its route, the zone and the time that it leaves, and those where it ends.
        self._rounds: Indices = np.empty((0, 5), np.int64)
        self._steps: Floats = np.zeros(len(prices) + self.heights.size)

    def levels(self, peak: Peak) -> Levels:
        """The levels for each second."""
        seconds = np.arange(self._edges_s[0], self._edges_s[-1])
        rows = np.rint([np.interp(seconds, self._edges_s, row) for row in self.heights]).astype(np.int16)
        return Levels(peak, np.maximum.accumulate(rows, axis=1), int(self._edges_s[0]))

    def add(self, found: Lowered) -> None:
        """Keep the routes that a pass found overpriced."""
        self._riders = np.vstack([self._riders, found.riders.reshape(-1, self._riders.shape[1])])
        self._timings = np.vstack([self._timings, found.timings.reshape(-1, 5)])

    def improve(self, reach: float, smoothing: float) -> None:
        """No price rises by more than `reach`, and no level moves by more, as most routes are yet unseen."""
        low, high = (self.heights - reach).clip(0), (self.heights + reach).clip(0, TOP)
        high[:, 0], low[:, -1] = 0, TOP
        ceiling = np.where(self._peak.paying, np.minimum(TOP, self.prices + reach), 0)
        limits = np.concatenate([0 * ceiling, low.ravel()]), np.concatenate([ceiling, high.ravel()])
        for _ in range(TIMINGS):
            values = np.concatenate([self.prices, self.heights.ravel()])
            matrix = self._matrix(rounds := self._with_best_rounds())
            kept = np.flatnonzero(matrix @ values > -FORGET * smoothing)
            self._rounds, values = rounds[kept], self._scaled(matrix[kept], values, limits, smoothing)
            self.prices, self.heights = values[: len(ceiling)], values[len(ceiling) :].reshape(low.shape)

    def _with_best_rounds(self) -> Indices:
        best = self.levels(self._peak.compiled).best_rounds(self._timings).reshape(-1, 4)
        rounds = np.vstack([np.column_stack([np.arange(len(best)), best]), self._rounds])
        keys = ((rounds[:, 0] * len(self.heights) + rounds[:, 1]) << 20) + rounds[:, 2] // SAME_START_S
        return rounds[np.unique(keys, return_index=True)[1]]

    def _matrix(self, rounds: Indices) -> sparse.csr_array:
        """A row for each round. Times the prices and the heights, it gives by how much that is overpriced."""
        riders, edges = self._riders[rounds[:, 0]], len(self._edges_s)
        columns, factors = [riders.clip(0)], [(riders >= 0).astype(float)]
        for zone, time_s, sign in ((rounds[:, 1], rounds[:, 2], 1), (rounds[:, 3], rounds[:, 4], -1)):
            at = ((time_s - self._edges_s[0]) / CELL_S).clip(0, edges - 1)
            below = np.minimum(at.astype(np.int64), edges - 2)
            columns += [len(self.prices) + zone * edges + below + step for step in (0, 1)]
            factors += [sign * (1 - at + below), sign * (at - below)]
        table = np.column_stack(factors)
        starts = np.arange(0, table.size + 1, table.shape[1], dtype=np.int32)
        entries = table.ravel(), np.column_stack(columns).ravel().astype(np.int32), starts
        return sparse.csr_array(entries, shape=(len(rounds), len(self._steps)))

    def _scaled(
        self, matrix: sparse.csr_array, values: Floats, limits: tuple[Floats, Floats], smoothing: float
    ) -> Floats:
        """A round is used the more, the more it is overpriced. Each value moves until its uses balance."""
        riders, size = len(self.prices), len(values)
        # The uses that end at a level are counted apart from those that leave it.
        apart = np.abs(matrix.data), matrix.indices + size * (matrix.data < 0).astype(np.int32), matrix.indptr
        by_value = sparse.csr_array(apart, shape=(matrix.shape[0], 2 * size)).T
        rate = smoothing / (self._riders.shape[1] + 1)
        # One regression keeps all zones' levels rising, as each zone is lifted above the last.
        lift = np.repeat(4 * TOP * np.arange(len(self.heights)), len(self._edges_s))
        for _ in range(SWEEPS):
            ahead = values + MOMENTUM * self._steps
            use = by_value @ np.exp((matrix @ ahead / smoothing).clip(-50, 50))
            leaving, ending = use[riders:size] + FEW_VEHICLES, use[size + riders :] + FEW_VEHICLES
            prices = ahead[:riders] + rate * np.log((self._peak.paying + 1e-9) / (use[:riders] + 1e-9))
            heights = ahead[riders:] + rate * np.log(ending / leaving)
            heights = isotonic_regression(heights + lift, weights=leaving + ending).x - lift
            moved = np.concatenate([prices, heights]).clip(*limits)
            self._steps, values = moved - values, moved
        return values
