"""A case as the peers see it, and the record of what they find."""

import json
import resource
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
Routes = list[list[int]]

SHEDDING_SHARE = 0.85
"""The benchmark compares fleets, so only the end of a run goes to distance."""


@dataclass(frozen=True)
class Instance:
    """Stop `2 * trip` picks up, `2 * trip + 1` drops off, and the last row of each matrix is the depot.

    `longest_s` runs from the start of a trip's pickup to the start of its drop-off. A vehicle may leave
    and return at any time, so the depot's legs take no time here, and every window is after time 0.
    """

    time_s: Numbers
    distance_m: Numbers
    earliest_s: Numbers
    latest_s: Numbers
    longest_s: Numbers
    seats: Numbers
    capacity: int
    stop_time_s: int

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
    def vehicle_cost_m(self) -> int:
        """Twice the length of all direct trips, which is more than a further vehicle can save."""
        return 2 * int(self.direct_m.sum())

    @property
    def vehicles(self) -> int:
        """A fleet that is large enough: it serves each trip alone. More vehicles would slow a peer down."""
        free: list[tuple[int, int]] = []
        pickup_s = self.narrowed()[0][::2]
        for trip in np.argsort(pickup_s).tolist():
            ready = (at for at in free if at[0] + self.time_s[at[1], 2 * trip] <= pickup_s[trip])
            if (latest := max(ready, default=None)) is not None:
                free.remove(latest)
            free.append((pickup_s[trip] + self.direct_s[trip] + self.stop_time_s, 2 * trip + 1))
        return len(free)

    def length_m(self, routes: Routes) -> int:
        """The length of routes from the depot and back."""
        return sum(int(self.distance_m[[self.depot, *route], [*route, self.depot]].sum()) for route in routes)

    def narrowed(self) -> tuple[Numbers, Numbers]:
        """The start and end of windows that imply the ride limits, for a solver that has no such limit.

        A pickup no sooner than some moment, and a drop-off at most the limit later, keep the limit. The
        moment is chosen so that the pickup's new window lies in the middle of its old one.
        """
        slack_s = self.longest_s - self.direct_s
        moment_s = np.maximum(
            self.earliest_s[::2], (self.earliest_s[::2] + self.latest_s[::2] - slack_s) // 2
        )
        earliest_s = np.column_stack([moment_s, moment_s + self.direct_s]).ravel()
        latest_s = np.column_stack([moment_s + slack_s, moment_s + self.longest_s]).ravel()
        return np.maximum(earliest_s, self.earliest_s), np.minimum(latest_s, self.latest_s)


def _cpu_s() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


@dataclass
class Record:
    """A peer's best plan, and when each fleet was first reached. Its clock is CPU time."""

    limit_s: float
    routes: Routes = field(default_factory=list)
    distance_m: int = 0
    reached_s: dict[int, float] = field(default_factory=dict)
    began: float = field(default_factory=_cpu_s)

    @property
    def used_s(self) -> float:
        """CPU seconds since the peer began to build its model."""
        return _cpu_s() - self.began

    @property
    def left_s(self) -> float:
        """CPU seconds that the peer may still use."""
        return max(0.0, self.limit_s - self.used_s)

    def offer(self, routes: Routes, distance_m: int) -> None:
        """Keep a plan for every trip, if it has fewer vehicles, or as many and is shorter."""
        if not self.routes or (len(routes), distance_m) < (len(self.routes), self.distance_m):
            self.routes, self.distance_m = routes, distance_m
            self.reached_s.setdefault(len(routes), self.used_s)

    def to_json(self, version: str) -> str:
        """What the benchmark reads back."""
        found = {
            "routes": self.routes,
            "distance_m": self.distance_m,
            "reached_s": list(self.reached_s.items()),
        }
        return json.dumps({**found, "used_s": self.used_s, "version": version})
