"""How much work a solver may do, and how it is told to stop."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from commutepool._core import StopFlag
from commutepool.model.problem import Route

ITERATIONS_PER_S = 60_000
"""About the pace of the search."""


@dataclass(frozen=True)
class Budget:
    """A deadline on `time.monotonic`, or a count of work, or both.

    Attributes:
        iterations: When set, a solver stops on work done and must give the same result for the same
            seed, whatever the machine's speed and the number of workers.
        stop: Set when the run is canceled. The solver then returns the best that it has.
        report: Takes the vehicles and meters of each better plan. It may be called from any thread.
        report_bound: Takes each higher proved bound on the fleet, likewise.
        checkpoint: Takes a better plan's routes now and then, so that a killed run can be resumed.
        seconds: The time spent in each phase, shared with the budgets that are made from this one.
    """

    deadline: float = math.inf
    iterations: int | None = None
    seed: int = 0
    workers: int = 1
    stop: StopFlag = field(default_factory=StopFlag)
    report: Callable[[int, int], None] = lambda vehicles, distance_m: None
    checkpoint: Callable[[list[Route]], None] = lambda routes: None
    seconds: dict[str, float] = field(default_factory=dict, compare=False)
    report_bound: Callable[[int], None] = lambda vehicles: None

    @property
    def remaining_s(self) -> float:
        """Seconds left: 0 once stopped, and infinite without a deadline."""
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def worth_s(self) -> float:
        """About how many seconds of work are left. For iterations it does not depend on the clock."""
        return self.remaining_s if self.iterations is None else self.iterations / ITERATIONS_PER_S

    @property
    def spent(self) -> bool:
        """Whether it is time to return."""
        return self.remaining_s <= 0

    @property
    def is_counted(self) -> bool:
        """Whether the run must repeat exactly, so that neither the clock nor the workers may shape it."""
        return self.iterations is not None

    def most_steps(self, iterations_a_step: float = 1) -> float:
        """How many such steps it allows: any number, unless it is counted."""
        return math.inf if self.iterations is None else self.iterations / iterations_a_step

    def abreast(self, when_counted: int, slots: int | None = None) -> int:
        """Into how many pieces to cut work: one for each slot or worker, unless it is counted."""
        return when_counted if self.is_counted else slots or self.workers

    def gauge(self) -> Callable[[int], float]:
        """A function from the iterations done since now to the share of this budget that is used."""
        began, seconds, iterations = time.monotonic(), max(self.remaining_s, 1e-9), self.iterations
        if iterations is None:
            return lambda _: (time.monotonic() - began) / seconds
        return lambda done: done / iterations

    def quiet(self) -> "Budget":
        """This budget for work on another problem than the run's, whose plans and bounds nobody is told."""
        return Budget(self.deadline, self.iterations, self.seed, self.workers, self.stop)

    def within(self, seconds: float) -> "Budget":
        """This budget, ending at most `seconds` from now."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def share(self, fraction: float) -> "Budget":
        """This budget, with that fraction of the time that is left."""
        return self.within(fraction * self.remaining_s)

    def each(self, fraction: float, whole_s: float, jobs: int) -> "Budget":
        """For each of `jobs` that together take that fraction of this budget, which was `whole_s` long."""
        if self.iterations is None:
            return self.within(fraction * whole_s)
        return replace(self, iterations=math.ceil(fraction * self.iterations / jobs))

    def share_for(self, iterations: float) -> float:
        """About what share of this budget so many iterations take."""
        return iterations / ITERATIONS_PER_S / max(self.worth_s, 1e-9)

    def after(self, iterations: int) -> "Budget":
        """What is left of this budget when so many iterations are done."""
        return replace(self, iterations=self.iterations and max(1, self.iterations - iterations))

    def iterations_for(self, fraction: float) -> int | None:
        """That fraction of the iterations, and at least one, if it is counted."""
        return self.iterations and max(1, round(fraction * self.iterations))

    def in_steps(self, iterations_a_step: int) -> "Budget":
        """This budget for work whose steps each take so many iterations. It allows at least one."""
        return replace(self, iterations=self.iterations and 1 + self.iterations // iterations_a_step)

    def allows(self, done: float) -> bool:
        """Whether work may go on after so many iterations."""
        return not self.spent and (self.iterations is None or done < self.iterations)

    def timed(self, *phases: str) -> "Budget":
        """This budget with `seconds` of its own, in which these phases start at 0."""
        return replace(self, seconds={f"{phase}_s": 0.0 for phase in phases})

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        """Count the time of a block toward `seconds[phase + "_s"]`."""
        began, key = time.monotonic(), f"{phase}_s"
        try:
            yield
        finally:
            self.seconds[key] = round(self.seconds.get(key, 0.0) + time.monotonic() - began, 6)
