"""The rows of the flow LP that come and go: stock rows and cuts."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Flags, Floats, Indices, Ints
from commutepool.solve.bounds.arcs import DEPOT, Arcs

NEVER_S = 400_000_000
SPAN = 2**30
"""A stock row's key is its store times this, plus its time. The keys of cuts are above all of those."""
CUT = 2**60
LEAST_SHORTAGE = 0.02
"""Of a vehicle. A row against less would hardly move the bound."""


@dataclass(frozen=True, eq=False)
class Rows:
    """In order of their keys. `idle` counts the rounds since a row last had a dual."""

    key: Indices
    dual: Floats
    pull: Floats
    idle: Ints

    def take(self, chosen: Indices | Flags) -> "Rows":
        """The chosen rows."""
        return Rows(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def with_more(self, key: Indices, pull: Floats) -> "Rows":
        """These rows and new ones. Cuts keep their order."""
        more = Rows(key, np.zeros(len(key)), pull, np.zeros(len(key), dtype=np.int32))
        both = Rows(*(np.append(getattr(self, f.name), getattr(more, f.name)) for f in fields(self)))
        return both.take(np.argsort(both.key, kind="stable"))

    def after(self, store: Indices, time_s: Ints | int) -> Indices:
        """The first row that comes after this time at each store."""
        return np.searchsorted(self.key, store * SPAN + time_s, side="right")


@dataclass(frozen=True)
class Stores:
    """Each tariff has a store of vehicles at each place, and one more that stands for all of those."""

    places: int

    def at(self, tariff: Indices | int, place: Indices | int) -> Indices:
        """The number of each store. The place `self.places` is that of the pooled one."""
        return np.asarray(tariff, dtype=np.int64) * (self.places + 1) + place

    def split(self, key: Indices) -> tuple[Indices, Indices, Indices]:
        """The tariff, place and time of each stock row."""
        store, time_s = np.divmod(key + SPAN // 2, SPAN)
        tariff, place = np.divmod(store, self.places + 1)
        return tariff, place, time_s - SPAN // 2

    def ranges(self, rows: Rows, arcs: Arcs) -> Indices:
        """A line for each arc, with ranges of rows. It adds a vehicle to them and takes one, by turns."""
        head, tail, pool = (self.at(arcs.tariff, place) for place in (arcs.head, arcs.tail, self.places))
        launched, pool_ends = arcs.tail == DEPOT, rows.after(pool, NEVER_S)
        tail_ends, pool_gains = rows.after(tail, NEVER_S), rows.after(pool, arcs.free_s)
        return np.column_stack([
            rows.after(head, arcs.free_s), rows.after(head, NEVER_S),
            np.where(launched, tail_ends, rows.after(tail, arcs.leave_s)), tail_ends,
            pool_gains, np.where(launched, pool_ends, pool_gains),
            np.where(launched, pool_gains, rows.after(pool, arcs.leave_s)), pool_gains,
        ])  # fmt: skip

    def shortages(self, rows: Rows, arcs: Arcs, flow: Floats, *, pooled: bool) -> Indices:
        """A new key for the worst moment of each low in which `flow` takes absent vehicles."""
        lent = arcs.tail != DEPOT
        place = self.places if pooled else np.concatenate([arcs.head, arcs.tail[lent]])
        key = self.at(np.concatenate([arcs.tariff, arcs.tariff[lent]]), place) * SPAN
        store, key = key, key + np.concatenate([arcs.free_s, arcs.leave_s[lent]])
        order = np.argsort(key, kind="stable")
        store, key, change = store[order], key[order], np.concatenate([flow, -flow[lent]])[order]
        stock: NDArray[np.float64] = change.cumsum()
        stock -= (stock - change)[np.searchsorted(store, store)]
        until = np.minimum(np.append(key[1:], CUT), store + NEVER_S)
        short = stock < -LEAST_SHORTAGE
        low = np.cumsum(~short | (store != np.roll(store, 1)))
        moments = np.flatnonzero(short & (until > key))
        moments = moments[np.lexsort((stock[moments], low[moments]))]
        moments = moments[np.unique(low[moments], return_index=True)[1]]
        since, until = key[moments], until[moments]
        is_new = np.searchsorted(rows.key, since, side="right") == np.searchsorted(
            rows.key, until, side="right"
        )
        return np.asarray((since + 1 + until)[is_new] // 2)
