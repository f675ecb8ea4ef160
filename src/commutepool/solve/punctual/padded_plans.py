"""A method's plans with more or less padding."""

from collections.abc import Callable
from dataclasses import replace

from commutepool.model.problem import Route
from commutepool.model.promise import Promise
from commutepool.solve.budget import Budget
from commutepool.solve.punctual.padding import Padding
from commutepool.solve.task import Solution, Task

Solve = Callable[[Task, Budget], Solution]


class PaddedPlans:
    """`found` has the routes of each strength so far, and `reasons` says why the method left trips out.

    `repairs` says whether `solve` can start from routes that are not valid.
    """

    def __init__(self, solve: Solve, task: Task, promise: Promise, *, repairs: bool) -> None:
        self.repairs = repairs
        self.found: dict[float, list[Route]] = {}
        self.reasons: dict[int, str] = {}
        self._solve, self._task, self._padding = solve, task, Padding(task.problem, promise)

    def search(self, strength: float, budget: Budget) -> list[Route]:
        """It starts from the nearest plan with more padding, which is valid with less."""
        nearest = min((known for known in self.found if known >= strength), default=None)
        if nearest is None and self.repairs:
            nearest = max(self.found, default=None)
        start = self.found[nearest] if nearest is not None else self._task.start if self.repairs else None
        task = replace(self._task, problem=self._padding.at(strength), start=start or None)
        solution = self._solve(task, budget)
        self.found[strength] = solution.routes
        self.reasons |= solution.unserved
        return solution.routes
