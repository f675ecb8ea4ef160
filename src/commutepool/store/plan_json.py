"""Writes plan.json, with one stop or commuter to a line so that it is easy to edit and to compare."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from commutepool.model.community import Unserved
from commutepool.model.plan import Moved, Neighborhood, Plan, Stop, TripName

if TYPE_CHECKING:
    from commutepool.store import plan_schema as stored

_COMMUTER = ("id", "home_lat", "home_lon", "site", "arrive_s", "depart_s")
_COMMUTER_DEFAULTS = {
    "shift": 1,
    "seats": 1,
    **dict.fromkeys(("zone", "day", "flex_s", "max_ride_s", "group", "row")),
}
_SUMMARY = ("commuters", "vehicles", "distance_m", "solo_distance_m", "vehicles_bound", "distance_bound_m")
_RULES = ("capacity", "flex", "detour", "stop_time", "windows")
_SETTINGS = (
    *("method", "objective", "depot", "neighborhood_size", "max_vehicles"),
    *("time_limit", "iterations", "bounds", "cold_start", "seed"),
)
_REALS = ("flex", "detour", "slowdown", "time_limit", "lat", "lon", "home_lat", "home_lon")
"""Written alike whether they were given as 10 or as 10.0."""
_NEIGHBORHOOD = ("depot", "vehicles", "distance_m", "vehicles_bound", "distance_bound_m")

# `default` turns NumPy's numbers into Python's.
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=lambda number: number.item()).encode


def write_plan_json(plan: Plan, path: Path) -> None:
    """Write the same bytes for the same plan."""
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.writelines(_lines(_document(plan)))


def _document(plan: Plan) -> "stored.StoredPlan":
    summary, community = plan.summary, plan.community
    gap = None if summary.vehicles_bound is None else summary.vehicles - summary.vehicles_bound
    return {
        "format": 1,
        "summary": _pick(summary, _SUMMARY, proved_smallest=gap == 0, vehicles_gap=gap),
        "bound_scope": plan.bound_scope,
        "interrupted": plan.interrupted,
        "rules": _pick(plan.rules, _RULES),
        "settings": _pick(plan.settings, _SETTINGS),
        "travel": _pick(plan.travel, ("description", "estimated", "slowdown"))
        | ({} if plan.travel.knows_distance else {"knows_distance": False}),
        "vehicles": [
            {
                "id": v.id,
                "depot": v.depot,
                "stops": [_trip(s, action=s.action, time_s=s.time_s) for s in v.stops],
            }
            for v in plan.vehicles
        ],
        "unserved": [_unserved(trip) for trip in plan.unserved],
        "moved": [_trip(trip, was_s=trip.was_s, now_s=trip.now_s) for trip in plan.moved],
        "neighborhoods": [_neighborhood(plan, neighborhood) for neighborhood in plan.neighborhoods],
        "table": {
            "source": community.source,
            "notes": list(community.notes),
            "skipped": [_unserved(trip) for trip in community.skipped],
        },
        "sites": [_pick(site, ("name", "lat", "lon")) for site in community.sites],
        "commuters": [
            _pick(row, _COMMUTER)
            | {
                key: value
                for key, usual in _COMMUTER_DEFAULTS.items()
                if (value := getattr(row, key)) != usual
            }
            for row in community.commuters
        ],
    }


def _pick(record: object, keys: tuple[str, ...], **more: object) -> Any:
    """Keys are listed, not read off the model, so that a new field there does not change the format."""
    values = {key: getattr(record, key) for key in keys}
    return values | {key: float(values[key]) for key in _REALS if values.get(key) is not None} | more


def _trip(trip: Stop | Unserved | Moved | TripName, **more: object) -> Any:
    if trip.shift != 1:
        more["shift"] = trip.shift
    return {"commuter": trip.commuter, "trip": trip.trip, **more}


def _unserved(trip: Unserved) -> Any:
    return _trip(trip, reason=trip.reason) | ({} if trip.day is None else {"day": trip.day})


def _neighborhood(plan: Plan, neighborhood: Neighborhood) -> Any:
    # A run that stops on --iterations must give the same file every time, so it records no timings.
    statistics = {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in neighborhood.statistics.items()
        if plan.settings.iterations is None or not key.endswith("_s")
    }
    bottleneck = neighborhood.bottleneck and _pick(
        neighborhood.bottleneck,
        ("vehicles", "start_s", "end_s"),
        trips=[_trip(trip) for trip in neighborhood.bottleneck.trips],
    )
    return _pick(
        neighborhood,
        _NEIGHBORHOOD,
        statistics=statistics,
        bottleneck=bottleneck,
        commuters=neighborhood.commuters,
    )


def _lines(document: "stored.StoredPlan") -> Iterator[str]:
    for position, (key, value) in enumerate(document.items()):
        yield f'{"," if position else "{"}\n  "{key}": '
        if isinstance(value, list) and value:
            items = map(_vehicle_lines if key == "vehicles" else _encode, value)
            yield "[\n    " + ",\n    ".join(items) + "\n  ]"
        else:
            yield _encode(value)
    yield "\n}\n"


def _vehicle_lines(vehicle: "stored.Vehicle") -> str:
    # One call for all stops is several times faster. Within a string, the quote would be escaped.
    stops = _encode(vehicle["stops"])[1:-1].replace('}, {"commuter": ', '},\n      {"commuter": ')
    name, depot = _encode(vehicle["id"]), _encode(vehicle["depot"])
    return f'{{"id": {name}, "depot": {depot}, "stops": [\n      {stops}\n    ]}}'
