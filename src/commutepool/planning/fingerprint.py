"""Names an input by its content, alike in every release that means the same by it."""

import hashlib
from collections.abc import Mapping, Set
from dataclasses import MISSING, Field, fields, is_dataclass
from typing import Any

import numpy as np

from commutepool.model.record import later_fields


def stable_repr(value: Any) -> str:
    """Like `repr`, but without the fields that were added since release 0.1.0 and are at their defaults."""
    if value is None or isinstance(value, str | int | float):
        return repr(value)
    if is_dataclass(value):
        kind: Any = type(value)
        later = later_fields(kind)
        named = (f.name for f in fields(value) if f.name not in later or is_set(value, f))
        return (
            f"{kind.__name__}({', '.join(f'{name}={stable_repr(getattr(value, name))}' for name in named)})"
        )
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, list):
        return f"[{', '.join(map(stable_repr, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(stable_repr, value))}{',' * (len(value) == 1)})"
    if isinstance(value, Set | Mapping):
        return repr(sorted(map(stable_repr, value.items() if isinstance(value, Mapping) else value)))
    return repr(value)


def is_set(owner: object, field: Field[Any]) -> bool:
    """Whether a field says more than its default. An array of zeros says nothing."""
    value = getattr(owner, field.name)
    if isinstance(value, np.ndarray):
        return bool(value.any())
    usual = field.default if field.default_factory is MISSING else field.default_factory()
    return field.compare and bool(value != usual)
