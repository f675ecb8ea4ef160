"""A case as the peers see it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
Routes = list[list[int]]


@dataclass(frozen=True)
class Instance:
    """Stop `2 * trip` picks up, `2 * trip + 1` drops off, and the last row of each matrix is the depot.

    `longest_s` runs from the start of a trip's pickup to the start of its drop-off. A vehicle may leave
    and return at any time, so the depot's legs take no time here, and every window is after time 0.
    The `kind_` arrays have an entry for each type of vehicle. Costs are in meters driven by the type that is
    cheapest to drive: `kind_day_m` for a vehicle, and `kind_rate` for each meter.
    """

    time_s: Numbers
    distance_m: Numbers
    earliest_s: Numbers
    latest_s: Numbers
    longest_s: Numbers
    seats: Numbers
    stop_time_s: int
    kind_seats: Numbers
    kind_count: Numbers
    kind_day_m: Numbers
    kind_rate: NDArray[np.float64]

    @classmethod
    def load(cls, path: Path) -> "Instance":
        """Read what `numpy.savez` wrote of the fields."""
        with np.load(path) as arrays:
            return cls(**{name: array if array.ndim else int(array) for name, array in arrays.items()})

    @property
    def trips(self) -> int:
        """The number of trips."""
        return len(self.seats)

    @property
    def depot(self) -> int:
        """The depot's row in the matrices."""
        return 2 * self.trips

    @property
    def direct_s(self) -> Numbers:
        """From the start of each pickup to its drop-off, with no detour."""
        pickups = 2 * np.arange(self.trips)
        return self.stop_time_s + self.time_s[pickups, pickups + 1]

    @property
    def direct_m(self) -> Numbers:
        """The length of each trip, with no detour."""
        pickups = 2 * np.arange(self.trips)
        return self.distance_m[pickups, pickups + 1]

    @property
    def main_kind(self) -> int:
        """The largest type among those that never run out."""
        return int(np.argmax(self.kind_seats * (self.kind_count == self.kind_count.max())))

    @cached_property
    def costs_m(self) -> list[Numbers]:
        """What each leg costs, for each type."""
        return [np.rint(rate * self.distance_m).astype(np.int64) for rate in self.kind_rate]

    @cached_property
    def loads(self) -> Numbers:
        """The seats that each stop takes or frees."""
        return np.column_stack([self.seats, -self.seats]).ravel()

    def priced(self, routes: Routes) -> tuple[list[int], int]:
        """The cheapest type that is left for each route, the fullest first, and what they cost in all."""
        aboard = [self.loads[route].cumsum().max() for route in routes]
        kinds, left, total_m = [0] * len(routes), self.kind_count.copy(), 0
        for at in np.argsort(aboard)[::-1]:
            legs = [self.depot, *routes[at]], [*routes[at], self.depot]
            cost_m, kinds[at] = min(
                (int(self.kind_day_m[kind] + self.costs_m[kind][legs].sum()), kind)
                for kind in np.flatnonzero((self.kind_seats >= aboard[at]) & (left > 0)).tolist()
            )
            left[kinds[at]] -= 1
            total_m += cost_m
        return kinds, total_m
