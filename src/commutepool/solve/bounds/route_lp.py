"""The least number of whole routes, in fractions, that covers some trips. See docs/bounds.md."""

import copy
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from commutepool._core.bounds import MAX_ROUTE_CUTS, MiniRoutes
from commutepool.model.arrays import Flags, Floats, Indices, Ints
from commutepool.model.problem import Problem, Route
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.bounds.triples import in_cuts, served, violated_cuts
from commutepool.solve.budget import Budget
from commutepool.solve.compiled import compile_problem
from commutepool.solve.lp.column_generation import ColumnGeneration, Priced
from commutepool.solve.lp.highs import Entries, LpSolution, Model

MARGIN = 1e-6
"""Of a vehicle. The rounding error in a bound is about a billionth of this."""
TOLERANCE = 1e-4
"""An LP value less than this above a whole number is not worth a proof."""
MAX_LABELS = 200_000
MAX_COLUMNS = 700
SMOOTHING = 0.8
PATIENCE = 15
LEAST_PRIZE = 0.002
"""A smaller prize that the LP no longer pays is dropped, as pricing skips the trips without one."""
LEAST_CUT_PRIZE = 0.002
CUTS_PER_ROUND = 24


@dataclass(frozen=True, eq=False)
class Proof:
    """Some trips need at least `total` vehicles. That falls by no more than a trip's prize without it."""

    total: float
    prizes: Floats

    @property
    def vehicles(self) -> int:
        """The bound as a whole number."""
        return math.ceil(self.total - MARGIN)

    @property
    def trips(self) -> Indices:
        """The trips that the proof cannot spare, by falling prize."""
        rising = np.argsort(self.prizes, kind="stable")
        spared = np.cumsum(self.prizes[rising]) < self.total - (self.vehicles - 1) - MARGIN
        return rising[~spared][::-1]


