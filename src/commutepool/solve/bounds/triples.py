"""Subset-row cuts on three trips: at most one chosen column can serve two or more of them."""

from itertools import chain

import numpy as np

from commutepool.model.arrays import Flags, Floats, Ints
from commutepool.model.problem import Route

LEAST_VIOLATION = 0.05


def served(columns: list[Route], trips: int) -> Flags:
    """A row for each list of stops, with a flag for each trip that it serves."""
    serves = np.zeros((len(columns), trips), dtype=np.bool_)
    if columns:
        rows = np.repeat(np.arange(len(columns)), [len(stops) for stops in columns])
        serves[rows, np.fromiter(chain.from_iterable(columns), np.int32) // 2] = True
    return serves


def in_cuts(serves: Flags, cuts: Ints) -> Flags:
    """Which columns count in which cuts. `serves` has a row for each column, and a flag for each trip."""
    first, second, third = (serves[:, trips] for trips in cuts.T)
    return first & (second | third) | second & third


def violated_cuts(serves: Flags, values: Floats, most: int, per_trip: int) -> Ints:
    """Up to `most` of the cuts that `values` breaks the most, with no trip in more than `per_trip`."""
    split = (values > 1e-6) & (values < 1 - 1e-6)
    serves, values = serves[split], values[split]
    together = (serves.T * values) @ serves
    found = []
    # In a broken cut, some trip shares columns with each of the other two.
    for middle, shared in enumerate(together):
        others = np.flatnonzero(shared > 1e-6)
        others = others[others != middle]
        rows = serves[:, middle]
        beside = serves[rows][:, others]
        all_three = (beside.T * values[rows]) @ beside
        total = shared[others, None] + shared[others] + together[np.ix_(others, others)] - 2 * all_three
        for a, b in np.argwhere(np.triu(total, 1) > 1 + LEAST_VIOLATION).tolist():
            found.append((-round(total[a, b], 6), *sorted((middle, int(others[a]), int(others[b])))))
    cuts: list[list[int]] = []
    uses = [0] * serves.shape[1]
    for _, *trips in sorted(set(found)):
        if len(cuts) < most and all(uses[trip] < per_trip for trip in trips):
            cuts.append(trips)
            for trip in trips:
                uses[trip] += 1
    return np.array(cuts, dtype=np.int32).reshape(-1, 3)
