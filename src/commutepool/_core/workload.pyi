import numpy as np
from numpy.typing import NDArray

from commutepool._core import StopFlag

TOP: int
FARTHEST_S: int

class Peak:
    @property
    def zones(self) -> int: ...

class Lowered:
    @property
    def prices(self) -> NDArray[np.int32]: ...
    @property
    def riders(self) -> NDArray[np.int32]: ...
    @property
    def timings(self) -> NDArray[np.int32]: ...
    @property
    def work(self) -> int: ...

class Levels:
    def __init__(self, peak: Peak, rows: NDArray[np.int16], start_s: int) -> None: ...
    def best_rounds(self, timings: NDArray[np.int32]) -> NDArray[np.int32]: ...
    def narrowed(
        self, prices: NDArray[np.int32], width: int, discount: int, stop: StopFlag, seconds: float
    ) -> Peak | None: ...
    def lower_prices(
        self, prices: NDArray[np.int32], most_work: int, stop: StopFlag, seconds: float
    ) -> Lowered | None: ...

def shorten_by_chains(
    first_s: NDArray[np.int16],
    time_s: NDArray[np.int16],
    via_s: NDArray[np.int16],
    backward: bool,
    stop: StopFlag,
    seconds: float,
) -> NDArray[np.int16] | None: ...
def link_peak(
    riders: NDArray[np.int32],
    home_to_site_s: NDArray[np.int16],
    zone_to_home_s: NDArray[np.int16],
    site_to_site_s: NDArray[np.int16],
    time_s: NDArray[np.int16],
    backward: bool,
    capacity: int,
    stop_time_s: int,
    stop: StopFlag,
    seconds: float,
) -> Peak | None: ...
