"""A place near some homes where riders may board and alight."""

import math
from dataclasses import dataclass, field

from commutepool.model.record import NOT_SAVED, Latitude, Longitude

WALK_SPEED_M_S = 1.25


@dataclass(frozen=True, slots=True)
class MeetingPoint:
    """A stop that riders walk to. It has no coordinates where only a matrix file names it.

    Attributes:
        code: Its id in a GTFS feed, by which a matrix may know it.
    """

    name: str
    lat: Latitude | None = None
    lon: Longitude | None = None
    code: str | None = field(default=None, metadata=NOT_SAVED)


def walking_s(walk_m: int) -> int:
    """How long a walk takes, rounded up."""
    return math.ceil(walk_m / WALK_SPEED_M_S)
