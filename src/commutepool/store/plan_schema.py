"""The shape of plan.json: the model's own fields, but for the few places where the file differs.

docs/plan.schema.json is generated from this file: `python -m commutepool.store.plan_schema`.
"""

import json
from typing import Annotated, Any, Literal, NotRequired

from pydantic import Discriminator, Tag, TypeAdapter

from commutepool.model.community import Community
from commutepool.model.plan import Charge, Neighborhood, Plan, SingleType, Stop, Summary, Vehicle
from commutepool.store.driving_time import reading_either
from commutepool.store.records import reading, stored, stored_keys

NEWEST_FORMAT = 2
TABLE_KEYS = ("source", "notes", "skipped")
"""The community's fields that are under `table`. Its others are at the top."""
_DERIVED = {"proved_smallest": NotRequired[bool], "vehicles_gap": NotRequired[int | None]}


class _Table:
    """The commuter table's name, what its reader decided, and the trips of the rows that it skipped."""


class _File:
    """Who rides with whom and when. A reader ignores the keys that it does not know.

    A plan is of format 1 unless it has a key or a value that came with format 2.
    """


def _summary(values: dict[str, Any]) -> Summary:
    return Summary(**{key: value for key, value in values.items() if key not in _DERIVED})


def _vehicle(values: dict[str, Any]) -> Vehicle:
    stops: list[Stop] = []
    charges = []
    for entry in values.pop("stops"):
        if isinstance(entry, Stop):
            stops.append(entry)
        else:
            del entry["action"]
            charges.append(Charge(**entry, stops_before=len(stops)))
    return Vehicle(**values, stops=tuple(stops), charges=tuple(charges))


def _kind_of_entry(entry: object) -> str:
    return "<charge>" if isinstance(entry, dict) and entry.get("action") == "charge" else "<stop>"


def _file() -> Any:
    charge = reading("Charge", Charge, stored_keys(Charge, action=Literal["charge"]), dict)
    entry: Any = Annotated[
        Annotated[stored(Stop), Tag("<stop>")] | Annotated[charge, Tag("<charge>")],
        Discriminator(_kind_of_entry),
    ]
    vehicle = reading("Vehicle", Vehicle, stored_keys(Vehicle, stops=list[entry]), _vehicle)
    summary = reading_either(Summary, _summary, **_DERIVED)
    parts, single_types = (tuple[reading_either(kind), ...] for kind in (Neighborhood, SingleType))  # type: ignore[misc]
    community = stored_keys(Community)
    table = reading("Table", _Table, {key: community.pop(key) for key in TABLE_KEYS}, dict)
    plan = stored_keys(Plan, summary=summary, vehicles=tuple[vehicle, ...], community=None)  # type: ignore[valid-type]
    plan |= {"neighborhoods": parts, "single_types": NotRequired[single_types]}
    keys = {"format": Literal[1, 2], **plan, "table": table, **community}
    return reading("commutepool plan.json, formats 1 and 2", _File, keys, dict)


STORED_PLAN: TypeAdapter[dict[str, Any]] = TypeAdapter(_file())


def json_schema() -> str:
    """The text of docs/plan.schema.json."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(dialect | STORED_PLAN.json_schema(), indent=1) + "\n"


if __name__ == "__main__":
    print(json_schema(), end="")
