"""The shortest flow of vehicles through places and times, in fractions. See docs/bounds.md."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from commutepool._core.bounds import WHOLE, MiniRoutes, find_rounding_cuts
from commutepool.model.arrays import Flags, Floats, Indices, Ints
from commutepool.model.problem import Problem
from commutepool.solve.bounds.arcs import DEPOT, Arcs
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.lp.boxed_model import BoxedModel, BoxedSolution
from commutepool.solve.lp.highs import Entries

KM = 1000
"""The LP counts in kilometers, which suits the solver's tolerances."""
NEVER_S = 400_000_000
CUT = -1
ARCS_PER_TRIP = 4
CUTS_PER_ROUND = 50
MAX_CUTS = 1500
IDLE_ROUNDS = 2
"""A row that has been slack for this many rounds is dropped."""
COLUMNS_PER_ROW = 3
TRIP_WIDTH, FLEET_WIDTH, ROW_WIDTH = 0.1, 0.8, 0.025
"""How far a dual may move in a round, in mean trip lengths."""
DRIFT = 0.3
"""After a round that did not raise the bound, the box still moves this part of the way to the duals."""


@dataclass(frozen=True, eq=False)
class Round:
    """One solve and one pricing.

    Attributes:
        bound_m: Proved for the plans that keep to the fleet limit and the mates.
        slack_m: About how much more columns could add to the bound.
        settled: Whether another round would be the same.
        arcs: Those in use, each as much as `flow` says.
    """

    bound_m: float
    slack_m: float
    settled: bool
    arcs: Arcs
    flow: Floats


