"""The shape of plan.json. It shares no type with the model, so a change there cannot alter the format.

docs/plan.schema.json is generated from this file: `python -m commutepool.store.plan_schema`.
"""

import json
from typing import Annotated, Literal, NotRequired

from pydantic import ConfigDict, Field, TypeAdapter, with_config
from typing_extensions import TypedDict

Count = Annotated[int, Field(ge=0, le=2**53)]
Seconds = Annotated[int, Field(ge=-(2**31), lt=2**31)]
Shift = Annotated[int, Field(ge=1, description="Which of a person's shifts, in order of time. 1 if absent.")]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]


class Summary(TypedDict):
    """The headline figures. A bound is null unless proved. The last two follow from the others."""

    commuters: Count
    vehicles: Count
    distance_m: Count
    solo_distance_m: Count
    vehicles_bound: Count | None
    distance_bound_m: Count | None
    proved_smallest: NotRequired[bool]
    vehicles_gap: NotRequired[int | None]


class Trip(TypedDict):
    """One trip of one person."""

    commuter: str
    trip: Literal["inbound", "outbound"]
    shift: NotRequired[Shift]


class Stop(Trip):
    """A stop that begins at time_s, in seconds from the day's midnight: below 0 on the evening before."""

    action: Literal["pickup", "dropoff"]
    time_s: Seconds


class Vehicle(TypedDict):
    """One vehicle's day. Its depot is a site's name, or the id of the commuter at whose home it parks."""

    id: str
    depot: str
    stops: list[Stop]


class Unserved(Trip):
    """A trip that no vehicle makes."""

    reason: str
    day: NotRequired[str]


class Moved(Trip):
    """A trip whose pickup differs from that of the plan that the run started from."""

    was_s: Seconds
    now_s: Seconds


class Rules(TypedDict):
    """What riders are promised: seats, flex in minutes, detour in percent, stop time in seconds."""

    capacity: int
    flex: float
    detour: float
    stop_time: int
    windows: Literal["pickup", "arrival"]


class Settings(TypedDict):
    """The other flags of the run."""

    method: Literal["search", "ctspav", "darp", "carpool"]
    objective: Literal["fleet", "distance"]
    depot: str
    neighborhood_size: int | None
    max_vehicles: int | None
    time_limit: float | None
    iterations: int | None
    bounds: bool
    cold_start: bool
    seed: int


class Travel(TypedDict):
    """Which travel times the plan assumed. The slowdown is in percent."""

    description: str
    estimated: bool
    slowdown: float
    knows_distance: NotRequired[bool]


class Site(TypedDict):
    """A workplace or a depot. It has no coordinates where only a matrix file names it."""

    name: str
    lat: Latitude | None
    lon: Longitude | None


class Commuter(TypedDict):
    """A row of the commuter table. A one-way rider's arrive_s or depart_s is null."""

    id: str
    home_lat: Latitude | None
    home_lon: Longitude | None
    site: str
    arrive_s: Seconds | None
    depart_s: Seconds | None
    shift: NotRequired[Shift]
    zone: NotRequired[str]
    day: NotRequired[str]
    flex_s: NotRequired[Seconds]
    max_ride_s: NotRequired[Seconds]
    seats: NotRequired[Annotated[int, Field(ge=1)]]
    group: NotRequired[str]
    row: NotRequired[int]


class Table(TypedDict):
    """The commuter table's name, what its reader decided, and the trips of the rows that it skipped."""

    source: str
    notes: list[str]
    skipped: list[Unserved]


class Bottleneck(TypedDict):
    """Trips between two times that need this many vehicles by themselves, the most pressing first."""

    vehicles: Count
    start_s: Seconds
    end_s: Seconds
    trips: list[Trip]


class Neighborhood(TypedDict):
    """People who were planned together. The keys of its statistics depend on the method."""

    depot: str | None
    vehicles: Count
    distance_m: Count
    vehicles_bound: Count | None
    distance_bound_m: Count | None
    statistics: dict[str, bool | int | float | str | None]
    bottleneck: Bottleneck | None
    commuters: list[str]


@with_config(ConfigDict(title="commutepool plan.json, format 1"))
class StoredPlan(TypedDict):
    """Who rides with whom and when. A reader ignores the keys that it does not know."""

    format: Literal[1]
    summary: Summary
    bound_scope: str | None
    interrupted: bool
    rules: Rules
    settings: Settings
    travel: Travel
    vehicles: list[Vehicle]
    unserved: list[Unserved]
    moved: list[Moved]
    neighborhoods: list[Neighborhood]
    table: Table
    sites: list[Site]
    commuters: list[Commuter]


STORED_PLAN = TypeAdapter(StoredPlan)


def json_schema() -> str:
    """The text of docs/plan.schema.json."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(dialect | STORED_PLAN.json_schema(), indent=1) + "\n"


if __name__ == "__main__":
    print(json_schema(), end="")
