"""The paper's neighborhoods and local depots (section 7.1)."""

import math

import numpy as np
from scipy.spatial.distance import cdist

from commutepool.model.arrays import Floats, Indices
from commutepool.model.legs import Legs, legs_among
from commutepool.prepare.assign_with_limit import assign_with_limit

MAX_ROUNDS = 50
LEAST_GAIN = 0.002
MAX_CENTERS = 128
MAX_HOMES = 12_800
"""A larger community is first halved along its longer side, which keeps the time linear."""


def cluster(homes_m: Floats, size: int, seed: int) -> list[Indices]:
    """Split points into ceil(n / size) neighborhoods of at most `size`, by capacity-limited k-means."""
    count = math.ceil(len(homes_m) / size)
    if count == 1:
        return [np.arange(len(homes_m))]
    if count > MAX_CENTERS or len(homes_m) > MAX_HOMES:
        order = np.argsort(homes_m[:, np.ptp(homes_m, axis=0).argmax()], kind="stable")
        halves = np.split(order, [count // 2 * size])
        return [np.sort(half[part]) for half in halves for part in cluster(homes_m[half], size, seed)]

    homes_m = homes_m - homes_m.mean(axis=0)
    centers = _spread_centers(homes_m, count, np.random.default_rng(seed))
    prices, before = np.zeros(count), math.inf
    for _ in range(MAX_ROUNDS):
        squared = cdist(homes_m, centers, "sqeuclidean")
        labels, prices = assign_with_limit(squared, size, prices)
        # No neighborhood is empty, as one fewer would not hold everyone.
        parts = [np.flatnonzero(labels == center) for center in range(count)]
        centers = np.array([homes_m[part].mean(axis=0) for part in parts])
        cost = squared[np.arange(len(labels)), labels].sum()
        if cost >= (1 - LEAST_GAIN) * before:
            break
        before = cost
    return list(parts)


def local_depot(legs: Legs, homes: Indices) -> int:
    """The home with the least summed distance to and from the others."""
    distance_m = legs_among(legs, homes).distance_m.astype(np.int64)
    np.fill_diagonal(distance_m, 0)
    return int(homes[(distance_m.sum(axis=0) + distance_m.sum(axis=1)).argmin()])


def _spread_centers(points: Floats, count: int, rng: np.random.Generator) -> Floats:
    """k-means++: each next center is a point drawn by its squared distance from those before."""
    chosen, squared = [], np.full(len(points), np.inf)
    for _ in range(count):
        total = squared.sum()
        chosen.append(rng.choice(len(points), p=squared / total if 0 < total < np.inf else None))
        squared = np.minimum(squared, ((points - points[chosen[-1]]) ** 2).sum(axis=1))
    return points[chosen]
