from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from commutepool._core import StopFlag
from commutepool._core.search import Partners

WHOLE_OVERRUN: int
NOT_HELD: int
HOLDS: float

class Steadied:
    @property
    def routes(self) -> list[list[int]]: ...
    @property
    def cautions(self) -> list[float]: ...
    @property
    def pickups_s(self) -> list[int]: ...

def steady(
    partners: Partners,
    routes: Sequence[Sequence[int]],
    cautions: Sequence[float],
    *,
    times_s: NDArray[np.int32],
    prices_m: NDArray[np.float64],
    aims: NDArray[np.float64],
    overruns: NDArray[np.int16],
    recovery: float,
    steepness: float,
    move_price_m: float,
    spare_vehicles: int,
    by_cost: bool,
    changes_routes: bool,
    iterations: int,
    first_temperature: float,
    last_temperature: float,
    seed: int,
    stop: StopFlag,
    seconds: float,
) -> Steadied: ...
