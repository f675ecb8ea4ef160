"""The columns of the flow LP: an empty leg, then a mini route, at exact times."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Flags, Indices, Ints
from commutepool.model.problem import Route

DEPOT = -1
"""The tail of a vehicle's first arc. It differs from the depot's place, where a mini route may also end."""


@dataclass(frozen=True, eq=False)
class Arcs:
    """One array for each property. A vehicle leaves the place `tail`, and is later free at `head`.

    Attributes:
        first: Where the mini route begins, at `start_s`.
        distance_m: Of the mini route alone.
        party: A line for each arc with its trips, filled up with -1.
    """

    tail: Ints
    leave_s: Ints
    head: Ints
    free_s: Ints
    first: Ints
    start_s: Ints
    distance_m: Ints
    tariff: Ints
    party: Ints
    stops: NDArray[np.object_]

    @classmethod
    def of(cls, numbers: Ints, mini_routes: list[Route], seats: int, tariff: int = 0) -> "Arcs":
        """The arcs that pricing returned. None has more trips than `seats`."""
        party = np.full((len(mini_routes), seats), -1, dtype=np.int32)
        sizes = np.array([len(stops) // 2 for stops in mini_routes], dtype=np.int32)
        party[np.arange(seats) < sizes[:, None]] = [s // 2 for stops in mini_routes for s in stops if s % 2]
        tail, leave_s, head, free_s, first, start_s, distance_m = numbers.reshape(-1, 7).T
        tariffs, stops = np.full_like(tail, tariff), np.fromiter(mini_routes, dtype=np.object_)
        return cls(tail, leave_s, head, free_s, first, start_s, distance_m, tariffs, party, stops)

    def __len__(self) -> int:
        return len(self.tail)

    def take(self, chosen: Indices | Flags) -> "Arcs":
        """The chosen arcs."""
        return Arcs(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def join(self, *others: "Arcs") -> "Arcs":
        """These arcs, then the others."""
        parts = (self, *others)
        return Arcs(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(self)))

    def parties(self) -> Indices:
        """A hash of each arc's trips. A clash would only lose a column."""
        return np.asarray(((self.party.astype(np.int64) + 1) ** 4 % 1_000_000_007).sum(axis=1))

    def runs(self) -> Indices:
        """A hash of each arc's mini route, with its times and its tariff."""
        return _hash(
            self.parties(), self.first, self.start_s, self.head, self.free_s, self.distance_m, self.tariff
        )

    def distinct(self) -> Indices:
        """The first of each kind, in order."""
        return np.sort(np.unique(_hash(self.runs(), self.tail), return_index=True)[1])


def _hash(key: Indices, *columns: Ints) -> Indices:
    for column in columns:
        key = key * 1_000_003 + column
    return key
