"""Turns the model's dataclasses into JSON and back, by their own fields and type hints."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import cache, reduce
from operator import or_
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, NotRequired, Union, get_args, get_origin, get_type_hints

from pydantic import AfterValidator, Field
from typing_extensions import TypedDict

from commutepool.model.record import FORMAT_1, Range, defaults, later_fields


class Key(NamedTuple):
    """A saved field. An optional one is left out at its default."""

    name: str
    hint: Any
    is_optional: bool
    is_later: bool


@cache
def keys_of(kind: Any) -> tuple[Key, ...]:
    """The saved fields of a dataclass, in the file's order."""
    hints, first = get_type_hints(kind, include_extras=True), FORMAT_1.get(kind.__name__, "").split()
    saved = {field.name for field in fields(kind) if field.metadata.get("saved", True)}
    return (
        *(Key(name := key.rstrip("?"), hints[name], key != name, False) for key in first),
        *(
            Key(name, hints[name], name in defaults(kind), True)
            for name in later_fields(kind)
            if name in saved
        ),
    )


class Writer:
    """Makes plain data of records, and notes whether any needs a key that format 1 lacks."""

    def __init__(self) -> None:
        self.used_later_field = False

    def record(self, record: Any, **instead: Any) -> dict[str, Any]:
        """A record's keys and values. Those in `instead` are plain already."""
        kind: Any = type(record)
        usual, found = defaults(kind), {}
        for name, plain, is_optional, is_later in _writing(kind):
            value = getattr(record, name)
            if not is_optional or value != usual[name]:
                self.used_later_field |= is_later
                found[name] = instead[name] if name in instead else plain(self, value) if plain else value
        return found

    def plain(self, value: Any) -> Any:
        """Any value. JSON has no infinity, so that becomes null."""
        if isinstance(value, list | tuple):
            return [self.plain(item) for item in value]
        if isinstance(value, Mapping):
            return {key: self.plain(item) for key, item in value.items()}
        if isinstance(value, float):
            return value if math.isfinite(value) else None
        return self.record(value) if is_dataclass(value) else value

    def real(self, value: float | None) -> float | None:
        """A number that is written alike whether it was given as 10 or as 10.0."""
        return None if value is None else float(value)


@cache
def _writing(kind: Any) -> list[tuple[str, Callable[[Writer, Any], Any] | None, bool, bool]]:
    """For each key, how to make its value plain. Most need nothing, which keeps a city's stops quick."""

    def how(hint: Any) -> Callable[[Writer, Any], Any] | None:
        kinds = _kinds(hint) - {NoneType}
        return Writer.real if kinds == {float} else None if kinds <= {int, str, bool} else Writer.plain

    return [(key.name, how(key.hint), key.is_optional, key.is_later) for key in keys_of(kind)]


def _kinds(hint: Any) -> set[Any]:
    if get_origin(hint) is Annotated:
        return _kinds(get_args(hint)[0])
    if get_origin(hint) in (Union, UnionType):
        return set().union(*map(_kinds, get_args(hint)))
    return {get_origin(hint) or hint}


@cache
def stored(hint: Any) -> Any:
    """The type with which pydantic reads a value of this hint from JSON, and describes it in a schema."""
    origin, parts = get_origin(hint), get_args(hint)
    if is_dataclass(hint):
        kind: Any = hint
        return reading(kind.__name__, kind, stored_keys(kind), lambda values: kind(**values))
    if origin is Annotated:
        limits = (Field(ge=part.low, le=part.high) for part in parts if isinstance(part, Range))
        return Annotated[(parts[0], *limits)]
    if origin in (Union, UnionType):
        return reduce(or_, map(stored, parts))
    if origin in (tuple, dict, Mapping):
        kind = tuple if origin is tuple else dict
        return kind[tuple(map(stored, parts))]
    return hint


def stored_keys(kind: Any, **instead: Any) -> dict[str, Any]:
    """The stored type of each key of a dataclass. `instead` replaces or adds some, or drops by None."""
    found = {
        key.name: NotRequired[stored(key.hint)] if key.is_optional else stored(key.hint)
        for key in keys_of(kind)
        if key.name not in instead
    }
    return {name: hint for name, hint in (found | instead).items() if hint is not None}


def reading(name: str, kind: Any, keys: dict[str, Any], build: Callable[[Any], Any]) -> Any:
    """The type of a JSON object with these keys, which `build` makes a record of. `kind` describes it."""
    shape: Any = TypedDict(name, keys)  # type: ignore[misc]
    shape.__doc__ = inspect.getdoc(kind)
    return Annotated[shape, AfterValidator(build)]
