"""Which options a request may set. It is an allow-list: text gets in only where it is known to be no path.

An option that the library declares as a number, a switch or a choice is let in with no change here.
"""

import json
import re
from collections.abc import Collection
from dataclasses import fields
from difflib import get_close_matches
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from pydantic import TypeAdapter, ValidationError

from commutepool.api.options import KEYWORDS, LOCAL_KEYWORDS, Options
from commutepool.intake.faults import quote
from commutepool.model.rules import require_choice, require_number
from commutepool.model.traffic import RUSH_HOUR
from commutepool.server.record import PLAN_ID
from commutepool.server.uploads import FILES
from commutepool.system.errors import InputError

_TEXTS: dict[str, tuple[Any, str]] = {
    "preset": (str, "a preset's name"),
    "depot": (str | tuple[float, float], "central, local, a site or LAT,LON"),
    "chargers": (str | list[str], "the names of sites"),
    "sheet": (str | int, "a sheet's name or number"),
    "columns": (dict[str, str], 'an object such as {"arrive": "Badge In"}'),
    "calendar": (str, "a date, weekdays such as Mon-Fri, or table"),
    "time_zone": (str, "a name such as America/Detroit"),
    "calendar_from": (str, "a date"),
    "calendar_until": (str, "a date"),
    "matrix_time": (str, "a unit"),
    "matrix_distance": (str, "a unit"),
}
"""These are only ever compared with words of the library or of the uploads."""
_OWN = ("travel", "start_from", "traffic", "workers")
"""The library takes a path, an object or any number for these. A request gets only what the server offers."""


def _is_plain(kind: Any) -> bool:
    if get_origin(kind) is Annotated:
        return _is_plain(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        return all(map(_is_plain, get_args(kind)))
    return get_origin(kind) is Literal or kind in (bool, int, float, NoneType)


_FIELDS = [
    each
    for family in get_type_hints(Options).values()
    for each in fields(family)
    if each.name not in LOCAL_KEYWORDS
]
_PLAIN = {each.name: each.type for each in _FIELDS if _is_plain(each.type)}
NAMES = sorted({*_PLAIN, *(KEYWORDS & _TEXTS.keys()), *_OWN})
DEFAULTS = {each.name: None if each.default == () else each.default for each in _FIELDS if each.name in NAMES}


def admit_options(text: str, uploads: Collection[str], travel: Collection[str]) -> dict[str, Any]:
    """The options of a JSON object, with the server's first travel source if it has no other.

    Whether a number is in range is left to the library.
    """
    try:
        given = json.loads(text or "{}")
        json.dumps(given, allow_nan=False, ensure_ascii=False).encode()
    except (ValueError, RecursionError) as error:
        raise InputError(f'options is not JSON ({error}). Give an object such as {{"flex": 5}}.') from error
    if not isinstance(given, dict):
        raise InputError('options is not an object. Give one such as {"flex": 5}.')
    options = {name: _admit(name, value, travel) for name, value in given.items() if value is not None}
    if "traffic" in options and "traffic" in uploads:
        raise InputError("The option traffic and the file traffic each give the traffic. Keep one of them.")
    own_travel = [name for name in ("matrix", "roads") if name in uploads]
    if own_travel and "travel" in options:
        raise InputError(f"The option travel and the file {own_travel[0]} each give travel times. Keep one.")
    return options if own_travel else {"travel": next(iter(travel))} | options


def _admit(name: str, value: Any, travel: Collection[str]) -> Any:
    shown = json.dumps(value, ensure_ascii=False)[:80]
    if name not in NAMES:
        raise InputError(_why_not(name))
    if name == "travel":
        require_choice(name, value, tuple(travel))
    elif name == "workers":
        require_number("--workers", value, 1, 1024, whole=True)
    elif name == "traffic":
        if value != RUSH_HOUR.name:
            raise InputError(f"traffic is {shown}. Give {RUSH_HOUR.name}, or upload the file traffic.")
    elif name == "start_from":
        if not isinstance(value, str) or not re.fullmatch(PLAN_ID, value):
            raise InputError(f"start_from is {shown}. Give the id of a finished plan on this server.")
    elif name in _TEXTS:
        kind, remedy = _TEXTS[name]
        try:
            TypeAdapter(kind).validate_json(json.dumps(value), strict=True)
        except ValidationError as error:
            raise InputError(f"{name} is {shown}. Give {remedy}.") from error
        return str(value) if name == "sheet" else value
    elif _PLAIN[name] is bool and not isinstance(value, bool):
        raise InputError(f"{name} is {shown}. Give true or false.")
    elif isinstance(value, int) and abs(value) > 2**63:
        raise InputError(f"{name} is {shown}. Give a smaller number.")
    return value


def _why_not(name: str) -> str:
    if name in FILES:
        return f"{name} cannot be an option, as a request can name no path or URL. Upload it as a file."
    if name in KEYWORDS:
        return f"{name} cannot be set by a request. Only the person who starts the server can set it."
    close = get_close_matches(name, NAMES, n=1)
    remedy = f"Did you mean {close[0]}?" if close else f"Give any of: {', '.join(NAMES)}."
    return f"There is no option {quote(name)}. {remedy}"


def options_schema() -> dict[str, Any]:
    """The JSON Schema of `options`."""
    kinds = {**_PLAIN, **{name: kind for name, (kind, _) in _TEXTS.items()}}
    kinds |= {"travel": str, "start_from": str, "traffic": Literal["rush-hour"], "workers": int}
    properties = {name: TypeAdapter(kinds[name]).json_schema() for name in NAMES}
    for name, default in DEFAULTS.items():
        if default is not None:
            properties[name]["default"] = default
    return {"type": "object", "properties": properties, "additionalProperties": False}
