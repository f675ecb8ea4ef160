"""Joins tables of legs."""

from collections.abc import Iterable

import numpy as np

from commutepool.model.legs import SparseLegs


def merge(size: int, parts: Iterable[SparseLegs]) -> SparseLegs:
    """One table, sorted and with each pair once, from parts whose keys are in any order."""
    empty = SparseLegs(size, np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0, np.int32))
    tables = [empty, *parts]
    keys = np.concatenate([table.keys for table in tables])
    # A key and its position fit in one number at any usual size, and numbers alone sort
    # several times as fast as argsort, in place.
    bits = len(keys).bit_length()
    if (size * size).bit_length() + bits < 64:
        keys <<= bits
        keys |= np.arange(len(keys))
        keys.sort()
        order = keys & (2**bits - 1)
        keys >>= bits
    else:
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
    first = np.ones(len(keys), dtype=np.bool_)
    first[1:] = keys[1:] != keys[:-1]
    if not first.all():
        keys, order = keys[first], order[first]
    return SparseLegs(
        size,
        keys,
        np.concatenate([table.time_s for table in tables])[order],
        np.concatenate([table.distance_m for table in tables])[order],
    )
