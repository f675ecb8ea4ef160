"""Counts the steps of a bound's work, and ends that work wherever it is once the budget is spent."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from commutepool._core.bounds import MiniRoutes
from commutepool.model.arrays import Flags
from commutepool.solve.budget import Budget

LEAST_STEPS = 20
LAST_STEPS = 10**8
"""The most that listing one trip's mini routes may take."""
LEAST_MINI_ROUTES, MINI_ROUTES_PER_S, MOST_MINI_ROUTES = 300_000, 100_000, 3_000_000


class _EndedError(Exception):
    """What was proved until then is in the incumbent already."""


class Meter:
    """A step takes about as long as `iterations_a_step` of the search's iterations."""

    def __init__(self, budget: Budget, iterations_a_step: int) -> None:
        self.budget, self._iterations_a_step, self._steps = budget, iterations_a_step, -LEAST_STEPS
        self._until: Callable[[], bool] = lambda: False
        # A short budget could not price many mini routes, and so keeps its memory small.
        self._max_routes = int(min(MOST_MINI_ROUTES, LEAST_MINI_ROUTES + MINI_ROUTES_PER_S * budget.worth_s))

    @property
    def left(self) -> float:
        """The steps of a counted budget that are left, and the seconds of any other."""
        budget = self.budget
        return (
            budget.most_steps(self._iterations_a_step) - self._steps
            if budget.is_counted
            else budget.remaining_s
        )

    def run(self, work: Callable[[], object], until: Callable[[], bool] = lambda: False) -> None:
        """Do `work`, which ends at its first `count` after the budget is spent or `until` is true."""
        self._until = until
        with suppress(_EndedError):
            self.count(0)
            work()

    def count(self, steps: int = 1) -> None:
        """Count steps that are done."""
        self._steps += steps
        if self._until() or not self.budget.allows(self._steps * self._iterations_a_step):
            raise _EndedError

    def list_most(self, table: MiniRoutes, trips: int, max_steps: int, spared: float) -> Flags | None:
        """Which of so many trips could be added to `table`. None once more than the share `spared` cannot."""
        listed, failures = np.zeros(trips, dtype=np.bool_), 0
        for trip in range(trips):
            listed[trip] = self.list_mini_routes(table, trip, max_steps, room=2)
            failures += not listed[trip]
            if failures > spared * trips:
                return None
        for trip in np.flatnonzero(~listed).tolist():  # So few are worth more patience.
            listed[trip] = self.list_mini_routes(table, trip, max(max_steps, LAST_STEPS), room=2)
            if not listed[trip]:
                break
        return listed

    def list_mini_routes(self, table: MiniRoutes, trip: int, max_steps: int, room: int = 1) -> bool:
        """Add a trip to `table`, and return whether that was within the limits.

        A table that is priced without a copy of its mini routes may have `room` times as many.
        """
        self.count(0)
        return table.add(trip, max_steps, room * self._max_routes, self.budget.stop, self.budget.remaining_s)
