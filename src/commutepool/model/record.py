"""What the classes of a plan share: they know which of their fields format 1 of plan.json had.

Any other field came later. It is saved only when it is off its default, and the plan is then of format 2.
So a new field is declared once, in its class, with a default that leaves its rule off.
"""

from dataclasses import MISSING, dataclass, fields
from functools import cache
from typing import Annotated, Any

FORMAT_1 = {
    "Bottleneck": "vehicles start_s end_s trips",
    "Community": "commuters sites skipped source notes",
    "Commuter": "id home_lat home_lon site arrive_s depart_s shift? seats? zone? day? flex_s? max_ride_s? "
    "group? row?",
    "Moved": "commuter trip was_s now_s shift?",
    "Neighborhood": "depot vehicles distance_m vehicles_bound distance_bound_m statistics bottleneck "
    "commuters",
    "Plan": "summary bound_scope interrupted rules settings travel vehicles unserved moved neighborhoods "
    "community",
    "Rules": "capacity flex detour stop_time windows",
    "Settings": "method objective depot neighborhood_size max_vehicles time_limit iterations bounds "
    "cold_start seed",
    "Site": "name lat lon",
    "Stop": "commuter trip action time_s shift?",
    "Summary": "commuters vehicles distance_m solo_distance_m vehicles_bound distance_bound_m",
    "Travel": "description estimated slowdown",
    "TripName": "commuter trip shift?",
    "Unserved": "commuter trip reason shift? day?",
    "Vehicle": "id depot stops",
}
"""Each class's keys in the file's order, with ? on those left out at their default. It must never change."""

NOT_SAVED = {"saved": False}
"""The `metadata` of a field that plan.json does without."""


@dataclass(frozen=True)
class Range:
    """The numbers that a field may hold in a file."""

    low: float
    high: float | None = None


Count = Annotated[int, Range(0, 2**53)]
Positive = Annotated[int, Range(1)]
Amount = Annotated[float, Range(0, 1e15)]
Seconds = Annotated[int, Range(-(2**31), 2**31 - 1)]
Latitude = Annotated[float, Range(-90, 90)]
Longitude = Annotated[float, Range(-180, 180)]


@cache
def defaults(kind: Any) -> dict[str, Any]:
    """The default of each field of a dataclass that has one."""
    return {
        field.name: field.default if field.default_factory is MISSING else field.default_factory()
        for field in fields(kind)
        if field.default is not MISSING or field.default_factory is not MISSING
    }


@cache
def later_fields(kind: Any) -> tuple[str, ...]:
    """The fields of a dataclass that format 1 lacks."""
    first = FORMAT_1.get(kind.__name__, "").replace("?", "").split()
    return tuple(field.name for field in fields(kind) if field.name not in first)
