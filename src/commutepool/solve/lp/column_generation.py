"""The loop of column generation. A method supplies its master problem and its pricing."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from commutepool.solve.budget import Budget


class Optimum(Protocol):
    """A solution of the restricted master."""

    @property
    def objective(self) -> float:
        """Its value, which is no bound while columns are missing."""


Lp = TypeVar("Lp", bound=Optimum)
Column = TypeVar("Column")


@dataclass(frozen=True, eq=False)
class Priced(Generic[Column]):
    """Columns of negative reduced cost.

    Attributes:
        exact: Whether a greater effort would find nothing better.
        tailing_off: Whether this effort has little left to gain, though it found columns.
    """

    columns: Sequence[Column]
    exact: bool
    tailing_off: bool = False


def rounded_up(value: float) -> int:
    """The next whole number, unless only rounding error puts the value above one. Never below 0."""
    return math.ceil(max(0.0, value * (1 - 1e-9) - 1e-6))


class ColumnGeneration(ABC, Generic[Lp, Column]):
    """Alternates the restricted master and pricing, with a greater effort whenever it tails off.

    Attributes:
        efforts: How hard pricing tries now, and then later. Their meaning is the method's.
        bound: The best that pricing has proved.
        lp: The master's last optimum.
        converged: Whether the bound is enough, or no column is negative and no row broken.
    """

    def __init__(self, efforts: Sequence[int]) -> None:
        self.efforts = list(efforts)
        self.bound = -math.inf
        self.lp: Lp | None = None
        self.rounds = 0
        self.converged = self.tailing_off = self._wants_rows = False

    @abstractmethod
    def solve_master(self, budget: Budget) -> Lp | None:
        """The restricted master's optimum, or None if the budget ends first."""

    @abstractmethod
    def price(self, lp: Lp, budget: Budget) -> Priced[Column]:
        """Price at `efforts[0]`, and raise `bound` by what that proves."""

    @abstractmethod
    def add_columns(self, columns: Sequence[Column]) -> int:
        """Add those that are new, and return how many were."""

    def add_rows(self, lp: Lp) -> int:
        """Add the rows that `lp` breaks, and return how many. It is asked once no effort gains much."""
        return 0

    def is_enough(self, value: float, bound: float) -> bool:
        """Costs are whole, so this is the paper's rule: stop when ceil(z) - bound < 1."""
        return rounded_up(bound) >= rounded_up(value)

    def try_harder(self, budget: Budget) -> None:
        """Go on to the next effort."""
        del self.efforts[0]

    def step(self, budget: Budget) -> bool:
        """One round. Return whether another could help; with more time, it can if `budget` is spent."""
        with budget.timing("master"):
            lp = self.solve_master(budget)
        if lp is None:
            return False
        self.lp, priced = lp, Priced[Column]((), exact=True)
        if not self.is_enough(lp.objective, self.bound):
            self.rounds += 1
            priced = self.price(lp, budget)
        if self.is_enough(lp.objective, self.bound):
            priced = Priced((), exact=True)
        is_last_effort = priced.exact or len(self.efforts) == 1
        self._wants_rows |= is_last_effort and (priced.tailing_off or not priced.columns)
        with budget.timing("master"):
            rows = self.add_rows(lp) if self._wants_rows else 0
            columns = self.add_columns(priced.columns)
        self.tailing_off = priced.tailing_off or not columns
        self.converged = priced.exact and not rows and not columns
        if self.tailing_off and not is_last_effort and not budget.spent:
            self.try_harder(budget)
        return bool(rows or columns or not is_last_effort) and not budget.spent

    def run(self, budget: Budget, until: Callable[[], bool] = lambda: False) -> None:
        """Take steps while they help, or `until` that is true."""
        while not until() and self.step(budget):
            pass
