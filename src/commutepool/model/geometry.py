"""Straight-line geometry on the globe."""

import numpy as np

from commutepool.model.arrays import Floats

EARTH_RADIUS_M = 6_371_000
METERS_PER_DEGREE = float(np.radians(EARTH_RADIUS_M))


def in_space_m(lat_lon: Floats) -> Floats:
    """Each row of latitude and longitude as x, y and z. Within a region, their distances are true ones."""
    lat, lon = np.radians(lat_lon).T
    unit: Floats = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return EARTH_RADIUS_M * unit
