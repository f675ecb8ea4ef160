"""What riders are promised, and which vehicles there are to keep the promise."""

from dataclasses import InitVar, dataclass, field
from numbers import Real
from typing import Any, Literal, NoReturn, get_args

from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.record import NOT_SAVED
from commutepool.model.traffic import Traffic
from commutepool.model.vehicle_type import VehicleType
from commutepool.system.errors import Fault, InputError
from commutepool.system.spelling import leading_option

Windows = Literal["pickup", "arrival", "shift"]
Preset = Literal["shifts"]
MAX_CAPACITY = 80
PAPER_CAPACITY = 8
"""The most seats that the paper considers."""
MAX_STOP_S = 3600
MAX_WALK_M = 5000
PRESETS: dict[str, dict[str, Any]] = {
    "shifts": {"windows": "shift", "flex": 15, "extra_ride": 10, "boarding_time": 5}
}
_RANGES: dict[str, tuple[type, float, float]] = {
    "capacity": (int, 1, MAX_CAPACITY),
    "flex": (float, 0, 720),
    "detour": (float, 0, 1000),
    "stop_time": (int, 0, MAX_STOP_S),
    "extra_ride": (float, 0, 720),
    "boarding_time": (int, 0, MAX_STOP_S),
    "walk": (float, 0, MAX_WALK_M),
    "on_time": (float, 50, 99.9),
    "day_spread": (float, 0, 100),
    "leg_spread": (float, 0, 100),
}


# These two tell a value that was left out, which a preset may set, from an equal one that was given.
class _UsualNumber(int): ...


class _UsualWord(str): ...


@dataclass(frozen=True)
class Rules:
    """The rules that every plan keeps. Names and units are those of the command's flags.

    Attributes:
        capacity: Seats in a vehicle, where there are no `vehicles`.
        flex: Minutes by which a trip may be shifted.
        detour: Extra ride time, in percent of the direct trip.
        stop_time: Seconds spent at each pickup and each drop-off.
        windows: Whether an inbound trip's window is on its `pickup` or on its `arrival`. Under `shift`
            nobody arrives late or leaves early.
        extra_ride: Minutes added to each ride limit.
        boarding_time: Seconds between two stops in a row at one place. Without it, each takes a stop's time.
        vehicles: The types of vehicle. Without any, all are alike and meet every need.
        chargers: The sites where vehicles may charge. Without any, each charges at its depot.
        walk: Meters that a rider may walk between home and a meeting point.
        stops: The meeting points to choose from. A plan keeps those near a home, in its community.
        traffic: How much longer driving and stopping take at each time of day.
        on_time: The percent of ordinary days on which trips are to be on time. On such a day all drives vary
            together by `day_spread` percent, and each by `leg_spread` more.
        preset: `shifts` sets the windows, flex, extra ride and boarding time that are not given beside it.
    """

    capacity: int = 4
    flex: float = _UsualNumber(10)
    detour: float = 50
    stop_time: int = 30
    windows: Windows = _UsualWord("pickup")  # type: ignore[assignment]  # noqa: RUF009
    extra_ride: float = _UsualNumber(0)
    boarding_time: int | None = None
    vehicles: tuple[VehicleType, ...] = ()
    chargers: tuple[str, ...] = ()
    walk: float = 0
    stops: tuple[MeetingPoint, ...] = field(default=(), metadata=NOT_SAVED)
    traffic: Traffic | None = None
    on_time: float | None = None
    day_spread: float = 8
    leg_spread: float = 20
    preset: InitVar[Preset | None] = None

    def __post_init__(self, preset: Preset | None) -> None:
        values = vars(self)
        if preset is not None:
            require_choice("--preset", preset, tuple(PRESETS))
            for name, value in PRESETS[preset].items():
                if isinstance(values[name], _UsualNumber | _UsualWord | None):
                    values[name] = value
        for name, (kind, low, high) in _RANGES.items():
            if values[name] is not None or getattr(Rules, name) is not None:
                require_number(f"--{name.replace('_', '-')}", values[name], low, high, whole=kind is int)
                values[name] = kind(values[name])
        require_choice("--windows", self.windows, get_args(Windows))
        values["windows"] = str(self.windows)
        if isinstance(chargers := values["chargers"], str):
            values["chargers"] = [name.strip() for name in chargers.split(",") if name.strip()]
        for name, kind, remedy in (
            ("vehicles", VehicleType, "what commutepool.read_vehicles returns"),
            ("chargers", str, "the names of sites"),
            ("stops", MeetingPoint, "what commutepool.read_stops returns"),
        ):
            items = values[name] if values[name] is not None else ()
            if not isinstance(items, list | tuple) or not all(isinstance(item, kind) for item in items):
                raise InputError(f"The rule {name} cannot be a {type(items).__name__}. Give {remedy}.")
            values[name] = tuple(items)
        self._require_usable_types()

    def _require_usable_types(self) -> None:
        for at, kind in enumerate(self.vehicles):
            require_number(f"{kind.locate()}: seats", kind.seats, 1, MAX_CAPACITY, whole=True)
            if any(other.name == kind.name for other in self.vehicles[:at]):
                raise InputError(f"{kind.locate()}: this type is listed twice. Give each its own name.")

    @property
    def has_costs(self) -> bool:
        """Whether any vehicle type has a cost. A plan then says what it costs, with an empty cell as 0."""
        return any(kind.has_cost for kind in self.vehicles)

    @property
    def most_seats(self) -> int:
        """The seats of the largest vehicle."""
        return max((kind.seats for kind in self.vehicles if kind.count != 0), default=self.capacity)


def require_number(flag: str, value: object, low: float, high: float, *, whole: bool = False) -> None:
    """Raise an InputError unless `value` is a number from `low` to `high`."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else None
    if number is None or not low <= number <= high or (whole and not number.is_integer()):
        kind = "a whole number" if whole else "a number"
        _refuse(flag, value, f"Give {kind} from {low:,} to {high:,}.")


def require_choice(flag: str, value: object, choices: tuple[str, ...]) -> None:
    """Raise an InputError unless `value` is one of `choices`."""
    if value not in choices:
        _refuse(flag, value, f"Give one of: {', '.join(choices)}.")


def _refuse(flag: str, value: object, remedy: str) -> NoReturn:
    if option := leading_option(flag):
        raise InputError.of_option(option, f"is {value!r}", remedy)
    raise InputError(Fault(f"{flag} is {value!r}", remedy))
