"""Travel times and distances between numbered places, for every pair or for some."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from commutepool.model.arrays import Flags, Indices, Ints

NO_LEG = 10_000_000
"""The time and the distance of a pair that has no known route. Every true leg is below it."""
STAND_IN_M_PER_S = 10
"""Where only times are known, a leg's distance is its time at this speed, so that solvers minimize time."""


@dataclass(frozen=True, eq=False)
class DenseLegs:
    """A square matrix of whole seconds and one of whole meters. Neither need be symmetric or metric."""

    time_s: Ints
    distance_m: Ints

    @property
    def size(self) -> int:
        """The number of places."""
        return len(self.time_s)

    def between(self, sources: ArrayLike, targets: ArrayLike) -> tuple[Ints, Ints]:
        """The time and the distance from each source to its target. The two broadcast."""
        pairs = np.asarray(sources, dtype=np.int64), np.asarray(targets, dtype=np.int64)
        return self.time_s[pairs], self.distance_m[pairs]


@dataclass(frozen=True, eq=False)
class SparseLegs:
    """The legs of some pairs, under the sorted keys `source * size + target`."""

    size: int
    keys: NDArray[np.int64]
    time_s: Ints
    distance_m: Ints

    def between(self, sources: ArrayLike, targets: ArrayLike) -> tuple[Ints, Ints]:
        """The time and the distance from each source to its target, NO_LEG where unknown."""
        return self.find(sources, targets)[:2]

    def find(self, sources: ArrayLike, targets: ArrayLike) -> tuple[Ints, Ints, Flags]:
        """As `between`, and whether each pair is in the table, which it may be as having no route."""
        wanted = np.asarray(sources, dtype=np.int64) * self.size + np.asarray(targets, dtype=np.int64)
        missing = np.full(wanted.shape, NO_LEG, dtype=np.int32)
        if len(self.keys) == 0:
            return missing, missing.copy(), np.zeros(wanted.shape, dtype=np.bool_)
        at = np.minimum(np.searchsorted(self.keys, wanted), len(self.keys) - 1)
        known = self.keys[at] == wanted
        return np.where(known, self.time_s[at], missing), np.where(known, self.distance_m[at], missing), known


Legs = DenseLegs | SparseLegs


def legs_among(legs: Legs, places: Indices) -> DenseLegs:
    """The matrices of `places` alone, numbered in the order given."""
    return DenseLegs(*legs.between(places[:, None], places[None, :]))


def known_legs_among(legs: Legs, places: Indices) -> Legs:
    """As `legs_among`, but sparse legs stay sparse. `places` must ascend."""
    if isinstance(legs, DenseLegs):
        return legs_among(legs, places)
    number = np.full(legs.size, -1)
    number[places] = np.arange(len(places))
    firsts = places.astype(np.int64) * legs.size
    starts, ends = np.searchsorted(legs.keys, [firsts, firsts + legs.size])
    counts = ends - starts
    at = np.arange(counts.sum()) + np.repeat(ends - counts.cumsum(), counts)
    targets = number[legs.keys[at] - np.repeat(firsts, counts)]
    keys = (np.repeat(np.arange(len(places)) * len(places), counts) + targets)[targets >= 0]
    at = at[targets >= 0]
    return SparseLegs(len(places), keys, legs.time_s[at], legs.distance_m[at])
