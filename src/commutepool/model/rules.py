"""What riders are promised."""

from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

from commutepool.system.errors import InputError

Windows = Literal["pickup", "arrival"]
MAX_CAPACITY = 8


@dataclass(frozen=True)
class Rules:
    """The rules that every plan keeps. Names and units are those of the command's flags.

    Attributes:
        capacity: Seats in a vehicle.
        flex: Minutes by which a trip may be shifted, either way.
        detour: Extra ride time, in percent of the direct trip.
        stop_time: Seconds spent at each pickup and each drop-off.
        windows: Whether an inbound trip's window is on its `pickup` or on its `arrival`.
    """

    capacity: int = 4
    flex: float = 10
    detour: float = 50
    stop_time: int = 30
    windows: Windows = "pickup"

    def __post_init__(self) -> None:
        require_number("--capacity", self.capacity, 1, MAX_CAPACITY, whole=True)
        require_number("--flex", self.flex, 0, 720)
        require_number("--detour", self.detour, 0, 1000)
        require_number("--stop-time", self.stop_time, 0, 3600, whole=True)
        require_choice("--windows", self.windows, get_args(Windows))
        for name, kind in (("capacity", int), ("flex", float), ("detour", float), ("stop_time", int)):
            object.__setattr__(self, name, kind(getattr(self, name)))


def require_number(flag: str, value: object, low: float, high: float, *, whole: bool = False) -> None:
    """Raise an InputError unless `value` is a number from `low` to `high`."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else None
    if number is None or not low <= number <= high or (whole and not number.is_integer()):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{flag} is {value!r}. Give {kind} from {low:,} to {high:,}.")


def require_choice(flag: str, value: object, choices: tuple[str, ...]) -> None:
    """Raise an InputError unless `value` is one of `choices`."""
    if value not in choices:
        raise InputError(f"{flag} is {value!r}. Give one of: {', '.join(choices)}.")
