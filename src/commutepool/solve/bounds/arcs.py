"""The columns of the flow LP: an empty leg, then a mini route, at exact times."""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Flags, Floats, Indices, Ints
from commutepool.model.problem import Route
from commutepool.solve.bounds.triples import served

DEPOT = -1
"""The tail of a vehicle's first arc. It differs from the depot's place, where a mini route may also end."""
LEAST_SHORTAGE = 0.02
"""Of a vehicle. A row against less would hardly move the bound."""


@dataclass(frozen=True, eq=False)
class Arcs:
    """One array for each property. A vehicle leaves the place `tail`, and is later free at `head`."""

    tail: Ints
    leave_s: Ints
    head: Ints
    free_s: Ints
    distance_m: Ints
    serves: Flags
    stops: NDArray[np.object_]

    @classmethod
    def of(cls, numbers: Ints, mini_routes: list[Route], trips: int, first_place: int = 0) -> "Arcs":
        """The arcs that pricing returned, with their places numbered from `first_place`."""
        tail, leave_s, head, free_s, distance_m = numbers.reshape(-1, 5).T
        tail, head = np.where(tail == DEPOT, DEPOT, tail + first_place), head + first_place
        stops = np.fromiter(mini_routes, dtype=np.object_)
        return cls(tail, leave_s, head, free_s, distance_m, served(mini_routes, trips), stops)

    def __len__(self) -> int:
        return len(self.tail)

    def folded(self, places: int) -> "Arcs":
        """The same arcs on one copy of so many places."""
        return replace(
            self, tail=np.where(self.tail == DEPOT, DEPOT, self.tail % places), head=self.head % places
        )

    def take(self, chosen: Indices | Flags) -> "Arcs":
        """The chosen arcs."""
        return Arcs(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def join(self, other: "Arcs") -> "Arcs":
        """These arcs, then the others."""
        return Arcs(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))

    def pooled(self, places: int) -> "Arcs":
        """The same arcs, all from and to the last of their copy of so many places."""
        last = self.head // places * places + places - 1
        return replace(self, tail=np.where(self.tail == DEPOT, DEPOT, last), head=last)

    def stock(self, place: Ints, time_s: Ints, places: int) -> NDArray[np.int8]:
        """A line for each arc, with its change to the vehicles at each place before that time."""
        pooled = self.pooled(places)
        ends = (self.head[:, None] == place) | (pooled.head[:, None] == place)
        begins = (self.tail[:, None] == place) | (pooled.tail[:, None] == place)
        gains, losses = ends & (self.free_s[:, None] < time_s), begins & (self.leave_s[:, None] < time_s)
        return np.asarray(gains.astype(np.int8) - losses)

    def shortages(self, flow: Floats) -> list[tuple[int, int, int]]:
        """The place, first second and last second of each low in which `flow` takes absent vehicles."""
        lent = self.tail != DEPOT
        place = np.concatenate([self.head, self.tail[lent]])
        time_s = np.concatenate([self.free_s, self.leave_s[lent]])
        change = np.concatenate([flow, -flow[lent]])
        order = np.lexsort((-change, time_s, place))
        events = zip(place[order].tolist(), time_s[order].tolist(), change[order].tolist(), strict=True)
        found: list[tuple[int, int, int]] = []
        here, since_s, stock, worst = DEPOT, 0, 0.0, -LEAST_SHORTAGE
        for there, now_s, step in events:
            if there != here:
                here, stock = there, 0
            if stock >= -LEAST_SHORTAGE:
                worst = -LEAST_SHORTAGE
            elif stock < worst and now_s > since_s:
                if worst < -LEAST_SHORTAGE:
                    found.pop()
                found.append((here, since_s + 1, now_s))
                worst = stock
            since_s, stock = now_s, stock + step
        return found
