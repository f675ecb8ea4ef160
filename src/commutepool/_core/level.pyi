from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from commutepool._core import Instance, StopFlag
from commutepool._core.search import Partners

STEP_S: int
WHOLE_PEAK: float

class Leveling:
    def __init__(
        self,
        *,
        iterations: int,
        first_temperature: float,
        last_temperature: float,
        meter_price: float,
        meters_per_second: float,
        off_peak_effort: float,
        fine: float,
        seed: int,
    ) -> None: ...

def hold_first_options(
    instance: Instance, trips: NDArray[np.int32], earliest_s: NDArray[np.int32], latest_s: NDArray[np.int32]
) -> None: ...
def timings(instance: Instance, mini_routes: Sequence[Sequence[int]]) -> NDArray[np.int32]: ...
def level(
    partners: Partners,
    mini_routes: Sequence[Sequence[int]],
    spans: NDArray[np.int32],
    approach: NDArray[np.int32],
    onward: NDArray[np.int32],
    first_s: int,
    load: NDArray[np.float64],
    pressure: NDArray[np.float64],
    pieces: float,
    leveling: Leveling,
    stop: StopFlag,
    seconds: float,
) -> tuple[list[list[int]], NDArray[np.int32], NDArray[np.float64], int]: ...
