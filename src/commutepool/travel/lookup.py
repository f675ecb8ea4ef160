"""Gets the legs that a run asks for: from the cache where it can, and in blocks from the source."""

import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Indices
from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG, STAND_IN_M_PER_S, SparseLegs
from commutepool.travel.leg_cache import LegCache
from commutepool.travel.merge import merge
from commutepool.travel.open_legs import KeyList, OpenLegs, in_chunks
from commutepool.travel.source import Pairs, TravelSource, whole

Block = NDArray[np.int64]
"""Pairs of places as `source * size + target`. They are asked for as one table of all their sources by
all their targets, so a good block has few of each."""

SAVE_EVERY_S = 10


class Lookup:
    """The legs among `places`, with every time lengthened by `slowdown` percent."""

    def __init__(
        self, source: TravelSource, places: Sequence[Place], slowdown: float = 0, workers: int = 1
    ) -> None:
        self.size, self.sources_in_block, self.workers = len(places), source.sources_in_block, workers
        self._source, self._places, self._stretch = source, places, 1 + slowdown / 100
        key = source.cache_key()
        self._cache = None if key is None else LegCache(key, places)

    def block(self, sources: Indices, targets: Indices) -> Block:
        """Every pair of one of `sources` and one of `targets`."""
        return (sources.astype(np.int64)[:, None] * self.size + targets).ravel()

    def legs(self, blocks: Iterable[Block], besides: SparseLegs | None = None) -> SparseLegs:
        """The legs of these pairs and those of `besides`, which an earlier call returned.

        There are no others, so that a plan never depends on what the cache holds. No pair is asked for twice.
        """
        keys, asked = KeyList(), None if self._source.answers_any_pairs else list[Block]()
        for block in blocks:
            keys.extend(block)
            if asked is not None:
                asked.append(block)
        if besides is not None:
            keys.extend(besides.keys)
        table = OpenLegs(self.size, keys.into_sorted_set())
        if besides is not None:
            table.take(besides)
        legs, is_new = table.legs, table.is_open.copy()
        self._fill(table, asked)
        if self._stretch != 1:
            for at in in_chunks(is_new):
                legs.time_s[at] = whole(legs.time_s[at] * self._stretch)
        if not self._source.knows_distance:
            for at in in_chunks(is_new):
                legs.distance_m[at] = whole(legs.time_s[at] * float(STAND_IN_M_PER_S))
        return legs

    def _fill(self, table: OpenLegs, blocks: Iterable[Block] | None) -> None:
        """From the cache, and then from the source. Both know only one of several places at one point."""
        if self._cache is None:
            self._ask(table, blocks)
            return
        stand_in, own = self._cache.stand_in, table

        def moved(keys: Block) -> Block:
            sources, targets = np.divmod(keys, self.size)
            return stand_in[sources] * self.size + stand_in[targets]

        if (stand_in != np.arange(self.size)).any():
            keys = KeyList()
            for at in in_chunks(table.is_open):
                keys.extend(moved(table.legs.keys[at]))
            own = OpenLegs(self.size, keys.into_sorted_set())
            blocks = None if blocks is None else map(moved, blocks)
        for stored in self._cache.read():
            own.take(stored)
            if not own.is_open.any():
                break
        self._ask(own, blocks)
        if own is not table:
            for at in in_chunks(table.is_open):
                table.set(at, *own.legs.between(*np.divmod(moved(table.legs.keys[at]), self.size)))

    def _ask(self, table: OpenLegs, blocks: Iterable[Block] | None) -> None:
        """Ask the source for the open legs. What it has answered is kept even if it then fails."""
        if not table.is_open.any():
            return
        keys, waiting = table.legs.keys, deque[Indices]()

        def gaps() -> Iterator[Pairs]:
            for at in in_chunks(table.is_open) if blocks is None else map(table.claim, blocks):
                if len(at):
                    waiting.append(at)
                    yield np.divmod(keys[at], self.size)

        fresh, saved_at = list[SparseLegs](), time.monotonic()
        try:
            with closing(self._source.answer(self._places, gaps(), self.workers)) as answers:
                for time_s, distance_m in answers:
                    no_route = (time_s >= NO_LEG) | (distance_m >= NO_LEG)
                    time_s[no_route] = distance_m[no_route] = NO_LEG
                    table.set(at := waiting.popleft(), time_s, distance_m)
                    if self._cache:
                        fresh.append(SparseLegs(self.size, keys[at], time_s, distance_m))
                    if time.monotonic() > saved_at + SAVE_EVERY_S:
                        self._save(fresh)
                        saved_at = time.monotonic()
        finally:
            self._save(fresh)

    def _save(self, fresh: list[SparseLegs]) -> None:
        if self._cache and fresh:
            self._cache.write(merge(self.size, fresh))
            fresh.clear()
