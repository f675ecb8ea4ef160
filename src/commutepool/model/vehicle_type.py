"""A kind of vehicle that a fleet may use."""

import math
from dataclasses import dataclass, field

from commutepool.model.record import NOT_SAVED, Amount, Count, Positive, Seconds
from commutepool.system.errors import Fault, InputError

RESERVE = 0.1
"""The share of its battery below which a vehicle never falls."""


@dataclass(frozen=True)
class VehicleType:
    """A row of the vehicle table. A field that is null or absent sets no limit.

    It leaves its depot (a site's name or LAT,LON; the run's if absent) no earlier than `from_s`, is back by
    `to_s`, and is out for at most `max_hours`. `count` is for the whole fleet. `source` is the table's name.
    """

    name: str
    seats: Positive
    count: Count | None = None
    depot: str | None = None
    cost_per_day: Amount | None = None
    cost_per_km: Amount | None = None
    from_s: Seconds | None = None
    to_s: Seconds | None = None
    max_hours: Amount | None = None
    features: tuple[str, ...] = ()
    battery_kwh: Amount | None = None
    kwh_per_km: Amount | None = None
    charge_kw: Amount | None = None
    source: str = field(default="the vehicle table", compare=False, repr=False)
    row: int | None = field(default=None, compare=False, repr=False)
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False, metadata=NOT_SAVED)  # the reader's

    @property
    def has_cost(self) -> bool:
        """Whether the row gives either cost."""
        return self.cost_per_day is not None or self.cost_per_km is not None

    @property
    def max_s(self) -> int | None:
        """`max_hours` in whole seconds, rounded down."""
        return None if self.max_hours is None else math.floor(round(self.max_hours * 3600, 6))

    @property
    def range_m(self) -> float:
        """How far it drives from a full battery down to the reserve."""
        if not self.battery_kwh or not self.kwh_per_km:
            return math.inf
        return 1000 * (1 - RESERVE) * self.battery_kwh / self.kwh_per_km

    def cost(self, distance_m: int) -> float:
        """What one vehicle costs on a day when it drives this far."""
        return (self.cost_per_day or 0) + (self.cost_per_km or 0) * distance_m / 1000

    def locate(self) -> str:
        """Where to find this type, as the start of a message."""
        return f"{self.source}{'' if self.row is None else f', row {self.row}'} (type {self.name})"


def type_error(*faults: tuple[VehicleType, str, str, str]) -> InputError:
    """One error for faults in the vehicle table, each as its type, its column, its cause and its remedy."""
    lines = (f"{kind.locate()}, column {column}: {cause}. {remedy}" for kind, column, cause, remedy in faults)
    data = (
        Fault(cause, remedy, kind.source, row=kind.row, column=column)
        for kind, column, cause, remedy in faults
    )
    return InputError("\n".join(lines), faults=data)
