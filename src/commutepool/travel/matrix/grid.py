"""One measure of a matrix as its file holds it, whatever the file's shape."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.system.errors import InputError
from commutepool.travel.matrix.units import SIZE, UNITS, Measure

MAX_IDS = 10_000
StatedIn = Literal["cells", "heading"] | None


@dataclass(frozen=True, eq=False)
class Grid:
    """The value from each of `ids` to each, NaN where there is none.

    Attributes:
        unit: What the file or the user says that the values are in.
        stated_in: Where the file says so, if it does.
        locate: Where the value from one id to another stands, as the start of a message.
    """

    measure: Measure
    ids: list[str]
    values: Floats
    unit: str | None
    stated_in: StatedIn
    locate: Callable[[int, int], str]

    @property
    def unit_read(self) -> str:
        """The unit in which the values are read."""
        return self.unit or UNITS[self.measure][0]

    @property
    def unit_size(self) -> float:
        """The seconds or meters in that unit."""
        return SIZE[self.unit_read]


@dataclass(frozen=True, eq=False)
class Contents:
    """A file's times and, if it has them, its distances among the same ids."""

    time: Grid
    distance: Grid | None
    is_table: bool
    notes: list[str] = field(default_factory=list)

    @property
    def grids(self) -> list[Grid]:
        """The times, then any distances."""
        return [self.time, self.distance] if self.distance else [self.time]


def no_values(source: str, count: int) -> Floats:
    """A grid's values for this many ids, all unknown."""
    if count > MAX_IDS:
        raise InputError(f"{source} has more than {MAX_IDS:,} ids. Use --roads or --router at this size.")
    return np.full((count, count), np.nan)
