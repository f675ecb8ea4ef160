"""A place near some homes where riders may board and alight."""

import math
from dataclasses import dataclass

from commutepool.model.record import Latitude, Longitude

WALK_SPEED_M_S = 1.25


@dataclass(frozen=True, slots=True)
class MeetingPoint:
    """A stop that riders walk to. It has no coordinates where only a matrix file names it."""

    name: str
    lat: Latitude | None = None
    lon: Longitude | None = None


def walking_s(walk_m: int) -> int:
    """How long a walk takes, rounded up."""
    return math.ceil(walk_m / WALK_SPEED_M_S)
