"""A matrix as one JSON object: `ids`, and square lists of `durations` and perhaps `distances`."""

import json
import re
import reprlib
from typing import Any

import numpy as np

from commutepool.intake.tables.cell_text import cell_text
from commutepool.system.errors import InputError
from commutepool.travel.matrix.grid import Contents, Grid, no_values
from commutepool.travel.matrix.units import GivenUnits, Measure, read_column_heading

_KEYS: dict[Measure, str] = {"time": "durations", "distance": "distances"}
_IDS = ("ids", "names", "labels", "locations", "places", "nodes")


def parse_json(source: str, content: bytes) -> Any:
    """The value in the file, or None where it holds one for each line, as a table may."""
    try:
        return json.loads(content)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            return None
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: this is not JSON. "
            "Look there for a missing or extra comma, bracket or quotation mark, or export it again."
        ) from error
    except UnicodeDecodeError as error:
        raise InputError(f"{source} is not JSON in UTF-8. Save it again as UTF-8.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{source} has a number too long or lists too deep to be a matrix. Export it again."
        ) from error


def is_json_matrix(document: dict[str, Any]) -> bool:
    """Whether the object is meant as a matrix, and not as a table."""
    return "ids" in document or any(_is_square(value) for key, value in document.items() if key != "data")


def read_json_matrix(source: str, document: dict[str, Any], given: GivenUnits) -> Contents:
    """A key may name its unit, as `durations_min` does."""
    keys = {measure: _key(source, document, measure) for measure in _KEYS}
    names = next((key for key in _IDS if key in document), "ids")
    for key in (names, keys["time"] or "durations", keys["distance"] or names):
        if not isinstance(document.get(key), list):
            raise InputError(
                f"{source} has no list named {key}. It needs ids (the site names and commuter ids, "
                "in the order of the rows) and durations, and may have distances."
            )
    ids = _ids(source, document[names])
    time, *distance = (
        _grid(source, key, document[key], ids, measure, given) for measure, key in keys.items() if key
    )
    return Contents(time, distance[0] if distance else None, is_table=False)


def _is_square(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], list)


def _key(source: str, document: dict[str, Any], measure: Measure) -> str | None:
    if document.get(_KEYS[measure]) is not None:
        return _KEYS[measure]
    keys = [k for k, value in document.items() if _is_square(value) and read_column_heading(k)[0] == measure]
    if len(keys) > 1:
        raise InputError(f"{source}: {' or '.join(keys)} could hold the {_KEYS[measure]}. Keep one.")
    return keys[0] if keys else None


def _ids(source: str, names: list[Any]) -> list[str]:
    index: dict[str, int] = {}
    for at, name in enumerate(names):
        place = f"{source}, ids, entry {at + 1}: {reprlib.repr(name)}"
        if type(name) not in (str, int) and not (type(name) is float and name.is_integer()):
            raise InputError(f"{place} is not a name. Write it as text.")
        if index.setdefault(cell_text(name), at) != at:
            raise InputError(f"{place} is repeated. List each id once.")
    return list(index)


def _grid(
    source: str, key: str, rows: list[Any], ids: list[str], measure: Measure, given: GivenUnits
) -> Grid:
    def locate(row: int, column: int) -> str:
        return f"{source}, {key}, row {row + 1} ({ids[row]}), column {column + 1} ({ids[column]})"

    size, values = len(ids), no_values(source, len(ids))
    if len(rows) != size:
        raise InputError(f"{source}, {key}: there are {len(rows)} rows for {size} ids. Give one for each.")
    for at, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != size:
            count = len(row) if isinstance(row, list) else 1
            raise InputError(
                f"{source}, {key}, row {at + 1} ({ids[at]}): there are {count} values for {size} ids. "
                "Make the matrix square."
            )
        if not _are_numbers(row) and not _are_numbers(row := list(map(_unquoted, row))):
            column = next(column for column, value in enumerate(row) if not _are_numbers([value]))
            raise InputError(
                f"{locate(at, column)}: {reprlib.repr(row[column])} is not a {measure}. "
                "Give a number, or null for no route."
            )
        values[at] = row
    stated = read_column_heading(key).unit
    return Grid(measure, ids, values, stated or given[measure], "heading" if stated else None, locate)


def _unquoted(value: object) -> object:
    return float(value) if isinstance(value, str) and re.fullmatch(r"-?\d{1,15}(\.\d+)?", value) else value


def _are_numbers(values: list[Any]) -> bool:
    numbers = [value for value in values if value is not None] if None in values else values
    try:
        return set(map(type, numbers)) <= {int, float} and bool(np.isfinite(float(sum(numbers))))
    except OverflowError:
        return False
