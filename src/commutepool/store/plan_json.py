"""Writes plan.json, with one stop or commuter to a line so that it is easy to edit and to compare."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from commutepool.model.plan import Charge, Neighborhood, Plan, Vehicle
from commutepool.store.driving_time import in_seconds
from commutepool.store.plan_schema import NEWEST_FORMAT, TABLE_KEYS
from commutepool.store.records import Writer

# `default` turns NumPy's numbers into Python's.
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=lambda number: number.item()).encode


def write_plan_json(plan: Plan, path: Path) -> None:
    """Write the same bytes for the same plan."""
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.writelines(_lines(_document(plan)))


def _document(plan: Plan) -> dict[str, Any]:
    writer, summary = Writer(), plan.summary
    gap = None if summary.vehicles_bound is None else summary.vehicles - summary.vehicles_bound
    document = writer.record(
        plan,
        summary=writer.record(summary) | {"proved_smallest": gap == 0, "vehicles_gap": gap},
        vehicles=[_vehicle(writer, vehicle) for vehicle in plan.vehicles],
        neighborhoods=[writer.record(_repeatable(plan, part)) for part in plan.neighborhoods],
    )
    if not plan.travel.knows_distance:
        document["summary"] = in_seconds(document["summary"])
        for key in document.keys() & {"neighborhoods", "single_types"}:
            document[key] = list(map(in_seconds, document[key]))
    community = document.pop("community")
    table = {key: community.pop(key) for key in TABLE_KEYS}
    is_later = writer.used_later_field or _has_later_value(plan)
    sites = community.pop("sites")
    return {
        "format": NEWEST_FORMAT if is_later else 1,
        **document,
        "table": table,
        "sites": sites,
        **community,
    }


def _has_later_value(plan: Plan) -> bool:
    """Whether a key of format 1 holds a value that a reader of that format does not know."""
    return (
        plan.rules.capacity > 8
        or plan.rules.windows not in ("pickup", "arrival")
        or plan.settings.objective not in ("fleet", "distance")
        or plan.settings.method not in ("search", "ctspav", "darp", "carpool")
        or any(row.home_lat is None for row in plan.community.commuters)
    )


def _vehicle(writer: Writer, vehicle: Vehicle) -> dict[str, Any]:
    day = [
        {"action": "charge", **writer.record(stop)} if isinstance(stop, Charge) else writer.record(stop)
        for stop in vehicle.day
    ]
    return writer.record(vehicle, stops=day)


def _repeatable(plan: Plan, part: Neighborhood) -> Neighborhood:
    """A run that stops on --iterations must give the same file every time, so it records no timings."""
    if plan.settings.iterations is None:
        return part
    return replace(part, statistics={k: v for k, v in part.statistics.items() if not k.endswith("_s")})


def _lines(document: dict[str, Any]) -> Iterator[str]:
    for position, (key, value) in enumerate(document.items()):
        yield f'{"," if position else "{"}\n  "{key}": '
        if isinstance(value, list) and value:
            items = map(_vehicle_lines if key == "vehicles" else _encode, value)
            yield "[\n    " + ",\n    ".join(items) + "\n  ]"
        else:
            yield _encode(value)
    yield "\n}\n"


def _vehicle_lines(vehicle: dict[str, Any]) -> str:
    # One call for all stops is several times faster. Within a string, the quote would be escaped.
    stops = _encode(vehicle.pop("stops"))[1:-1]
    for key in ("commuter", "action"):
        stops = stops.replace(f'}}, {{"{key}": ', f'}},\n      {{"{key}": ')
    return f'{_encode(vehicle)[:-1]}, "stops": [\n      {stops}\n    ]}}'
