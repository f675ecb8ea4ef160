from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from commutepool._core import Instance, Legs, StopFlag

class Priced:
    @property
    def routes(self) -> list[list[int]]: ...
    @property
    def least(self) -> float: ...
    @property
    def exact(self) -> bool: ...

def price(
    instance: Instance,
    least: Legs,
    costs: NDArray[np.float64],
    sources: Sequence[int],
    below: float,
    width: int,
    stop: StopFlag,
    seconds: float,
    source_seconds: float = ...,
) -> list[Priced]: ...
