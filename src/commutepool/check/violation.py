"""A broken rule, as data."""

from dataclasses import dataclass
from enum import StrEnum, auto

from commutepool.model.plan import Stop, TripName


class Cause(StrEnum):
    """Which rule is broken, by the family that checks it."""

    # names
    UNKNOWN_SITE = auto()
    OTHER_LEGS = auto()
    REPEATED_VEHICLE = auto()
    UNKNOWN_DEPOT = auto()
    UNKNOWN_TYPE = auto()
    UNKNOWN_TRIP = auto()
    UNKNOWN_CHARGER = auto()
    UNKNOWN_MEETING_POINT = auto()
    # driving
    NO_STOP = auto()
    UNKNOWN_DEPOT_LEG = auto()
    UNKNOWN_LEG = auto()
    TOO_SOON = auto()
    WAITS_TO_DROP_OFF = auto()
    # sharing
    NOT_ABOARD = auto()
    NEVER_DROPPED_OFF = auto()
    BROKEN_MINI_ROUTE = auto()
    MIXED_GROUPS = auto()
    TOO_FEW_SEATS = auto()
    UNMET_NEED = auto()
    NOT_A_CARPOOL = auto()
    # rides
    LONG_RIDE = auto()
    EARLY = auto()
    LATE = auto()
    # walks
    LONG_WALK = auto()
    UNKNOWN_WALK = auto()
    MEETING_POINT_AT_WORK = auto()
    # hours
    LEAVES_EARLY = auto()
    RETURNS_LATE = auto()
    LONG_DAY = auto()
    # battery
    LOW_BATTERY = auto()
    CANNOT_CHARGE = auto()
    NO_CHARGER = auto()
    CHARGE_ENDS_FIRST = auto()
    CHARGES_WITH_RIDERS = auto()
    # service
    ONE_WAY_ONLY = auto()
    MISSING_TRIP = auto()
    SERVED_AND_UNSERVED = auto()
    SERVED_TWICE = auto()
    OUT_OF_ORDER = auto()
    # fleet
    WRONG_DEPOT = auto()
    WRONG_TYPE_DEPOT = auto()
    WRONG_LOCAL_DEPOT = auto()
    LARGE_NEIGHBORHOOD = auto()
    MIXED_NEIGHBORHOODS = auto()
    LARGE_FLEET = auto()
    TOO_MANY_OF_TYPE = auto()
    # summary
    WRONG_FIGURE = auto()
    BOUND_ABOVE_PLAN = auto()


@dataclass(frozen=True, slots=True)
class Violation:
    """One broken rule: its cause, its place and its size.

    Attributes:
        vehicle, trip, action: Where in the plan it is, as far as these apply.
        name: What else it is about: a site, a meeting point, a type, a need, a person or a summary's key.
        found, limit: What the plan has and what the rule allows, in seconds, meters, seats, vehicles or kWh.
        instead: The name that the rule asks for in place of `name`.
    """

    cause: Cause
    vehicle: str | None = None
    trip: TripName | None = None
    action: str | None = None
    name: str | None = None
    found: float | None = None
    limit: float | None = None
    instead: str | None = None

    @property
    def size(self) -> float | None:
        """By how much the rule is broken, where that is a number."""
        return None if self.found is None or self.limit is None else abs(self.found - self.limit)


def trip_of(stop: Stop) -> TripName:
    """The trip that a stop serves."""
    return TripName(stop.commuter, stop.trip, stop.shift)
