from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from commutepool._core import StopFlag

class Priced:
    @property
    def routes(self) -> list[list[int]]: ...
    @property
    def least(self) -> float: ...
    @property
    def finished(self) -> bool: ...
    @property
    def exact(self) -> bool: ...
    @property
    def labels(self) -> int: ...

class Searched:
    @property
    def best(self) -> list[list[int]] | None: ...
    @property
    def pool(self) -> list[list[int]]: ...

class Network:
    def __init__(
        self,
        earliest: NDArray[np.float64],
        latest: NDArray[np.float64],
        step: NDArray[np.float64],
        least_step: NDArray[np.float64],
        distance: NDArray[np.float64],
        longest_ride: NDArray[np.float64],
        seats: NDArray[np.int32],
        group: NDArray[np.int32],
        capacity: int,
    ) -> None: ...
    def schedule(self, route: Sequence[int]) -> list[float] | None: ...
    def price(
        self,
        duals: NDArray[np.float64],
        distance_weight: float,
        threshold: float,
        edges: NDArray[np.bool_],
        once: NDArray[np.bool_],
        metric: bool,
        width: int,
        max_labels: int,
        stop: StopFlag,
        seconds: float,
        undominated: bool = False,
    ) -> Priced: ...
    def search(
        self,
        routes: Sequence[Sequence[int]],
        heat: float,
        iterations: int | None,
        seed: int,
        stop: StopFlag,
        seconds: float,
    ) -> Searched: ...
