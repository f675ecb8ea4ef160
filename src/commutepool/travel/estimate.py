"""Travel guessed from coordinates, for when there is no map."""

from collections.abc import Sequence

import numpy as np

from commutepool.model.arrays import Ints
from commutepool.model.community import Place
from commutepool.model.geometry import in_space_m
from commutepool.travel.source import TravelSource, coordinates, whole

ROAD_FACTOR = 1.3
TOWN_SPEED_M_S = 30 / 3.6
OPEN_SPEED_M_S = 80 / 3.6
TOWN_M = 4000


class Estimate(TravelSource):
    """Roads are 30% longer than a straight line. A drive starts at 30 km/h and nears 80 km/h."""

    estimated = True

    @property
    def description(self) -> str:
        return "an estimate from straight-line distances"

    def table(self, sources: Sequence[Place], targets: Sequence[Place]) -> tuple[Ints, Ints]:
        here, there = in_space_m(coordinates(sources)), in_space_m(coordinates(targets))
        distance_m = ROAD_FACTOR * np.sqrt(
            sum((here[:, None, axis] - there[:, axis]) ** 2 for axis in range(3))
        )
        # The time is concave in the distance, so it keeps the triangle inequality up to rounding.
        in_town_m = -TOWN_M * np.expm1(-distance_m / TOWN_M)
        return whole(in_town_m / TOWN_SPEED_M_S + (distance_m - in_town_m) / OPEN_SPEED_M_S), whole(
            distance_m
        )
