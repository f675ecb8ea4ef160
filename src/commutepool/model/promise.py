"""What "on time" means, and how often it is promised. See docs/traffic.md."""

import math
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.rules import Rules
from commutepool.model.traffic import Traffic

GRACE_S = 300
"""A pickup is on time until so long after its planned time."""
USUAL_DAYS = 4000


@dataclass(frozen=True)
class Variation:
    """The standard deviations of two lognormal factors with mean 1: the day's, and each drive's own."""

    day_spread: float
    leg_spread: float

    @classmethod
    def of(cls, rules: Rules) -> "Variation":
        """The rules give them in percent."""
        return cls(rules.day_spread / 100, rules.leg_spread / 100)

    def factors(self, days: int) -> tuple[Floats, Floats]:
        """Evenly spaced quantiles of both, which stand for so many days with less noise than random draws."""
        day, leg = (math.sqrt(math.log1p(spread**2)) for spread in (self.day_spread, self.leg_spread))
        normal = _normal_quantiles(days)
        return np.exp(day * normal - day**2 / 2), np.exp(leg * normal - leg**2 / 2)

    @property
    def log_spread(self) -> float:
        """The standard deviation of the logarithm of their product."""
        return math.sqrt(math.log1p(self.day_spread**2) + math.log1p(self.leg_spread**2))

    def overrun(self, share: float) -> float:
        """On this share of days, one drive takes at most so much longer, as a part of its planned time."""
        return math.expm1(self.log_spread * NormalDist().inv_cdf(share) - self.log_spread**2 / 2)


@dataclass(frozen=True)
class Promise:
    """Each direction's trips are on time on `share` of days on average, and none on less than `floor`."""

    share: float
    variation: Variation
    traffic: Traffic | None = None

    @classmethod
    def of(cls, rules: Rules) -> "Promise | None":
        """What the rules promise, if anything."""
        return None if rules.on_time is None else cls(rules.on_time / 100, Variation.of(rules), rules.traffic)

    @property
    def floor(self) -> float:
        """A single trip may be late three times as often as the average."""
        return max(0.0, 1 - 3 * (1 - self.share))

    @property
    def aims(self) -> tuple[float, float]:
        """The share and the floor, raised so that another replay of the usual length confirms them.

        One trip's odds are raised by three standard errors of that replay. An average over many trips varies
        less than half as much, so one such error is as safe for it.
        """
        share, floor = (math.sqrt(odds * (1 - odds) / USUAL_DAYS) for odds in (self.share, self.floor))
        return self.share + share, self.floor + 3 * floor


@cache
def _normal_quantiles(days: int) -> Floats:
    quantile = NormalDist().inv_cdf
    return np.array([quantile((day + 0.5) / days) for day in range(days)])
