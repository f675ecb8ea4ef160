"""Where the town's villages, water and parks lie.

A point is a complex number: kilometers east of the center, and kilometers north as its imaginary part.
"""

import numpy as np
from numpy.typing import NDArray

from commutepool.model.arrays import Flags, Floats
from commutepool.model.backdrop import Kind
from commutepool.model.geometry import METERS_PER_DEGREE

Points = NDArray[np.complex128]
Patch = tuple[Kind, str, complex, float]
"""A roundish piece of land or water: its kind, its name, its middle and its radius."""

NAME = "Larkfield"
RIVER, HIGHWAY = "Lark River", "Route 9"
SETTLEMENTS: tuple[Patch, ...] = (
    ("city", NAME, 0.1 + 0.5j, 2.0),
    ("village", "Westbrook", -4.6 + 1.7j, 1.15),
    ("village", "Cedar Heights", 3.9 + 2.5j, 1.2),
    ("village", "Millbank", -3.4 - 2.3j, 1.1),
    ("village", "Fox Hollow", 4.9 - 1.6j, 1.0),
    ("village", "Southgate", 1.0 - 3.0j, 0.9),
    ("village", "Northfield", -1.4 + 3.4j, 0.7),
)
AREAS: tuple[Patch, ...] = (
    ("park", "Town Common", -0.9 + 1.3j, 0.3),
    ("park", "Heron Woods", 1.3 + 3.5j, 0.8),
    ("park", "Long Meadow", -5.9 - 1.3j, 0.7),
    ("park", "Old Orchard", 3.1 - 2.7j, 0.55),
    ("park", "East Forest", 7.0 + 1.0j, 0.95),
    ("park", "", -1.2 - 3.6j, 0.5),
    ("park", "", -7.0 + 3.6j, 0.8),
    ("water", "Mirror Lake", -3.1 + 3.2j, 0.45),
    ("water", "", 1.5 + 3.6j, 0.17),
    ("water", "Mill Pond", 6.4 - 3.3j, 0.4),
)
_CENTER = (42.28, -83.74)
_KM_PER_DEGREE = METERS_PER_DEGREE / 1000 * np.array([1, np.cos(np.radians(_CENTER[0]))])


def degrees(points: Points) -> Floats:
    """Rows of latitude and longitude."""
    return np.asarray(_CENTER + np.column_stack([points.imag, points.real]) / _KM_PER_DEGREE)


def river_north_km(east_km: Floats) -> Floats:
    """The river flows from the west-north-west."""
    return np.asarray(-0.5 - 0.1 * east_km + 0.4 * np.sin(east_km / 0.9) + 0.13 * np.sin(east_km / 0.37 + 1))


def highway_north_km(east_km: Floats) -> Floats:
    """The highway passes south of the center, on its way to the north-east."""
    return np.asarray(-1.75 + 0.3 * east_km + 0.035 * east_km**2 - 0.002 * east_km**3)


def outline(patch: Patch) -> Points:
    """A closed ring."""
    angle = np.linspace(0, 2 * np.pi, 61)
    return np.asarray(patch[2] + _radius_km(patch, angle) * np.exp(1j * angle))


def is_within(points: Points, patches: tuple[Patch, ...], margin_km: float = 0) -> Flags:
    """Whether each point is in any of the patches."""
    offsets = [(patch, points - patch[2]) for patch in patches]
    within = [np.abs(offset) < _radius_km(patch, np.angle(offset)) + margin_km for patch, offset in offsets]
    return np.asarray(np.any(within, axis=0))


def _radius_km(patch: Patch, angle: Floats) -> Floats:
    _, _, middle, radius_km = patch
    waves = 0.16 * np.cos(2 * angle + middle.imag / 3) + 0.11 * np.sin(3 * angle + 2 * middle.real)
    return np.asarray(radius_km * (1 + waves + 0.05 * np.sin(5 * angle + 3 * middle.imag)))
