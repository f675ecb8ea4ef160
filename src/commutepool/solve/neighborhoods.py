"""The paper's neighborhoods and local depots (section 7.1)."""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial import KDTree

from commutepool.model.arrays import Floats, Indices
from commutepool.model.legs import Legs, legs_among

MAX_ROUNDS = 20
NEAREST = 6
"""How many centers a home may choose from in one round, besides the one that it has."""
MAX_HOMES = 10_000
"""A larger community is first halved along its longer side, which keeps the time linear."""


def cluster(homes_m: Floats, size: int, seed: int) -> list[Indices]:
    """Split points into ceil(n / size) neighborhoods of at most `size`, by capacity-limited k-means."""
    count = math.ceil(len(homes_m) / size)
    if count == 1:
        return [np.arange(len(homes_m))]
    if len(homes_m) > MAX_HOMES:
        order = np.argsort(homes_m[:, np.ptp(homes_m, axis=0).argmax()], kind="stable")
        halves = np.split(order, [count // 2 * size])
        return [np.sort(half[part]) for half in halves for part in cluster(homes_m[half], size, seed)]

    homes_km = (homes_m - homes_m.mean(axis=0)) / 1000
    centers = _spread_centers(homes_km, count, np.random.default_rng(seed))
    labels, prices, cost = _nearest_with_room(homes_km, centers, size), np.zeros(count), math.inf
    for _ in range(MAX_ROUNDS):
        before = cost
        labels, prices, cost = _assign(homes_km, centers, size, labels, prices)
        centers = np.array([homes_km[labels == center].mean(axis=0) for center in range(count)])
        if cost >= 0.99 * before:
            break
    return [np.flatnonzero(labels == center) for center in range(count)]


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


def _nearest_with_room(points: Floats, centers: Floats, size: int) -> Indices:
    room, labels = np.full(len(centers), size), np.empty(len(points), dtype=np.int64)
    for at, point in enumerate(points):
        labels[at] = np.where(room > 0, ((centers - point) ** 2).sum(axis=1), np.inf).argmin()
        room[labels[at]] -= 1
    return labels


def _assign(
    points: Floats, centers: Floats, size: int, labels: Indices, prices: Floats
) -> tuple[Indices, Floats, float]:
    """The transportation problem for the least squared distance, with the price of a place at each center.

    A price is a height above the map, so that a tree finds the centers that are cheapest with it.
    """
    count, nearest = len(points), min(NEAREST, len(centers))
    lifted = KDTree(np.column_stack([centers, np.sqrt(prices - prices.min())]))
    _, near = lifted.query(np.column_stack([points, np.zeros(count)]), nearest)
    choices = np.unique(np.arange(count)[:, None] * len(centers) + np.column_stack([near, labels]))
    point, center = np.divmod(choices, len(centers))
    ones, column = np.ones(len(choices)), np.arange(len(choices))
    solve: Any = linprog  # Its stubs do not know that it takes sparse arrays.
    result = solve(
        ((points[point] - centers[center]) ** 2).sum(axis=1),
        A_ub=sparse.csr_array((ones, (center, column)), shape=(len(centers), len(choices))),
        b_ub=np.full(len(centers), size),
        A_eq=sparse.csr_array((ones, (point, column))),
        b_eq=np.ones(count),
        method="highs-ds",
    )
    # There is always a solution, as `labels` is one, and every vertex is whole.
    return center[result.x > 0.5], -result.ineqlin.marginals, result.fun
