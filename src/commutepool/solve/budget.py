"""How much work a solver may do, and how it is told to stop."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from commutepool._core import StopFlag
from commutepool.model.problem import Route


@dataclass(frozen=True)
class Budget:
    """A deadline on `time.monotonic`, or a count of work, or both.

    Attributes:
        iterations: When set, a solver stops on work done and must give the same result for the same
            seed, whatever the machine's speed and the number of workers.
        stop: Set on Ctrl-C. The solver then returns the best that it has.
        report: Takes the vehicles and meters of each better plan. It may be called from any thread.
        checkpoint: Takes a better plan's routes now and then, so that a killed run can be resumed.
    """

    deadline: float = math.inf
    iterations: int | None = None
    seed: int = 0
    workers: int = 1
    stop: StopFlag = field(default_factory=StopFlag)
    report: Callable[[int, int], None] = lambda vehicles, distance_m: None
    checkpoint: Callable[[list[Route]], None] = lambda routes: None

    @property
    def remaining_s(self) -> float:
        """Seconds left: 0 once stopped, and infinite without a deadline."""
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        """Whether it is time to return."""
        return self.remaining_s <= 0

    def within(self, seconds: float) -> "Budget":
        """This budget, ending at most `seconds` from now."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def share(self, fraction: float) -> "Budget":
        """This budget, with that fraction of the time that is left."""
        return self.within(fraction * self.remaining_s)


def all_cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
