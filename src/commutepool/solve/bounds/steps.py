"""Work that can be put down and picked up again."""

from collections.abc import Generator
from typing import TypeVar

from commutepool._core.bounds import MiniRoutes
from commutepool.solve.budget import Budget
from commutepool.solve.lp.highs import LpSolution, Model

_Result = TypeVar("_Result")
Steps = Generator[None, None, _Result]
"""A computation that yields after each short step, and finally returns its result."""

LEAST_MINI_ROUTES, MINI_ROUTES_PER_S, MOST_MINI_ROUTES = 300_000, 100_000, 3_000_000
ITERATIONS_PER_S = 60_000
"""About the pace of the search, so that a count of iterations can stand for a time."""


class Turn:
    """Holds the budget of the call in progress, which differs from step to step."""

    def __init__(self) -> None:
        self.begin(Budget())

    def begin(self, budget: Budget) -> None:
        """Start a turn. A short one could not price many mini routes, and so keeps its memory small."""
        seconds = budget.remaining_s if budget.iterations is None else budget.iterations / ITERATIONS_PER_S
        self.budget = budget
        self._max_routes = int(min(MOST_MINI_ROUTES, LEAST_MINI_ROUTES + MINI_ROUTES_PER_S * seconds))

    def solve(self, model: Model, *, primal: bool) -> Steps[LpSolution | None]:
        """The optimum, over as many turns as it takes. None if HiGHS finds that there is none."""
        while True:
            solution = model.solve_lp(self.budget, primal=primal)
            if solution is not None or not self.budget.spent:
                return solution
            yield

    def list_mini_routes(self, table: MiniRoutes, trip: int, max_steps: int, room: int = 1) -> Steps[bool]:
        """Add a trip to `table`, over as many turns as it takes. Return whether it was within the limits.

        A table that is priced without a copy of its mini routes may have `room` times as many.
        """
        while True:
            listed = table.add(
                trip, max_steps, room * self._max_routes, self.budget.stop, self.budget.remaining_s
            )
            if listed or not self.budget.spent:
                return listed
            yield
