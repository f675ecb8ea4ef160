"""Work that can be put down and picked up again."""

from collections.abc import Generator
from typing import TypeVar

from commutepool._core.bounds import MiniRoutes
from commutepool.solve.budget import Budget
from commutepool.solve.highs import LpSolution, Model

_Result = TypeVar("_Result")
Steps = Generator[None, None, _Result]
"""A computation that yields after each short step, and finally returns its result."""


class Turn:
    """Holds the budget of the call in progress, which differs from step to step."""

    def __init__(self) -> None:
        self.budget = Budget()

    def solve(self, model: Model, *, primal: bool) -> Steps[LpSolution | None]:
        """The optimum, over as many turns as it takes. None if HiGHS finds that there is none."""
        while True:
            solution = model.solve_lp(self.budget, primal=primal)
            if solution is not None or not self.budget.spent:
                return solution
            yield

    def list_mini_routes(self, table: MiniRoutes, trip: int, max_steps: int, max_routes: int) -> Steps[bool]:
        """Add a trip to `table`, over as many turns as it takes. Return whether it was within the limits."""
        while True:
            listed = table.add(trip, max_steps, max_routes, self.budget.stop, self.budget.remaining_s)
            if listed or not self.budget.spent:
                return listed
            yield
