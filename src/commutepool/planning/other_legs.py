"""Tells the fleet bound about the legs that a large community's plan does without."""

from dataclasses import dataclass

import numpy as np

from commutepool._core.workload import FARTHEST_S
from commutepool.model.arrays import Shorts
from commutepool.model.legs import SparseLegs
from commutepool.prepare.setup import Setup
from commutepool.solve.budget import Budget
from commutepool.travel.all_times import look_up_times_s, stored_times_s
from commutepool.travel.source import whole

ROWS_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class SourceLegs:
    """All legs of the setup's source, as its problem would have them. See `solve.task.OtherLegs`."""

    setup: Setup
    known: SparseLegs

    @property
    def shortcut_s(self) -> int | None:
        """Three times are rounded, and once more after a slowdown."""
        setup, slowdown = self.setup, self.setup.travel.slowdown
        # Between two shifts, a boarding time could lead from a long stop at home to a short one.
        has_own_stops = any(row.stop_time_s is not None for row in setup.community.commuters)
        if not setup.source.is_metric or (has_own_stops and setup.rules.boarding_time is not None):
            return None
        return int(1.5 * (2 + slowdown / 100)) if slowdown else 1

    def times_s(self, budget: Budget) -> Shorts | None:
        """A counted run must not depend on what the cache holds."""
        source, places = self.setup.source, self.setup.located.places
        can_ask = len(places) ** 2 <= source.times_per_s * min(budget.worth_s, 1e9)
        time_s = stored_times_s(source, places) if can_ask or not budget.is_counted else None
        if time_s is None and can_ask:
            time_s = look_up_times_s(source, places, budget.workers, lambda: budget.remaining_s)
        return None if time_s is None else self._as_in_problem(time_s)

    def _as_in_problem(self, time_s: Shorts) -> Shorts:
        """With the slowdown, the copies of places, and the stop times that are folded into legs."""
        setup, original, depot = self.setup, self.setup.original, self.setup.problem.depot
        if len(original) > len(time_s):
            time_s = time_s[np.ix_(original, original)]
        extra_s = self.known.between(np.arange(len(original)), depot)[0]
        extra_s = (extra_s - setup.legs.between(original, original[depot])[0]) * (original != original[depot])
        for top in range(0, len(time_s), ROWS_AT_ONCE):
            rows = time_s[top : top + ROWS_AT_ONCE]
            if setup.travel.slowdown or extra_s.any():
                slowed_s = whole(rows * (1 + setup.travel.slowdown / 100))
                rows[:] = np.minimum(slowed_s + extra_s[top : top + ROWS_AT_ONCE, None], FARTHEST_S)
            np.minimum(rows, FARTHEST_S, out=rows)
        time_s.ravel()[self.known.keys] = np.minimum(self.known.time_s, FARTHEST_S)
        return time_s


def other_legs_of(setup: Setup) -> SourceLegs | None:
    """None where the bounds' problems have every leg."""
    legs = setup.problem.legs
    return (
        SourceLegs(setup, legs)
        if isinstance(legs, SparseLegs) and setup.settings.group_size is None
        else None
    )
