import numpy as np
from numpy.typing import NDArray

from commutepool._core import Instance, StopFlag
from commutepool.model.arrays import Floats, Ints

MAX_ROUTE_TRIPS: int
MAX_ROUTE_CUTS: int
WHOLE: int

def find_rounding_cuts(
    trips: int, parties: list[list[int]], values: Floats, most: int, seed: int
) -> NDArray[np.uint8]: ...
def descend(
    costs: Floats,
    parties: Ints,
    ranges: Ints,
    weights: NDArray[np.uint8],
    least: Floats,
    floor: Floats,
    center: Floats,
    pull: Floats,
    flow: Floats,
    steps: int,
    sweeps: int,
    seed: int,
) -> tuple[Floats, Floats, Floats]: ...

class MiniRoutes:
    def __init__(
        self, relaxed: Instance, exact: Instance | None = None, by_distance: bool = False
    ) -> None: ...
    def __len__(self) -> int: ...
    def add(self, trip: int, max_steps: int, max_routes: int, stop: StopFlag, seconds: float) -> bool: ...
    def price_routes(
        self,
        prizes: Floats,
        cuts: Ints,
        penalties: Floats,
        threshold: float,
        exact: bool,
        max_labels: int,
        stop: StopFlag,
        seconds: float,
    ) -> tuple[float, float, list[list[int]]]: ...
    def price_arcs(
        self,
        prizes: Floats,
        node_place: Ints,
        node_time_s: Ints,
        ahead: Floats,
        launch: float,
        per_m: float,
        seats: int,
        weights: NDArray[np.uint8],
        penalties: Floats,
        per_trip: int,
    ) -> tuple[Floats, Floats, Ints, list[list[int]]]: ...

class Riders:
    def __init__(self, relaxed: Instance, most_roots: int) -> None: ...
    def __len__(self) -> int: ...
    def label_arcs(
        self,
        prizes: Floats,
        node_place: Ints,
        node_time_s: Ints,
        ahead: Floats,
        launch: float,
        per_m: float,
        seats: int,
        breadth: int,
        max_labels: int,
        stop: StopFlag,
        seconds: float,
    ) -> tuple[Floats, Floats, Ints, list[list[int]]]: ...
