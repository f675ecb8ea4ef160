from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class StopFlag:
    def __init__(self, parent: StopFlag | None = None) -> None: ...
    def set(self) -> None: ...
    def is_set(self) -> bool: ...

class Legs:
    @staticmethod
    def dense(time_s: NDArray[np.int32], distance_m: NDArray[np.int32]) -> Legs: ...
    @staticmethod
    def sparse(
        size: int, keys: NDArray[np.int64], time_s: NDArray[np.int32], distance_m: NDArray[np.int32]
    ) -> Legs: ...

class Timing:
    @property
    def latest_start(self) -> int: ...
    @property
    def duration(self) -> int: ...
    @property
    def earliest_finish(self) -> int: ...
    @property
    def distance(self) -> int: ...

class VehicleType:
    def __init__(
        self,
        *,
        seats: int,
        count: int,
        depot: int,
        cost_per_day: float,
        cost_per_km: float,
        from_s: int,
        to_s: int,
        max_s: int,
        features: int,
        range_m: int,
        charge_m_per_s: float,
        chargers: Sequence[int],
    ) -> None: ...

class Instance:
    def __init__(
        self, trips: NDArray[np.int32], legs: Legs, depot: int, capacity: int, stop_time: int
    ) -> None: ...
    def set_types(self, types: Sequence[VehicleType]) -> None: ...
    def set_meeting_points(self, places: NDArray[np.int32]) -> None: ...
    def by_time(self, meters_per_second: int) -> Instance: ...
    def time_mini_route(self, pickups: Sequence[int], dropoffs: Sequence[int]) -> Timing | None: ...
