"""The cheapest flow of vehicles through places and times, in fractions. See docs/bounds.md."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from commutepool._core.bounds import WHOLE, find_rounding_cuts
from commutepool.model.arrays import Flags, Floats, Indices, Ints
from commutepool.model.problem import Problem
from commutepool.model.vehicle_spec import VehicleSpec
from commutepool.solve.bounds.arcs import DEPOT, Arcs
from commutepool.solve.bounds.flow_pricing import Duals, Pricing
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.bounds.tariffs import carries
from commutepool.solve.lp.boxed_model import BoxedModel, BoxedSolution
from commutepool.solve.lp.highs import Entries

KM = 1000
"""A plan costs about its meters, and the LP counts in thousands, which suits the solver's tolerances."""
NEVER_S = 400_000_000
BARRED = -1e15
"""The prize of a trip that a type cannot carry."""
CUT = -1
CUTS_PER_ROUND = 50
MAX_CUTS = 1500
IDLE_ROUNDS = 2
"""A row that has been slack for this many rounds is dropped."""
COLUMNS_PER_ROW = 3
TRIP_WIDTH, FLEET_WIDTH, ROW_WIDTH = 0.1, 0.8, 0.025
"""How far a dual may move in a round, in mean costs of a trip."""
STOCK_WIDTH, POOLED_WIDTH = 0.02, 0.15
"""How much farther a stock row's dual may move, in costs of a vehicle."""
DRIFT = 0.3
"""After a round that did not raise the bound, the box still moves this part of the way to the duals."""


@dataclass(frozen=True, eq=False)
class Round:
    """One solve and one pricing.

    Attributes:
        bound: Proved for the plans that keep to `fleet` and the mates, or else minus infinity.
        guess: What it would be if pricing had missed nothing.
        slack: About how much more columns could add to the bound.
        earned: What each trip adds to the bound.
        settled: Whether another round would be the same.
        arcs: Those in use, each as much as `flow` says.
    """

    bound: float
    guess: float
    fleet: int | None
    slack: float
    earned: Floats
    settled: bool
    arcs: Arcs
    flow: Floats


