from collections.abc import Sequence

from commutepool._core import Instance, Legs, StopFlag

class PricedPath:
    @property
    def stops(self) -> list[int]: ...
    @property
    def distance_m(self) -> int: ...
    @property
    def reduced_cost(self) -> float: ...

class Priced:
    @property
    def paths(self) -> list[PricedPath]: ...
    @property
    def floor(self) -> float: ...

def price(
    instance: Instance,
    least: Legs,
    prizes: Sequence[float],
    per_meter: float,
    drivers: Sequence[int],
    below: Sequence[float],
    most: int,
    steps: int,
    stop: StopFlag,
    seconds: float,
) -> list[Priced]: ...
def anneal(
    instance: Instance,
    other_trip: Sequence[int],
    start: Sequence[Sequence[int]],
    fewest_cars: bool,
    iterations: int,
    seed: int,
    stop: StopFlag,
    seconds: float,
) -> list[list[int]]: ...
def remove_cars(
    instance: Instance,
    other_trip: Sequence[int],
    start: Sequence[Sequence[int]],
    enough: int,
    iterations: int,
    seed: int,
    stop: StopFlag,
    seconds: float,
) -> list[list[int]]: ...
