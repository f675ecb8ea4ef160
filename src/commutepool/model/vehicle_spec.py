"""A vehicle type as solvers see it: numbered places, seconds and meters."""

from dataclasses import dataclass, replace

ALL_FEATURES = 2**31 - 1


@dataclass(frozen=True)
class VehicleSpec:
    """None sets no limit.

    Attributes:
        depot: None for the problem's own.
        from_s: It leaves its depot no earlier than this, is back by `to_s`, and is out for at most `max_s`.
        features: A bit for each need that it meets, as in `Trips.needs`.
        range_m: How far it may drive on a full battery, without the reserve.
        chargers: The places where it may charge. None for its depot.
    """

    seats: int
    count: int | None = None
    depot: int | None = None
    cost_per_day: float = 0
    cost_per_km: float = 0
    from_s: int | None = None
    to_s: int | None = None
    max_s: int | None = None
    features: int = ALL_FEATURES
    range_m: int | None = None
    charge_m_per_s: float = 0
    chargers: tuple[int, ...] | None = None

    @property
    def places(self) -> list[int]:
        """The places that it names."""
        return [*([] if self.depot is None else [self.depot]), *(self.chargers or ())]

    def renumbered(self, number: dict[int, int]) -> "VehicleSpec":
        """The same type, with each place under its new number."""
        return replace(
            self,
            depot=None if self.depot is None else number[self.depot],
            chargers=self.chargers and tuple(number[place] for place in self.chargers),
        )

    def cost(self, distance_m: int) -> float:
        """What a day of that length costs."""
        return self.cost_per_day + self.cost_per_km * distance_m / 1000