class FlowLp:
    """Generates columns and rows. `problem` has the legs of `pricing`, and `guess` is a good plan's cost.

    There is a row for each trip, one for the fleet and one for each tariff's count. Then come stock rows and
    cuts. The stock row of a place and a time says that no more vehicles have left the place before then than
    have become free there. Each tariff has its own copy of the places, numbered after those of the last.
    A copy's last place stands for all of them. Its rows are sums of others, but move all their duals at once.
    """

    def __init__(
        self, problem: Problem, tariffs: list[VehicleSpec], pricing: Pricing, meter: Meter, guess: float
    ) -> None:
        trips, self._places_a_tariff = problem.trips, problem.legs.size + 1
        self._tariffs, self._pricing, self._meter, self._size = tariffs, pricing, meter, len(trips)
        self._carried = [carries(tariff, trips) for tariff in tariffs]
        self._places = np.unique(trips.destination)
        first_free_s = np.full(problem.legs.size, NEVER_S)
        np.minimum.at(first_free_s, trips.destination, trips.earliest_pickup_s + 2 * problem.stop_time_s)
        self._first_free_s = first_free_s[self._places]
        self._return_m = np.append(problem.matrix.distance_m[:, problem.depot], 0)
        self._per_day, self._per_m = np.array([(t.cost_per_day, t.cost_per_km / 1000) for t in tariffs]).T
        direct_m = 1 + problem.legs.between(trips.origin, trips.destination)[1]
        self._scale = max(direct_m.mean() * self._per_m.min(), guess / self._size) / KM
        self._model = BoxedModel()
        self._model.add_rows(np.ones(self._size), 1, width=TRIP_WIDTH * self._scale)
        self._model.center[:] = direct_m / direct_m.sum() * guess / KM
        self._counts = np.array([math.inf, *(math.inf if t.count is None else t.count for t in tariffs)])
        self._model.add_rows(-self._counts, math.inf, width=FLEET_WIDTH * self._scale)
        self._fixed = self._size + len(self._counts)
        self._arcs = Arcs.of(np.empty(0, np.int32), [], self._size)
        self._best, self._rounds = -math.inf, 0
        # The further rows. A cut has the place CUT, and a stock row has no weights.
        self._place, self._time_s, self._idle = np.empty((3, 0), np.int32)
        self._weights = np.empty((0, self._size), np.uint8)
        places = np.add.outer(np.arange(len(tariffs)) * self._places_a_tariff, self._places).ravel()
        self._add_rows([(place, NEVER_S) for place in places], self._weights)

    def start_over(self, mates: Ints | None = None) -> None:
        """Forget the best bound, as pricing has changed, and any arcs that part a trip from its mate."""
        self._best = -math.inf
        if mates is not None:
            self._drop_arcs((self._arcs.serves & ~self._arcs.serves[:, mates]).any(axis=1))

    def advance(self, fleet: int | None, *, cut: bool = False) -> Round | None:
        """Solve for at most `fleet` vehicles, and add the missing columns and rows. None if HiGHS fails."""
        self._counts[0] = math.inf if fleet is None else fleet
        self._model.set_row_bounds([self._size], -self._counts[0], math.inf)
        solution = self._model.solve_lp(self._meter.budget)
        self._meter.count(0)
        if solution is None:
            return None
        self._rounds += 1
        used = solution.values > 1e-9
        arcs, flow = self._arcs.take(used), solution.values[used]
        paid, shares, proved, new_arcs = self._price(KM * solution.duals)
        prizes = KM * solution.duals[: self._size]
        guess, earned = (prizes + shares).sum() - paid, prizes + proved
        self._model.center += (1 if guess > self._best else DRIFT) * (solution.duals - self._model.center)
        self._best = max(self._best, guess)
        strained = solution.strain > 1e-6
        # Once few columns are missing, only the box holds a dual back.
        if len(new_arcs) < 1 + self._size // 10:
            self._model.width[strained] *= 1.5

        shortages = arcs.shortages(flow)
        if self._per_day.any():
            shortages += arcs.pooled(self._places_a_tariff).shortages(flow)
        stocks = [
            (place, (from_s + to_s) // 2)
            for place, from_s, to_s in shortages
            # A row that the box lets the LP miss is found again.
            if not ((self._place == place) & (from_s <= self._time_s) & (self._time_s <= to_s)).any()
        ]
        cuts = self._find_cuts(arcs, flow) if cut else self._weights[:0]
        self._prune(solution, arcs, flow)
        self._add_rows(stocks, cuts)
        self._add_arcs(new_arcs)
        settled = not (len(new_arcs) or stocks or len(cuts) or strained.any())
        arcs = arcs.folded(self._places_a_tariff)
        return Round(earned.sum() - paid, guess, fleet, -shares.sum(), earned, settled, arcs, flow)

    def _price(self, duals: Floats) -> tuple[float, Floats, Floats, Arcs]:
        """What the limits are paid, the trips' guessed and proved shares, and the missing arcs."""
        prizes, launches, others = np.split(duals, [self._size, self._fixed])
        limited = np.isfinite(self._counts)
        launches = launches.clip(0) * limited
        cuts = (others > 0) & (self._place == CUT)
        paid = launches[limited] @ self._counts[limited] + others[cuts] @ _limits(self._weights[cuts])
        weights = np.ascontiguousarray(self._weights[cuts].T)
        (shares, all_proved), arcs = np.zeros((2, self._size)), self._arcs.take(np.empty(0, np.int32))
        for at, tariff in enumerate(self._tariffs):
            own = Duals(
                np.where(self._carried[at], prizes, BARRED),
                *self._nodes(at, others),
                self._per_day[at] + launches[0] + launches[1 + at],
                self._per_m[at],
                tariff.seats,
            )
            least, proved, numbers, mini_routes = self._pricing(own, weights, others[cuts])
            shares = np.minimum(shares, least)
            all_proved = np.minimum(all_proved, proved if len(proved) else -math.inf)
            arcs = arcs.join(Arcs.of(numbers, mini_routes, self._size, at * self._places_a_tariff))
        return paid, shares, all_proved, arcs

    def _nodes(self, tariff: int, duals: Floats) -> tuple[Ints, Ints, Floats]:
        """The steps of each place's dual cost over time, from a time before any vehicle is free there."""
        owner, own_place = np.divmod(self._place, self._places_a_tariff)
        rows = np.flatnonzero((duals > 0) & (owner == tariff))
        at, row = np.nonzero(
            ((own_place[rows] == self._places[:, None]) | (own_place[rows] == self._places_a_tariff - 1))
            & (self._time_s[rows] > self._first_free_s[:, None])
        )
        place = np.concatenate([self._places, self._places[at]], dtype=np.int32)
        time_s = np.concatenate([self._first_free_s, self._time_s[rows[row]]], dtype=np.int32)
        order = np.lexsort((time_s, place))
        place, time_s = place[order], time_s[order]
        risen = np.concatenate([np.zeros(len(self._places)), duals[rows[row]]])[order].cumsum()
        last = np.searchsorted(place, place, side="right") - 1
        ahead = self._per_m[tariff] * self._return_m[place] - (risen[last] - risen)
        kept = np.append((np.diff(place) != 0) | (np.diff(time_s) != 0), True)
        return place[kept], time_s[kept], ahead[kept]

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
        matrix[:, ~is_cut] = arcs.stock(self._place[stocks], self._time_s[stocks], self._places_a_tariff)
        sums = arcs.serves.astype(np.float32) @ weights.T.astype(
            np.float32
        )  # exact, and faster than integers
        matrix[:, is_cut] = -(sums.astype(np.int16) // WHOLE)
        return matrix

    def _add_arcs(self, arcs: Arcs) -> None:
        tariff, head = np.divmod(arcs.head, self._places_a_tariff)
        launched = arcs.tail == DEPOT
        # An arc also pays for the change that it makes in the way back to the depot.
        back_m = self._return_m[head] - ~launched * self._return_m[arcs.tail % self._places_a_tariff]
        costs = launched * self._per_day[tariff] + (arcs.distance_m + back_m) * self._per_m[tariff]
        counted = launched[:, None] & (tariff[:, None] == np.arange(len(self._tariffs)))
        launches = -np.column_stack([launched, counted]).astype(np.int8)
        further = self._coefficients(arcs, np.arange(len(self._place)))
        self._model.add_columns(costs / KM, Entries.of_matrix(np.hstack([arcs.serves, launches, further])))
        self._arcs = self._arcs.join(arcs)

    def _add_rows(self, stocks: list[tuple[int, int]], cuts: NDArray[np.uint8]) -> None:
        place, time_s = np.array(stocks + [(CUT, 0)] * len(cuts), dtype=np.int32).reshape(-1, 2).T
        rows = len(self._place) + np.arange(len(place))
        self._place, self._time_s = np.append(self._place, place), np.append(self._time_s, time_s)
        self._idle = np.append(self._idle, np.zeros_like(place))
        self._weights = np.vstack([self._weights, np.zeros((len(stocks), self._size), np.uint8), cuts])
        entries = Entries.of_matrix(self._coefficients(self._arcs, rows).T)
        added = self._model.add_rows(
            -_limits(self._weights[rows]), math.inf, entries, ROW_WIDTH * self._scale
        )
        tariff, at = np.divmod(place, self._places_a_tariff)
        share = np.where(at == self._places_a_tariff - 1, POOLED_WIDTH, STOCK_WIDTH) * (place != CUT)
        self._model.width[added] += share * self._per_day[tariff] / KM

    def _prune(self, solution: BoxedSolution, arcs: Arcs, flow: Floats) -> None:
        """Keep the model small, without a change to its basis."""
        most = int(COLUMNS_PER_ROW * len(solution.duals))
        if len(self._arcs) > most:
            costs = solution.reduced_costs
            self._drop_arcs(costs > max(np.sort(costs)[most * 2 // 3], 1e-6))
        self._idle = np.where(solution.duals[self._fixed :] > 1e-9, 0, self._idle + 1)
        idle = np.flatnonzero((self._idle >= IDLE_ROUNDS) & (self._time_s != NEVER_S))
        slack = idle[flow @ self._coefficients(arcs, idle) > 1e-6 - _limits(self._weights[idle])]
        if len(slack) >= 10:  # HiGHS factors the basis anew after each deletion.
            self._model.delete_rows(self._fixed + slack)
            kept = np.delete(np.arange(len(self._place)), slack)
            self._place, self._time_s = self._place[kept], self._time_s[kept]
            self._idle, self._weights = self._idle[kept], self._weights[kept]

    def _drop_arcs(self, unwanted: Flags) -> None:
        self._model.delete_columns(unwanted)
        self._arcs = self._arcs.take(~unwanted)


def _limits(weights: NDArray[np.uint8]) -> Indices:
    limits: Indices = weights.sum(axis=1, dtype=np.int64) // WHOLE
    return limits
