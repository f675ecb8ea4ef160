import numpy as np
from numpy.typing import NDArray

from commutepool._core import StopFlag

class Peak: ...

class Lowered:
    @property
    def prices(self) -> NDArray[np.float64]: ...
    @property
    def riders(self) -> NDArray[np.int32]: ...
    @property
    def covered_s(self) -> NDArray[np.int32]: ...
    @property
    def work(self) -> int: ...

def link_peak(
    riders: NDArray[np.int32],
    home_to_site_s: NDArray[np.int32],
    site_to_site_s: NDArray[np.int32],
    keys: NDArray[np.int64],
    time_s: NDArray[np.int32],
    bearings: NDArray[np.int16],
    slack_s: int,
    capacity: int,
    stop_time_s: int,
    stop: StopFlag,
    seconds: float,
) -> Peak | None: ...
def lower_prices(
    peak: Peak,
    prices: NDArray[np.float64],
    start_s: int,
    end_s: int,
    most_work: int,
    stop: StopFlag,
    seconds: float,
) -> Lowered | None: ...
def largest_excess(
    table: NDArray[np.int32], firsts: NDArray[np.integer], seconds: NDArray[np.integer]
) -> NDArray[np.int32]: ...
