"""Encoded polylines of precision 5, handled many at a time: a city's plan has millions of points."""

from collections.abc import Sequence

import numpy as np

from commutepool.study.itinerary import Longs

UNITS_PER_DEGREE = 100_000


def decode(lines: Sequence[str]) -> tuple[Longs, Longs]:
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
