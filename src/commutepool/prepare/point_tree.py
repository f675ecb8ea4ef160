"""Finds near points, in up to six dimensions."""

import math

import numpy as np

from commutepool._core import nearest
from commutepool.model.arrays import Floats, Ints


class PointTree:
    """Threads may share it.

    Attributes:
        order: The points' numbers, with near ones mostly together.
    """

    def __init__(self, points: Floats) -> None:
        self._tree = nearest.PointTree(points.astype(np.float32))
        self.order = self._tree.order()

    def cells(self, most: int) -> list[Ints]:
        """The points in groups of at most that many, each of them close together."""
        count = 2 ** max(0, math.ceil(math.log2(len(self.order) / most)))
        return np.split(self.order, np.arange(1, count) * len(self.order) // count)

    def nearest(self, queries: Floats, count: int) -> Ints:
        """For each query a row of points, the nearest first. It is quickest for queries in such an order."""
        count = min(count, len(self.order))
        return self._tree.nearest(queries.astype(np.float32), count).reshape(-1, count)
