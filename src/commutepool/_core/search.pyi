from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from commutepool._core import Instance, StopFlag

class Partners:
    def __init__(self, instance: Instance, most: int) -> None: ...
    @staticmethod
    def from_rows(instance: Instance, rows: NDArray[np.int32]) -> Partners: ...
    def rows(self, trips: NDArray[np.int32], width: int) -> NDArray[np.int32]: ...

class Schedule:
    def __init__(
        self,
        *,
        iterations: int,
        first_temperature: float,
        last_temperature: float,
        lateness_price: float,
        least_lateness_price: float,
        most_lateness_price: float,
        waiting_price: float,
        waiting_price_rise: float,
        least_waiting_price: float,
        focus: float,
        stop_when_valid: bool,
        seed: int,
    ) -> None: ...

class Outcome:
    @property
    def best(self) -> list[list[int]] | None: ...
    @property
    def last(self) -> list[list[int]]: ...
    @property
    def waiting(self) -> list[int]: ...
    @property
    def lateness(self) -> int: ...
    @property
    def iterations(self) -> int: ...

class Charge:
    @property
    def gap(self) -> int: ...
    @property
    def place(self) -> int: ...
    @property
    def seconds(self) -> int: ...

class Duty:
    @property
    def type(self) -> int: ...
    @property
    def distance_m(self) -> int: ...
    @property
    def charges(self) -> list[Charge]: ...
    @property
    def is_valid(self) -> bool: ...

def anneal(
    partners: Partners,
    routes: Sequence[Sequence[int]],
    trips: Sequence[int],
    vehicles: int,
    most_mini_routes: int,
    seeds: Sequence[int],
    twins: Sequence[int],
    by_cost: bool,
    schedule: Schedule,
    stop: StopFlag,
    seconds: float,
) -> Outcome: ...
def complete(
    partners: Partners, routes: Sequence[Sequence[int]], trips: Sequence[int], seed: int
) -> list[list[int]]: ...
def dispatch(
    instance: Instance, routes: Sequence[Sequence[int]], by_cost: bool, with_charges: bool
) -> list[Duty]: ...
def servable_alone(instance: Instance) -> list[bool]: ...
def shorten_walks(partners: Partners, routes: Sequence[Sequence[int]], by_cost: bool) -> list[list[int]]: ...
def cross(
    instance: Instance, one: Sequence[Sequence[int]], other: Sequence[Sequence[int]], fewest_vehicles: bool
) -> list[list[int]]: ...
def join(
    instance: Instance, heads: Sequence[Sequence[int]], tails: Sequence[Sequence[int]]
) -> list[list[int]]: ...