class RouteLp(ColumnGeneration[LpSolution, Route]):
    """Column generation for the trips of `relaxed`, whose times must keep the triangle inequality.

    Attributes:
        wanted: The trips to cover now. All others are ignored.
        value: The LP's last value over the columns so far, which is no bound.
        values: How much it used of each of `routes`.
        pricings: The calls of compiled pricing so far.
    """

    serves: Flags
    _cuts: Ints
    _proof: Proof | None

    def __init__(self, relaxed: Problem, meter: Meter) -> None:
        super().__init__(efforts=[0])
        self.meter, self._size = meter, len(relaxed.trips)
        self._table = MiniRoutes(compile_problem(relaxed))
        self._center = np.zeros(self._size)  # the prizes, then the penalties, with the best bound so far
        self.wanted = np.zeros(self._size, dtype=np.bool_)
        self.value, self.values = math.inf, np.empty(0)
        self.pricings = 0
        self._build([[2 * trip, 2 * trip + 1] for trip in range(self._size)], np.empty((0, 3), np.int32))

    @property
    def estimate(self) -> float:
        """The LP's optimum is at least this, unless quick pricing has missed a route."""
        return self._total(self._center)

    def copy_for(self, trips: Flags, *, with_cuts: bool = False) -> "RouteLp":
        """A second LP, for some of the wanted trips."""
        other = copy.copy(self)
        other.wanted, other.pricings, other.lp = trips, 0, None
        other._build(self.routes[: self._size], self._cuts if with_cuts else self._cuts[:0])
        other._center = other._clean(self._center[: other._model.rows])
        kept = trips.tolist()
        other.add_routes([stop for stop in route if kept[stop // 2]] for route in self.routes[self._size :])
        return other

    def admit(self, trip: int, max_steps: int) -> bool:
        """List the mini routes of one more trip, unless they are too many. Only then may it be wanted."""
        return self.meter.list_mini_routes(self._table, trip, max_steps)

    def want(self, trips: Flags) -> None:
        """Cover these trips from now on."""
        changed = np.flatnonzero(trips != self.wanted)
        self._model.set_row_bounds(changed, np.where(trips[changed], 1, -math.inf), math.inf)
        self.wanted = trips.copy()
        self._center = self._clean(self._center)

    def add_routes(self, routes: Iterable[Route]) -> None:
        """Add a column for each feasible route."""
        distinct = list({frozenset(route): route for route in routes if route}.values())
        serves = served(distinct, self._size)
        entries = Entries.of_matrix(np.hstack([serves, -1 * in_cuts(serves, self._cuts)]))
        self._model.add_columns(np.ones(len(distinct)), entries)
        self.routes += distinct
        self.serves = np.concatenate([self.serves, serves])

    def add_cuts(self) -> bool:
        """Cut off the last solution, and drop the cuts that it did not need. Return whether it is cut off."""
        if self.lp is None:
            return False
        pressing = self._center[: self._size] > LEAST_CUT_PRIZE
        keep = self.lp.duals[self._size :] > 1e-7
        room = min(CUTS_PER_ROUND, MAX_ROUTE_CUTS - int(keep.sum()))
        cuts = violated_cuts(self.serves[: len(self.values)] & pressing, self.values, room, per_trip=4)
        prizes, penalties = np.split(self._center, [self._size])
        if (~keep).sum() > 2 * CUTS_PER_ROUND or len(keep) + len(cuts) > MAX_ROUTE_CUTS:
            penalties = penalties[keep]
            self._build(self.routes, self._cuts[keep])
        self._model.add_rows(
            np.full(len(cuts), -1), math.inf, Entries.of_matrix(-1 * in_cuts(self.serves, cuts).T)
        )
        self._cuts = np.concatenate([self._cuts, cuts])
        self._center = np.concatenate([prizes, penalties, np.zeros(len(cuts))])
        self.lp = None
        return len(cuts) > 0

    def refute(self, fleet: int, *, gap: float = math.inf, floor: float = 0) -> Proof | None:
        """Prove that `fleet` vehicles cannot cover the wanted trips.

        Returns None if pricing gives up, if the LP needs less than `floor`, or once it needs no more than
        `fleet` and is within `gap` of its optimum.
        """
        self._goal, self._proof, self._age = (fleet, gap, floor), None, 0
        self.run(self.meter.budget)
        self.meter.count(0)
        return self._proof

    def solve_master(self, budget: Budget) -> LpSolution | None:
        """The optimum over the routes so far."""
        self.lp = self._model.solve_lp(budget, primal=self._age > 0)
        self.values = np.empty(0) if self.lp is None else self.lp.values
        if self.lp is not None:
            self.value = self.lp.objective
            self._discount(self.serves[self.values > 0])
        return self.lp

    def is_enough(self, value: float, bound: float) -> bool:
        """Whether `refute` can give up."""
        fleet, gap, floor = self._goal
        return value <= max(floor, min(fleet + TOLERANCE, self.estimate + gap))

    def price(self, lp: LpSolution, budget: Budget) -> Priced[Route]:
        """Routes that improve the LP. There are none once it has a proof."""
        routes = self._price_smoothly(self._clean(lp.duals))
        total = self.estimate
        beaten = math.ceil(total - TOLERANCE / 2) - 1
        # A proof costs much more than a round, so wait a little while a higher one may follow.
        is_due = self.value <= beaten + 1 + TOLERANCE or self._age >= PATIENCE or not routes
        if beaten >= self._goal[0] and is_due:
            # Ruling out only the routes that would spoil the proof is quicker than finding the best.
            best, ceiling, more = self._price(self._center, total / (beaten + 10 * MARGIN), exact=True)
            if total / ceiling > beaten + MARGIN:
                self._proof = Proof(total / ceiling, self._center[: self._size] / ceiling)
            if self._proof or not more:
                return Priced((), exact=True)
            self._center, routes = self._center / best, routes + more
        return Priced(routes, exact=False)

    def add_columns(self, columns: Sequence[Route]) -> int:
        """Make room for the routes, and add them."""
        if columns and self.lp is not None:
            self._drop_routes(self.lp)
            self.add_routes(columns)
            self._age += 1
            self.meter.count()
        return len(columns)

    def _price_smoothly(self, duals: Floats) -> list[Route]:
        """Routes that improve the LP, sought between its duals and the center (Wentges smoothing)."""
        for weight in (SMOOTHING, SMOOTHING / 2, 0):
            point = weight * self._center + (1 - weight) * duals
            point[(duals == 0) & (point < LEAST_PRIZE)] = 0
            best, _, routes = self._price(point, 1 + MARGIN, exact=False)
            serves = served(routes, self._size)
            self._discount(serves)
            if self._total(point) / best > self.estimate:
                self._center = point / best
            if useful := list(compress(routes, self._earnings(serves, duals) > 1 + MARGIN)):
                return useful
        return []

    def _price(self, duals: Floats, threshold: float, *, exact: bool) -> tuple[float, float, list[Route]]:
        prizes, penalties = np.split(duals, [self._size])
        self.pricings, budget = self.pricings + 1, self.meter.budget
        return self._table.price_routes(
            prizes, self._cuts, penalties, threshold, exact, MAX_LABELS, budget.stop, budget.remaining_s
        )

    def _clean(self, duals: Floats) -> Floats:
        counts = np.concatenate([self.wanted, self.wanted[self._cuts].sum(axis=1) > 1])
        return np.where(counts & (duals > 1e-7), duals, 0)

    def _total(self, duals: Floats) -> float:
        return float(duals[: self._size].sum() - duals[self._size :].sum())

    def _discount(self, serves: Flags) -> None:
        """Quick pricing can miss a route, so the center is scaled down when one earns more than 1 there."""
        self._center = self._center / self._earnings(serves, self._center).max(initial=1)

    def _earnings(self, serves: Flags, duals: Floats) -> Floats:
        return serves @ duals[: self._size] - in_cuts(serves, self._cuts) @ duals[self._size :]

    def _build(self, routes: list[Route], cuts: Ints) -> None:
        self._model, self._cuts = Model(), cuts
        self._model.add_rows(np.where(self.wanted, 1, -math.inf), math.inf)
        self._model.add_rows(np.full(len(cuts), -1), math.inf)
        self.routes: list[Route] = []
        self.serves = np.empty((0, self._size), dtype=np.bool_)
        self.add_routes(routes)

    def _drop_routes(self, solution: LpSolution) -> None:
        """Keep the model small. The routes of single trips stay, so that it is always feasible."""
        if len(self.routes) > self._size + MAX_COLUMNS:
            costs = solution.reduced_costs.copy()
            costs[: self._size] = 0
            keep = costs <= max(np.median(costs), MARGIN)
            self._model.delete_columns(np.flatnonzero(~keep))
            self.routes = [route for route, kept in zip(self.routes, keep, strict=True) if kept]
            self.serves = self.serves[keep]
