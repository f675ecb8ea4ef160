"""Where distance is unknown, plan.json has null for each distance, and the seconds of driving beside it."""

from collections.abc import Callable
from typing import Any, NotRequired

from commutepool.model.legs import STAND_IN_M_PER_S
from commutepool.model.record import Count
from commutepool.store.records import reading, stored, stored_keys

_TIME_KEYS = {
    "distance_m": "driving_s",
    "solo_distance_m": "solo_driving_s",
    "distance_bound_m": "driving_bound_s",
}


def in_seconds(record: dict[str, Any]) -> dict[str, Any]:
    """A written record, with the times that its distances stand for."""
    distances = {key: record[key] for key in _TIME_KEYS if record.get(key) is not None}
    seconds = {_TIME_KEYS[key]: meters // STAND_IN_M_PER_S for key, meters in distances.items()}
    return record | dict.fromkeys(distances) | seconds


def reading_either(kind: Any, build: Callable[[dict[str, Any]], Any] | None = None, **others: Any) -> Any:
    """The stored type of a record that has distances or times."""
    own = {key: time_key for key, time_key in _TIME_KEYS.items() if key in stored_keys(kind)}

    def restore(values: dict[str, Any]) -> Any:
        for key, time_key in own.items():
            if time_key in values:
                values[key] = values.pop(time_key) * STAND_IN_M_PER_S
            elif values[key] is None and "bound" not in key:
                raise ValueError(f"{key} is null, and there is no {time_key}")
        return build(values) if build else kind(**values)

    keys = stored_keys(kind, **others) | dict.fromkeys(own, stored(Count | None))
    return reading(
        kind.__name__, kind, keys | dict.fromkeys(own.values(), NotRequired[stored(Count)]), restore
    )
