"""Minimizes one measure exactly: column generation, then a MIP over the mini routes that the gap leaves."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from commutepool import _core
from commutepool._core import carpool as compiled
from commutepool.model.arrays import Floats
from commutepool.solve.budget import Budget
from commutepool.solve.lp.column_generation import ColumnGeneration, Priced
from commutepool.solve.paper import Path
from commutepool.solve.paper.carpool.carpools import Carpools, Measure
from commutepool.solve.paper.carpool.master import Duals, Master

_TOLERANCE = 1e-6
_ROUNDING = 1e-3
_PATHS_A_ROUND = 5
_STEPS = 2**9, 2**12, 2**15, 2**18, 2**21
_TRIES = (150, 3_000), (500, 20_000), (2000, 64_000)
"""The search's iterations for each trip, and the MIP's mini routes, of each try."""
_MIP_PATHS_A_SECOND = 4_000  # With less time than this gives, HiGHS would be late and have found nothing.
_LISTED_A_MIP_PATH = 40  # Some drivers have far more mini routes than the average.
_MOST_LISTED = 800_000
_ITERATIONS_A_NODE = 100


@dataclass(frozen=True, eq=False)
class _Pricing:
    """For each driver's two trips: some paths, a cost that no path is under, and one that no other is."""

    paths: list[list[compiled.PricedPath]]
    least: Floats
    floor: Floats


class Minimizer(ColumnGeneration[Duals, compiled.PricedPath]):
    """One stage of the lexicographic objective. It improves `carpools`, and raises `bound`."""

    def __init__(self, carpools: Carpools, least: _core.Legs, measure: Measure, held: list[Measure]) -> None:
        self._carpools, self._least, self._measure, self._held = carpools, least, measure, held
        super().__init__(_STEPS)
        self.bound: int = 0
        self._master = Master(carpools, measure, held)
        self._best: tuple[float, Duals, Floats] | None = None

    @property
    def proved(self) -> bool:
        """Whether the best plan meets the bound."""
        return self.bound >= self._carpools.score[self._measure]

    def minimize(self, budget: Budget) -> None:
        """Work until the best plan is proved, or the budget or the room for mini routes ends."""
        self.run(budget.share(0.6), lambda: self.proved or not budget.allows(self.rounds))
        # The better the plan, the fewer mini routes the gap leaves open. So a search comes before each MIP.
        for iterations_a_trip, paths in _TRIES:
            if self.proved or budget.spent:
                return
            if self._measure == Measure.CARS:
                self._carpools.remove_cars(self.bound, iterations_a_trip, budget.share(0.8))
            else:
                self._carpools.anneal(iterations_a_trip, budget.share(0.6))
            if self._best and not self.proved:
                self._close_gap(*self._best, paths, budget)

    def solve_master(self, budget: Budget) -> Duals | None:
        return self._master.relax(budget)

    def is_enough(self, value: float, bound: float) -> bool:
        """The duals at the very optimum leave the fewest mini routes open, so only a proof ends it sooner."""
        return self.proved

    def price(self, lp: Duals, budget: Budget) -> Priced[compiled.PricedPath]:
        below = lp.break_even - _TOLERANCE
        priced = self._price(lp, below, _PATHS_A_ROUND, self.efforts[0], budget)
        # The Lagrangian bound: each commuter drives their two cheapest mini routes, if that pays.
        bound = lp.constant + np.minimum(lp.per_car + priced.least.sum(axis=1), 0).sum()
        self._prove(bound)
        if self._best is None or bound > self._best[0]:
            self._best = bound, lp, priced.least
        return Priced(list(chain.from_iterable(priced.paths)), exact=bool((priced.floor >= below).all()))

    def add_columns(self, columns: Sequence[compiled.PricedPath]) -> int:
        return self._master.add(_distances_m(columns))

    def _close_gap(self, bound: float, duals: Duals, least: Floats, paths: int, budget: Budget) -> None:
        """Solve the MIP over the best of the mini routes that a better plan could use."""
        # A plan with a mini route costs at least that mini route's cost plus `rest`.
        rest = bound + np.maximum(duals.per_car + least.sum(axis=1), 0)[:, None] - least
        below = self._carpools.score[self._measure] - 1 + 2 * _ROUNDING - rest
        each = 1 + min(_LISTED_A_MIP_PATH * paths, _MOST_LISTED) // least.size
        priced = self._price(duals, below, each, min(_STEPS[-1], 16 * paths), budget.share(0.3))
        listed = list(chain.from_iterable(priced.paths))
        at_least = np.repeat(rest.ravel(), [len(own) for own in priced.paths])
        at_least += [path.reduced_cost for path in listed]
        # Counting cars, thousands of mini routes tie. Each driver then gets an equal share of the room.
        ranks = np.concatenate([np.arange(len(own)) for own in priced.paths])
        taken, left_out = np.split(np.lexsort((ranks, at_least.round(4))), [paths])
        if len(taken) > _MIP_PATHS_A_SECOND * budget.remaining_s:
            return
        master = Master(self._carpools, self._measure, self._held)
        master.add(_distances_m(listed[at] for at in taken))
        with_other_paths = min((priced.floor + rest).min(), at_least[left_out].min(initial=math.inf))
        self._prove(min(master.branch(budget.in_steps(_ITERATIONS_A_NODE)), with_other_paths))

    def _price(self, duals: Duals, below: Floats, most: int, steps: int, budget: Budget) -> _Pricing:
        found = compiled.price(
            self._carpools.instance,
            self._least,
            duals.prizes.tolist(),
            float(self._measure == Measure.METERS),
            self._carpools.drivers.ravel().tolist(),
            below.ravel().tolist(),
            most,
            steps,
            budget.stop,
            budget.remaining_s,
        )
        floor = np.reshape([each.floor for each in found], (-1, 2))
        listed = [each.paths for each in found]
        cheapest = np.reshape([paths[0].reduced_cost if paths else math.inf for paths in listed], (-1, 2))
        return _Pricing(listed, np.minimum(floor, cheapest), floor)

    def _prove(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = math.ceil(bound - _ROUNDING)


def _distances_m(paths: Iterable[compiled.PricedPath]) -> dict[Path, int]:
    return {tuple(path.stops): path.distance_m for path in paths}
