"""Gets the legs that a run asks for: from the cache where it can, and in blocks from the source."""

import time
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Indices
from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG, SparseLegs
from commutepool.travel.leg_cache import LegCache
from commutepool.travel.source import TravelSource, whole

Block = NDArray[np.int64]
"""Pairs of places as `source * size + target`. They are asked for as one table of all their sources by
all their targets, so a good block has few of each."""

SAVE_EVERY_S = 20


class Lookup:
    """The legs among `places`, with every time lengthened by `slowdown` percent."""

    def __init__(self, source: TravelSource, places: Sequence[Place], slowdown: float = 0) -> None:
        self.size = len(places)
        self._source, self._places, self._stretch = source, places, 1 + slowdown / 100
        key = source.cache_key()
        self._cache = None if key is None else LegCache(key, places)
        self._known = _merge(self.size, self._cache.read() if self._cache else [])

    def block(self, sources: Indices, targets: Indices) -> Block:
        """Every pair of one of `sources` and one of `targets`."""
        return (sources.astype(np.int64)[:, None] * self.size + targets).ravel()

    def legs(self, blocks: Iterable[Block], besides: SparseLegs | None = None) -> SparseLegs:
        """The legs of these pairs and those of `besides`, which an earlier call returned.

        There are no others, so that a plan never depends on what the cache holds.
        """
        parts, fresh, saved_at = [], list[SparseLegs](), time.monotonic()
        try:
            for wanted in blocks:
                block = wanted if besides is None else wanted[~besides.find(*np.divmod(wanted, self.size))[2]]
                sources, targets = np.divmod(block, self.size)
                if self._cache:
                    sources, targets = self._cache.stand_in[sources], self._cache.stand_in[targets]
                time_s, distance_m, known = self._known.find(sources, targets)
                if not known.all():
                    asked = self._ask(sources[~known], targets[~known])
                    time_s[~known], distance_m[~known] = asked.time_s, asked.distance_m
                    if self._cache:
                        fresh.append(asked)
                parts.append(SparseLegs(self.size, block, whole(time_s * self._stretch), distance_m))
                if time.monotonic() > saved_at + SAVE_EVERY_S:
                    self._save(fresh)
                    saved_at = time.monotonic()
        finally:
            self._save(fresh)
        return _merge(self.size, parts if besides is None else [besides, *parts])

    def _ask(self, sources: Indices, targets: Indices) -> SparseLegs:
        rows, row = np.unique(sources, return_inverse=True)
        columns, column = np.unique(targets, return_inverse=True)
        tables = self._source.table(*([self._places[at] for at in ends.tolist()] for ends in (rows, columns)))
        time_s, distance_m = (table[row, column] for table in tables)
        no_route = (time_s >= NO_LEG) | (distance_m >= NO_LEG)
        time_s[no_route] = distance_m[no_route] = NO_LEG
        return SparseLegs(self.size, sources.astype(np.int64) * self.size + targets, time_s, distance_m)

    def _save(self, fresh: list[SparseLegs]) -> None:
        if self._cache and fresh:
            self._cache.write(_merge(self.size, fresh))
            fresh.clear()


def _merge(size: int, parts: Iterable[SparseLegs]) -> SparseLegs:
    """One table, sorted and with each pair once, from parts in any order."""
    empty = SparseLegs(size, np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0, np.int32))
    tables = [empty, *parts]
    keys = np.concatenate([table.keys for table in tables])
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    first = np.ones(len(keys), dtype=np.bool_)
    first[1:] = keys[1:] != keys[:-1]
    order = order[first]
    return SparseLegs(
        size,
        keys[first],
        np.concatenate([table.time_s for table in tables])[order],
        np.concatenate([table.distance_m for table in tables])[order],
    )
