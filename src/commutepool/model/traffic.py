"""How much longer driving and stopping take at each time of day."""

from dataclasses import dataclass
from itertools import pairwise

from commutepool.system.errors import InputError

DAY_S = 86_400
LEAST_FACTOR, MOST_FACTOR = 0.1, 10


@dataclass(frozen=True)
class Traffic:
    """A factor from each time of day until the next. The last lasts past midnight, until the first.

    Attributes:
        from_s: Seconds from midnight, rising.
        name: The table's file name, or the name of a built-in profile.
        assumed: Whether the factors are ours, and so measure nothing.
    """

    from_s: tuple[int, ...]
    factors: tuple[float, ...]
    name: str = "the traffic table"
    assumed: bool = False

    def __post_init__(self) -> None:
        if not self.from_s or len(self.from_s) != len(self.factors):
            raise InputError(f"{self.name}: give at least one time, and one factor for each.")
        if not all(before < after for before, after in pairwise((-1, *self.from_s, DAY_S))):
            raise InputError(f"{self.name}: the times must rise, from 00:00 to before 24:00.")
        if not all(LEAST_FACTOR <= factor <= MOST_FACTOR for factor in self.factors):
            raise InputError(f"{self.name}: each factor must be from {LEAST_FACTOR} to {MOST_FACTOR}.")
        object.__setattr__(self, "from_s", tuple(map(int, self.from_s)))
        object.__setattr__(self, "factors", tuple(map(float, self.factors)))

    def __str__(self) -> str:
        return self.name


RUSH_HOUR = Traffic(
    from_s=tuple(round(hour * 3600) for hour in (0, 6, 7, 9, 15, 16, 18, 20)),
    factors=(1.0, 1.15, 1.3, 1.2, 1.3, 1.4, 1.2, 1.0),
    name="rush-hour",
    assumed=True,
)
"""A weekday in round figures, for users who have no table of their own."""
