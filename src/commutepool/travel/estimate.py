"""Travel guessed from coordinates, for when there is no map."""

from collections.abc import Generator, Iterable, Sequence

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.community import Place
from commutepool.model.geometry import in_space_m
from commutepool.travel.source import Answer, Pairs, TravelSource, coordinates, whole

ROAD_FACTOR = 1.3
TOWN_SPEED_M_S = 30 / 3.6
OPEN_SPEED_M_S = 80 / 3.6
TOWN_M = 4000


class Estimate(TravelSource):
    """Roads are 30% longer than a straight line. A drive starts at 30 km/h and nears 80 km/h."""

    estimated = True
    goes_by_coordinates = True
    answers_any_pairs = True
    is_metric = True
    times_per_s = 20_000_000

    @property
    def description(self) -> str:
        return "an estimate from straight-line distances"

    def table(self, sources: Sequence[Place], targets: Sequence[Place]) -> Answer:
        here, there = (in_space_m(coordinates(places)).T for places in (sources, targets))
        return _drive(here[:, :, None] - there[:, None, :])

    def answer(
        self, places: Sequence[Place], blocks: Iterable[Pairs], workers: int
    ) -> Generator[Answer, None, None]:
        points = in_space_m(coordinates(places)).T.copy()
        for sources, targets in blocks:
            yield _drive(points.take(sources, axis=1) - points.take(targets, axis=1))


def _drive(offset_m: Floats) -> Answer:
    x, y, z = offset_m
    distance_m = ROAD_FACTOR * np.sqrt(x * x + y * y + z * z)
    # The time is concave in the distance, so it keeps the triangle inequality up to rounding.
    in_town_m = -TOWN_M * np.expm1(-distance_m / TOWN_M)
    time_s = in_town_m / TOWN_SPEED_M_S + (distance_m - in_town_m) / OPEN_SPEED_M_S
    return whole(time_s), whole(distance_m)
