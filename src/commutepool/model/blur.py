"""Hides a home among its neighbors."""

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.geometry import METERS_PER_DEGREE

BLUR_M = 500
"""An anonymous report moves each home to the middle of its square in a grid of this size."""


def blur(lat_lon: Floats) -> Floats:
    """Snap to a grid. Unlike random noise, that cannot be averaged away over several reports."""
    height = BLUR_M / METERS_PER_DEGREE
    lat = (np.floor(lat_lon[:, 0] / height) + 0.5) * height
    width = height / np.cos(np.radians(lat))
    return np.column_stack([lat, (np.floor(lat_lon[:, 1] / width) + 0.5) * width])
