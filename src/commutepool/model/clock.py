"""The free-flow clock, on which every drive and stop takes its time without traffic. See docs/traffic.md."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from commutepool.model.traffic import DAY_S, Traffic

Instants = NDArray[np.float64]
Seconds = NDArray[np.int64]
NOISE_S = 1e-6
"""Above any rounding error of these sums, so that equal instants round to the same second."""


class Clock:
    """It gains 1 / factor seconds in each real second, and reads 0 at the day's midnight."""

    def __init__(self, traffic: Traffic | None) -> None:
        from_s, factors = (traffic.from_s, traffic.factors) if traffic else ((0,), (1.0,))
        if from_s[0]:
            from_s, factors = (0, *from_s), (factors[-1], *factors)
        self._real_s = np.array([*from_s, DAY_S], dtype=np.float64)
        self._free_s = np.concatenate([[0], np.cumsum(np.diff(self._real_s) / factors)])

    def free(self, real_s: ArrayLike) -> Instants:
        """What this clock shows at real times, of any day."""
        return _convert(real_s, self._real_s, self._free_s)

    def real(self, free_s: ArrayLike) -> Instants:
        """The real times at which this clock shows these."""
        return _convert(free_s, self._free_s, self._real_s)

    def reading_s(self, real_s: ArrayLike) -> Seconds:
        """`free`, to the nearest second."""
        return _nearest(self.free(real_s))

    def time_s(self, reading_s: ArrayLike) -> Seconds:
        """`real`, in whole seconds. Where no factor is below 1, `reading_s` gives these readings back."""
        exact_s = self.real(reading_s)
        minute_s = 60 * _nearest(exact_s / 60)
        # A stop that just meets a limit of 07:00 must not be written as 07:00:01.
        on_minute = (abs(minute_s - exact_s) <= 1 + NOISE_S) & (self.reading_s(minute_s) == reading_s)
        # A half rounds down here, as it rounds up on the way back.
        return np.where(on_minute, minute_s, -_nearest(-exact_s))

    def gain_s(self, span_s: ArrayLike, first_s: ArrayLike, last_s: ArrayLike) -> tuple[Instants, Instants]:
        """The least and the most that this clock gains in a real span that begins between two real times."""
        spans_s, firsts_s, lasts_s = np.broadcast_arrays(span_s, first_s, last_s)
        asked = np.column_stack([spans_s, firsts_s, lasts_s])
        cases, case = np.unique(asked * (asked[:, :1] > 0), axis=0, return_inverse=True)
        span, first, last = cases.T[:, :, None]
        # The gain is linear in the start, but where either end of the span meets a change of the factor.
        corners_s = np.hstack([self._real_s + 0 * span, self._real_s - span])
        starts_s = np.hstack([first, np.minimum(first + (corners_s - first) % DAY_S, last), last])
        gains_s = self.free(starts_s + span) - self.free(starts_s)
        return gains_s.min(axis=1)[case.ravel()], gains_s.max(axis=1)[case.ravel()]


def _convert(time_s: ArrayLike, source_s: Instants, target_s: Instants) -> Instants:
    days, within_s = np.divmod(np.asarray(time_s, dtype=np.float64), source_s[-1])
    return np.asarray(days * target_s[-1] + np.interp(within_s, source_s, target_s))


def _nearest(time_s: Instants) -> Seconds:
    return np.asarray(np.floor(time_s + 0.5 + NOISE_S), dtype=np.int64)
