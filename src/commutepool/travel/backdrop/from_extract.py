"""The backdrop of an OpenStreetMap extract around some places."""

from pathlib import Path

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.backdrop import Backdrop
from commutepool.model.blur import blur
from commutepool.model.geometry import METERS_PER_DEGREE
from commutepool.travel.backdrop.drawing import features_of
from commutepool.travel.backdrop.map_shapes import map_shapes

CREDIT = "© OpenStreetMap contributors"
_MARGIN_M = 3000


def backdrop_of(extract: Path, lat_lon: Floats) -> Backdrop | None:
    """None if pyosmium is missing or cannot read the file: a plan is worth having without its streets.

    It depends only on the blurred places, so that an anonymous report can show it.
    """
    around = blur(lat_lon)
    low, high = around.min(axis=0), around.max(axis=0)
    degree_m = METERS_PER_DEGREE * np.array([1, np.cos(np.radians(low[0]))])
    # A square of twice their extent fills a map of any usual shape, and holds a route that goes round.
    reach = (((high - low) * degree_m).max() + _MARGIN_M) / degree_m
    try:
        shapes = list(map_shapes(extract, (low + high) / 2 + np.array([-reach, reach])))
    except (ImportError, RuntimeError):
        return None
    return Backdrop(features_of(shapes, around), CREDIT)
