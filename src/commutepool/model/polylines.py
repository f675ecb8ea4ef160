"""Encoded polylines of precision 5, handled many at a time: a city's plan has millions of points."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from commutepool._core import lines as compiled
from commutepool.model.arrays import Floats, Indices
from commutepool.model.geometry import METERS_PER_DEGREE

UNITS_PER_DEGREE = 100_000


def decode(lines: Sequence[str]) -> tuple[Indices, Indices]:
    """Rows of latitude and longitude in 1e-5 degrees, and where each line's rows begin and the last ends."""
    groups = np.frombuffer("".join(lines).encode("ascii"), dtype=np.uint8) - np.uint8(63)
    ends = np.flatnonzero(groups < 32)
    lengths = np.diff(ends, prepend=-1)
    # A number is a run of 5-bit groups, the lowest first; all but its last have the bit 32.
    values = groups[ends].astype(np.int64)
    for back in range(1, int(lengths.max(initial=0))):
        longer = np.flatnonzero(lengths > back)
        values[longer] = values[longer] << 5 | groups[ends[longer] - back] & 31
    steps = ((values >> 1) ^ -(values & 1)).reshape(-1, 2)
    starts = np.searchsorted(ends, np.cumsum([0, *map(len, lines)])) // 2
    sums = np.concatenate([np.zeros((1, 2), dtype=np.int64), np.cumsum(steps, axis=0)])
    return sums[1:] - np.repeat(sums[starts[:-1]], np.diff(starts), axis=0), starts


def encode(lines: Sequence[Floats], tolerance_m: float) -> list[str]:
    """Polylines of precision 5 that stray at most this far from the lines, none of which is empty."""
    if not lines:
        return []
    return _encode(np.concatenate(lines), np.cumsum([0, *map(len, lines)]), tolerance_m)


def _encode(lat_lon: Floats, starts: Indices, tolerance_m: float) -> list[str]:
    flat_m = lat_lon * (METERS_PER_DEGREE * np.array([1, np.cos(np.radians(lat_lon[0, 0]))]))
    kept = compiled.corners(flat_m, starts.astype(np.int64), tolerance_m)
    units, starts = np.rint(lat_lon[kept] * UNITS_PER_DEGREE).astype(np.int64), np.searchsorted(kept, starts)
    steps = np.diff(units, axis=0, prepend=0)
    steps[starts[:-1]] = units[starts[:-1]]
    # A number is a run of 5-bit groups, the lowest first; all but its last have the bit 32.
    rest = ((steps << 1) ^ (steps >> 63)).astype(np.int32).reshape(-1, 1) >> np.arange(
        0, 30, 5, dtype=np.int32
    )
    used = rest > 0
    used[:, 0] = True
    text = ((rest & 31) + 32 * (rest > 31) + 63)[used].astype(np.uint8).tobytes().decode()
    ends = np.concatenate([[0], np.cumsum(used.sum(axis=1))])[2 * starts]
    return [text[start:end] for start, end in pairwise(ends.tolist())]


def simplified(lines: Sequence[str], tolerance_m: float) -> list[str]:
    """The same polylines with fewer points."""
    units, starts = decode(lines)
    return _encode(units / UNITS_PER_DEGREE, starts, tolerance_m) if lines else []
