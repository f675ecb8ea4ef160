"""How time passes for the checker. Every family adds and compares times only through this."""

import math
from bisect import bisect_right
from itertools import accumulate

from commutepool.model.rules import Rules
from commutepool.model.traffic import DAY_S, Traffic


class Clock:
    """Every drive and stop takes its stated time, at any hour."""

    rounding_s = 0
    """How much longer a span may truly be than its two written ends make it."""

    def later(self, time_s: float, free_flow_s: int) -> float:
        """When driving or stopping that begins at `time_s` ends. Below 0, when it must have begun."""
        return time_s + free_flow_s

    def gap_s(self, first_s: float, second_s: float) -> int:
        """How far the second time is after the first: 0 if they count as one, and below 0 if before."""
        return round(second_s - first_s)


class TrafficClock(Clock):
    """Two times count as one if the free-flow time since midnight rounds to the same second for both.

    Where a factor is below 1, a written second spans several of those, and so many are allowed for.
    """

    rounding_s = 2

    def __init__(self, traffic: Traffic) -> None:
        self._starts_s = [traffic.from_s[-1] - DAY_S, *traffic.from_s]
        self._factors = [traffic.factors[-1], *traffic.factors]
        spans = zip(self._starts_s, [*traffic.from_s, DAY_S], self._factors, strict=True)
        *self._progress_s, self._whole_day_s = accumulate(
            ((end_s - start_s) / factor for start_s, end_s, factor in spans),
            initial=self._starts_s[0] / self._factors[0],
        )
        least = min(traffic.factors)
        self._allowed_s = 0 if least >= 1 else 1 + math.ceil(1 / least)

    def later(self, time_s: float, free_flow_s: int) -> float:
        """A drive that meets a change of the factor is split there."""
        days, goal_s = divmod(self._progress(time_s) + free_flow_s, self._whole_day_s)
        at = bisect_right(self._progress_s, goal_s) - 1
        return days * DAY_S + self._starts_s[at] + (goal_s - self._progress_s[at]) * self._factors[at]

    def gap_s(self, first_s: float, second_s: float) -> int:
        """In free-flow seconds."""
        first, second = (math.floor(self._progress(time_s) + 0.500001) for time_s in (first_s, second_s))
        return 0 if abs(second - first) <= self._allowed_s else second - first

    def _progress(self, time_s: float) -> float:
        days, time_s = divmod(time_s, DAY_S)
        at = bisect_right(self._starts_s, time_s) - 1
        since_s = (time_s - self._starts_s[at]) / self._factors[at]
        return days * self._whole_day_s + self._progress_s[at] + since_s


def clock_of(rules: Rules) -> Clock:
    """The clock that these rules run on."""
    return Clock() if rules.traffic is None else TrafficClock(rules.traffic)