class FlowLp:
    """Generates columns and rows for the `wanted` trips, all of whose mini routes are in `table`.

    Besides a row for each trip and one for the fleet, there are stock rows and cuts. The stock row of a
    place and a time says that no more vehicles have left the place before then than have become free there.
    `problem` has the table's distances, and `guess_m` is about the length of a good plan.
    """

    def __init__(
        self, problem: Problem, table: MiniRoutes, wanted: Flags, meter: Meter, guess_m: int
    ) -> None:
        trips = problem.trips
        self._table, self._size, self._wanted, self._meter = table, len(wanted), wanted, meter
        self._places = np.unique(trips.destination)
        first_free_s = np.full(problem.legs.size, NEVER_S)
        np.minimum.at(first_free_s, trips.destination, trips.earliest_pickup_s + 2 * problem.stop_time_s)
        self._first_free_s = first_free_s[self._places]
        # An arc also pays for the change that it makes in the way back to the depot. DEPOT reads the last 0.
        self._return_m = np.append(problem.matrix.distance_m[:, problem.depot], 0)
        direct_km = (1 + problem.legs.between(trips.origin, trips.destination)[1]) / KM
        self._scale = max(direct_km.mean(), guess_m / KM / self._size)
        self._model = BoxedModel()
        self._model.add_rows(wanted, wanted, width=TRIP_WIDTH * self._scale)
        self._model.add_rows(-math.inf, math.inf, width=FLEET_WIDTH * self._scale)
        self._model.center[: self._size] = direct_km * wanted * guess_m / KM / direct_km.sum()
        self._arcs = Arcs.of(np.empty(0, np.int32), [], self._size)
        self._mates = np.arange(self._size, dtype=np.int32)
        self._best_m, self._rounds = -math.inf, 0
        self.fleet: int | None = None
        # The further rows. A cut has the place CUT, and a stock row has no weights.
        self._place, self._time_s, self._idle = np.empty((3, 0), np.int32)
        self._weights = np.empty((0, self._size), np.uint8)
        self._add_rows([(place, NEVER_S) for place in self._places], self._weights)

    def limit_fleet(self, vehicles: int) -> None:
        """Allow no more vehicles."""
        self.fleet = vehicles
        self._model.set_row_bounds([self._size], -vehicles, math.inf)

    def set_mates(self, mates: Ints) -> None:
        """From now on, each trip shares its mini route with its mate, which may be itself."""
        self._mates, self._best_m = mates.copy(), -math.inf
        self._drop_arcs((self._arcs.serves & ~self._arcs.serves[:, mates]).any(axis=1))

    def advance(self, *, cut: bool) -> Round | None:
        """Solve, and add the columns and rows that the solution calls for. None if HiGHS fails."""
        solution = self._model.solve_lp(self._meter.budget)
        self._meter.count(0)
        if solution is None:
            return None
        self._rounds += 1
        used = solution.values > 1e-9
        arcs, flow = self._arcs.take(used), solution.values[used]
        bound_m, shortfall_m, new_arcs = self._price(KM * solution.duals)
        self._model.center += (1 if bound_m > self._best_m else DRIFT) * (solution.duals - self._model.center)
        self._best_m = max(self._best_m, bound_m)
        strained = solution.strain > 1e-6
        # Once few columns are missing, only the box holds a dual back.
        if len(new_arcs) < 1 + self._size // 10:
            self._model.width[strained] *= 1.5

        stocks = [
            (place, (from_s + to_s) // 2)
            for place, from_s, to_s in arcs.shortages(flow)
            # A row that the box lets the LP miss is found again.
            if not ((self._place == place) & (from_s <= self._time_s) & (self._time_s <= to_s)).any()
        ]
        cuts = self._find_cuts(arcs, flow) if cut else self._weights[:0]
        self._prune(solution, arcs, flow)
        self._add_rows(stocks, cuts)
        self._add_arcs(new_arcs)
        settled = not (len(new_arcs) or stocks or len(cuts) or strained.any())
        return Round(bound_m, -shortfall_m, settled, arcs, flow)

    def _price(self, duals_m: Floats) -> tuple[float, float, Arcs]:
        """The Lagrangian bound of any duals, the part of it that is owed to missing arcs, and those arcs."""
        prizes = np.where(self._wanted, duals_m[: self._size], 0)
        launch_m = 0 if self.fleet is None else max(duals_m[self._size], 0)
        others = duals_m[self._size + 1 :]
        cuts, stocks = (others > 0) & (self._place == CUT), (others > 0) & (self._place != CUT)
        shortfall_m, numbers, mini_routes = self._table.price_arcs(
            prizes,
            np.ascontiguousarray(self._weights[cuts].T),
            others[cuts],
            *self._nodes(stocks, others[stocks]),
            launch_m,
            self._mates,
            ARCS_PER_TRIP,
        )
        paid_m = (self.fleet or 0) * launch_m + others[cuts] @ _limits(self._weights[cuts])
        return prizes.sum() - paid_m + shortfall_m, shortfall_m, Arcs.of(numbers, mini_routes, self._size)

    def _nodes(self, rows: Flags, duals_m: Floats) -> tuple[Ints, Ints, Floats]:
        """The steps of each place's dual cost over time, from a time before any vehicle is free there."""
        place = np.concatenate([self._places, self._place[rows]], dtype=np.int32)
        time_s = np.concatenate([self._first_free_s, self._time_s[rows]], dtype=np.int32)
        rise_m = np.concatenate([np.zeros(len(self._places)), duals_m])
        order = np.lexsort((time_s, place))
        place, time_s, risen_m = place[order], time_s[order], rise_m[order].cumsum()
        last = np.searchsorted(place, place, side="right") - 1
        return place, time_s, self._return_m[place] - (risen_m[last] - risen_m)

    def _find_cuts(self, arcs: Arcs, flow: Floats) -> NDArray[np.uint8]:
        parties = [[stop // 2 for stop in stops[: len(stops) // 2]] for stops in arcs.stops]
        known = {weights.tobytes() for weights in self._weights[self._place == CUT]}
        room = min(CUTS_PER_ROUND, MAX_CUTS - len(known))
        cuts = find_rounding_cuts(self._size, parties, flow, room, self._rounds).reshape(-1, self._size)
        return cuts[np.array([weights.tobytes() not in known for weights in cuts], dtype=np.bool_)]

    def _coefficients(self, arcs: Arcs, rows: Indices) -> NDArray[np.int8]:
        """A line for each arc, over some of the further rows. Each of those is a lower limit."""
        is_cut = self._place[rows] == CUT
        stocks, weights = rows[~is_cut], self._weights[rows[is_cut]]
        matrix = np.empty((len(arcs), len(rows)), dtype=np.int8)
        matrix[:, ~is_cut] = arcs.stock(self._place[stocks], self._time_s[stocks])
        sums = arcs.serves.astype(np.float32) @ weights.T.astype(
            np.float32
        )  # exact, and faster than integers
        matrix[:, is_cut] = -(sums.astype(np.int16) // WHOLE)
        return matrix

    def _add_arcs(self, arcs: Arcs) -> None:
        launches = -(arcs.tail == DEPOT).astype(np.int8)
        further = self._coefficients(arcs, np.arange(len(self._place)))
        costs_m = arcs.distance_m + self._return_m[arcs.head] - self._return_m[arcs.tail]
        self._model.add_columns(
            costs_m / KM, Entries.of_matrix(np.column_stack([arcs.serves, launches, further]))
        )
        self._arcs = self._arcs.join(arcs)

    def _add_rows(self, stocks: list[tuple[int, int]], cuts: NDArray[np.uint8]) -> None:
        place, time_s = np.array(stocks + [(CUT, 0)] * len(cuts), dtype=np.int32).reshape(-1, 2).T
        rows = len(self._place) + np.arange(len(place))
        self._place, self._time_s = np.append(self._place, place), np.append(self._time_s, time_s)
        self._idle = np.append(self._idle, np.zeros_like(place))
        self._weights = np.vstack([self._weights, np.zeros((len(stocks), self._size), np.uint8), cuts])
        entries = Entries.of_matrix(self._coefficients(self._arcs, rows).T)
        self._model.add_rows(-_limits(self._weights[rows]), math.inf, entries, ROW_WIDTH * self._scale)

    def _prune(self, solution: BoxedSolution, arcs: Arcs, flow: Floats) -> None:
        """Keep the model small, without a change to its basis."""
        most = int(COLUMNS_PER_ROW * len(solution.duals))
        if len(self._arcs) > most:
            costs = solution.reduced_costs
            self._drop_arcs(costs > max(np.sort(costs)[most * 2 // 3], 1e-6))
        self._idle = np.where(solution.duals[self._size + 1 :] > 1e-9, 0, self._idle + 1)
        idle = np.flatnonzero((self._idle >= IDLE_ROUNDS) & (self._time_s != NEVER_S))
        slack = idle[flow @ self._coefficients(arcs, idle) > 1e-6 - _limits(self._weights[idle])]
        if len(slack) >= 10:  # HiGHS factors the basis anew after each deletion.
            self._model.delete_rows(self._size + 1 + slack)
            kept = np.delete(np.arange(len(self._place)), slack)
            self._place, self._time_s = self._place[kept], self._time_s[kept]
            self._idle, self._weights = self._idle[kept], self._weights[kept]

    def _drop_arcs(self, unwanted: Flags) -> None:
        self._model.delete_columns(unwanted)
        self._arcs = self._arcs.take(~unwanted)


def _limits(weights: NDArray[np.uint8]) -> Indices:
    limits: Indices = weights.sum(axis=1, dtype=np.int64) // WHOLE
    return limits
