"""Makes Rules from options as users give them: with a preset, and with files still to be read."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from commutepool.intake.stops import read_stops
from commutepool.intake.traffic import read_traffic
from commutepool.intake.vehicles import read_vehicles
from commutepool.model.rules import PRESETS, Rules, require_choice

RULE_NAMES = tuple(field.name for field in fields(Rules))

READERS: dict[str, Callable[[Any], object]] = {
    "stops": read_stops,
    "traffic": read_traffic,
    "vehicles": read_vehicles,
}
"""For each rule that may be given as a path, a DataFrame or rows, what reads that into the field's value."""


def rules_with(rules: Rules, given: Mapping[str, Any], preset: str | None = None) -> Rules:
    """`rules` with the given fields. A preset sets only those that are neither given nor changed there."""
    changes = {name: _read(name, value) for name, value in given.items()}
    if preset is not None:
        require_choice("--preset", preset, tuple(PRESETS))
        usual = Rules()
        changes = {
            name: value
            for name, value in PRESETS[preset].items()
            if getattr(rules, name) == getattr(usual, name)
        } | changes
    return replace(rules, **changes)


def _read(name: str, value: Any) -> Any:
    is_read = is_dataclass(value) or (isinstance(value, tuple) and all(map(is_dataclass, value)))
    return READERS[name](value) if name in READERS and not is_read else value
