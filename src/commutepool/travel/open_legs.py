"""A table of legs while it is filled in. A city has tens of millions, so no step here copies them all."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Flags, Indices, Ints
from commutepool.model.legs import NO_LEG, SparseLegs

LEGS_AT_ONCE = 1 << 14
Keys = NDArray[np.int64]


class KeyList:
    """Gathers keys in one array, which grows in place."""

    def __init__(self) -> None:
        self._keys, self._count = np.empty(0, dtype=np.int64), 0

    def extend(self, keys: Keys) -> None:
        """Add these, in any order."""
        if (end := self._count + len(keys)) > len(self._keys):
            self._keys.resize(end + end // 8, refcheck=False)
        self._keys[self._count : end] = keys
        self._count = end

    def into_sorted_set(self) -> Keys:
        """Each key once. The list is empty afterward."""
        keys, count, kept = self._keys, self._count, 0
        self._keys, self._count = np.empty(0, dtype=np.int64), 0
        keys[:count].sort()
        for start in range(0, count, LEGS_AT_ONCE):
            chunk = keys[start : min(count, start + LEGS_AT_ONCE)].copy()
            chunk = chunk[np.diff(chunk, prepend=keys[kept - 1] if kept else -1) != 0]
            keys[kept : kept + len(chunk)] = chunk
            kept += len(chunk)
        keys.resize(kept, refcheck=False)
        return keys


class OpenLegs:
    """The legs under these sorted keys, and which of them are still open: neither known nor asked for."""

    def __init__(self, size: int, keys: Keys) -> None:
        self.legs = SparseLegs(size, keys, *(np.full(len(keys), NO_LEG, dtype=np.int32) for _ in range(2)))
        self.is_open = np.ones(len(keys), dtype=np.bool_)

    def set(self, at: Indices, time_s: Ints, distance_m: Ints) -> None:
        """Fill in the legs at these positions."""
        self.legs.time_s[at], self.legs.distance_m[at], self.is_open[at] = time_s, distance_m, False

    def take(self, known: SparseLegs) -> None:
        """Fill in the open legs that `known` has. Its keys may be in any order."""
        for start in range(0, len(known.keys), LEGS_AT_ONCE):
            at, which = self._open_among(known.keys[start : start + LEGS_AT_ONCE])
            self.set(at, known.time_s[start + which], known.distance_m[start + which])

    def claim(self, keys: Keys) -> Indices:
        """The positions of the open legs among these, which the caller is now to fill in."""
        at = self._open_among(keys)[0]
        self.is_open[at] = False
        return at

    def _open_among(self, keys: Keys) -> tuple[Indices, Indices]:
        """Their positions here, and in `keys`."""
        own = self.legs.keys
        if len(own) == 0 or len(keys) == 0:
            return np.empty(0, np.int64), np.empty(0, np.int64)
        first, last = np.searchsorted(own, [keys.min(), keys.max()])
        at = np.minimum(first + np.searchsorted(own[first:last], keys), len(own) - 1)
        which = np.flatnonzero((own[at] == keys) & self.is_open[at])
        return at[which], which


def in_chunks(flags: Flags) -> Iterator[Indices]:
    """The positions of the flags that are set, some thousands at a time."""
    for start in range(0, len(flags), LEGS_AT_ONCE):
        yield start + np.flatnonzero(flags[start : start + LEGS_AT_ONCE])
