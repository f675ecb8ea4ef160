"""Gets the legs that a run asks for: from the cache where it can, and in blocks from the source."""

import time
from collections.abc import Iterable, Sequence
from contextlib import closing

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Flags, Indices
from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG, STAND_IN_M_PER_S, SparseLegs
from commutepool.travel.leg_cache import LegCache
from commutepool.travel.merge import merge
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
        self._stored = merge(self.size, self._cache.read() if self._cache else [])

    def block(self, sources: Indices, targets: Indices) -> Block:
        """Every pair of one of `sources` and one of `targets`."""
        return (sources.astype(np.int64)[:, None] * self.size + targets).ravel()

    def legs(self, blocks: Iterable[Block], besides: SparseLegs | None = None) -> SparseLegs:
        """The legs of these pairs and those of `besides`, which an earlier call returned.

        There are no others, so that a plan never depends on what the cache holds.
        """
        parts, gaps = [], []
        for wanted in blocks:
            block = wanted if besides is None else wanted[~besides.find(*np.divmod(wanted, self.size))[2]]
            time_s, distance_m, is_stored = self._stored.find(*self._ends(block))
            parts.append(SparseLegs(self.size, block, time_s, distance_m))
            if not is_stored.all():
                gaps.append((parts[-1], ~is_stored))
        self._fill(gaps)
        if self._stretch != 1:
            for part in parts:
                part.time_s[:] = whole(part.time_s * self._stretch)
        if not self._source.knows_distance:
            for part in parts:
                part.distance_m[:] = whole(part.time_s * float(STAND_IN_M_PER_S))
        return merge(self.size, parts if besides is None else [besides, *parts])

    def _ends(self, block: Block) -> Pairs:
        sources, targets = np.divmod(block, self.size)
        if self._cache is None:
            return sources, targets
        return self._cache.stand_in[sources], self._cache.stand_in[targets]

    def _fill(self, gaps: list[tuple[SparseLegs, Flags]]) -> None:
        """Ask the source for the marked legs. What it has answered is kept even if it then fails."""
        blocks = (self._ends(part.keys[gap]) for part, gap in gaps)
        fresh, saved_at = list[SparseLegs](), time.monotonic()
        try:
            with closing(self._source.answer(self._places, blocks, self.workers)) as answers:
                for (part, gap), (time_s, distance_m) in zip(gaps, answers, strict=False):
                    no_route = (time_s >= NO_LEG) | (distance_m >= NO_LEG)
                    time_s[no_route] = distance_m[no_route] = NO_LEG
                    part.time_s[gap], part.distance_m[gap] = time_s, distance_m
                    if self._cache:
                        sources, targets = self._ends(part.keys[gap])
                        fresh.append(SparseLegs(self.size, sources * self.size + targets, time_s, distance_m))
                    if time.monotonic() > saved_at + SAVE_EVERY_S:
                        self._save(fresh)
                        saved_at = time.monotonic()
        finally:
            self._save(fresh)

    def _save(self, fresh: list[SparseLegs]) -> None:
        if self._cache and fresh:
            self._cache.write(merge(self.size, fresh))
            fresh.clear()
