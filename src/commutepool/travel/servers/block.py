"""What one request to any routing server gives, or why it gave nothing."""

from typing import Any, NamedTuple

import numpy as np

from commutepool.intake.points import distance_km
from commutepool.model.arrays import Floats


class Block(NamedTuple):
    """Legs, NaN where there is no route, and how far each point is from its road, 0 if not told."""

    time_s: Floats
    distance_m: Floats
    source_snap_m: Floats
    target_snap_m: Floats


class TooBigError(Exception):
    """The server takes fewer points at a time: `allowed` a side, if it says so."""

    def __init__(self, allowed: int | None = None) -> None:
        super().__init__(allowed)
        self.allowed = allowed


class NoRoadError(Exception):
    """The server gave up on the whole request for the sake of a point or a pair in it."""


def as_matrix(cells: Any, sources: Floats, targets: Floats) -> Floats:
    """Raises ValueError unless there is a sane number or a null for each pair."""
    matrix = np.array(cells, dtype=np.float64)
    # OSRM gives -1 m between close points.
    if matrix.shape != (len(sources), len(targets)) or np.any(matrix < -10):
        raise ValueError("not a table of these points")
    return matrix


def snaps_m(asked: Floats, on_road: list[tuple[float, float] | None]) -> Floats:
    """The distance from each point to where the server put it, which is None if it found no road."""
    pairs = zip(asked.tolist(), on_road, strict=True)
    return np.array([np.inf if road is None else 1000 * distance_km(point, road) for point, road in pairs])
