"""Chooses the few stops to offer a person who could walk to many.

The nearest ones would all lie in the person's own side streets. A stop is worth offering if it shortens the
drive from somewhere to the person's site, or back, by more than the door and the stops chosen before it do,
or if neighbors can share it.
"""

import numpy as np

from commutepool.model.arrays import Flags, Floats, Indices
from commutepool.model.legs import SparseLegs
from commutepool.prepare.meeting.walks import Walks

SHARING_S = 6
"""What it is worth that twice as many people could walk to a stop, and again that it is on offer to some."""
PAIRS_AT_ONCE = 50_000


def choose(
    walks: Walks, kept: Flags, sites: Indices, anchors: Indices, legs: SparseLegs, count: int
) -> Flags:
    """Mark up to `count` walks of each home, among them those that are `kept`.

    Homes, stops, `anchors` and each walk's site are positions in `legs`, which has those of the anchors and
    the sites. Anchors are a sample of the homes, and stand for where a vehicle may come from.
    """
    starts = np.flatnonzero(np.diff(walks.home, prepend=-1))
    sizes = np.diff(starts, append=len(walks.home))
    person = np.repeat(np.arange(len(starts)), sizes)
    chosen = kept | (sizes <= count)[person]
    via_s = _via_s(walks.stop, sites, anchors, legs)
    best_s = _via_s(walks.home[starts], sites[starts], anchors, legs)
    np.minimum.at(best_s, person[chosen], via_s[chosen])
    popular_s = SHARING_S * np.log2(np.bincount(walks.stop)[walks.stop])
    for _ in range(count):
        worth_s = popular_s + SHARING_S * np.isin(walks.stop, walks.stop[chosen])
        for first in range(0, len(person), PAIRS_AT_ONCE):
            some = slice(first, first + PAIRS_AT_ONCE)
            worth_s[some] += np.maximum(best_s[person[some]] - via_s[some], 0).mean(axis=1)
        worth_s[chosen | (np.bincount(person, chosen) >= count)[person]] = 0
        best = np.lexsort((walks.walk_m, -worth_s, person))[starts]
        best = best[worth_s[best] > 0]
        chosen[best] = True
        best_s[person[best]] = np.minimum(best_s[person[best]], via_s[best])
    return chosen


def _via_s(places: Indices, sites: Indices, anchors: Indices, legs: SparseLegs) -> Floats:
    """For each place, the time by way of it from each anchor to its site, and back."""
    unique, inverse = np.unique(places, return_inverse=True)
    coming, going = legs.between(anchors, unique[:, None])[0], legs.between(unique[:, None], anchors)[0]
    inbound = coming[inverse] + legs.between(places, sites)[0][:, None]
    outbound = going[inverse] + legs.between(sites, places)[0][:, None]
    return np.hstack([inbound, outbound], dtype=np.float32)
