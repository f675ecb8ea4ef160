"""Tables whose cells are named: JSON, Parquet, DataFrames and lists of dicts."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from commutepool.intake.faults import quote
from commutepool.intake.limits import MAX_CELLS, MAX_ROWS, Unpacked, require_within
from commutepool.intake.tables.sheet import Sheet
from commutepool.system.errors import InputError

_SHAPE = 'Give a list with one object for each row, as in [{"id": "c1", "arrive": "8:05", ...}].'


def read_records(source: str, records: Iterable[object], name: str = "") -> Sheet:
    """A row for each dict. A nested {"home": {"lat": 1}} becomes the column "home lat"."""
    flat, unpacked = [], Unpacked(source)
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise InputError(f"{source}, row {number}: {quote(str(record))} has no column names. {_SHAPE}")
        require_within(source, number, MAX_ROWS, "rows")
        flat.append(dict(_flatten(record, unpacked)))
    header = list(dict.fromkeys(chain.from_iterable(flat)))
    require_within(source, len(header) * len(flat), MAX_CELLS, "cells")
    return _sheet(source, header, (map(record.get, header) for record in flat), name)


def read_frame(source: str, frame: Any) -> Sheet:
    """A pandas, Polars or Arrow table."""
    require_within(source, len(frame), MAX_ROWS, "rows")
    if hasattr(frame, "to_pylist"):
        return read_records(source, frame.to_pylist())
    if hasattr(frame, "iter_rows"):
        return _sheet(source, frame.columns, frame.iter_rows())
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    return _sheet(source, frame.columns, frame.itertuples(index=False, name=None))


def read_json(source: str, text: str) -> list[Sheet]:
    """A list of objects, an object a line, an object of such lists, or an object of columns."""

    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(record := dict(pairs)) < len(pairs):
            keys = [key for key, _ in pairs]
            twice = next(key for key, kept in zip(keys, [*record, None], strict=False) if key != kept)
            raise InputError(f"{source}: an object has the key {quote(twice)} twice. Keep one.")
        return record

    decoder = json.JSONDecoder(object_pairs_hook=without_repeats)
    try:
        try:
            value = decoder.decode(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            value = decoder.decode("[" + ",\n".join(filter(str.strip, re.split("[\r\n]", text))) + "]")
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: this is not valid JSON, as "
            f"{_json_cause(error)}. Correct it, or export the file again."
        ) from error

    if isinstance(value, list):
        return [read_records(source, value)]
    lists = {k: v for k, v in value.items() if isinstance(v, list) and v and isinstance(v[0], dict)}
    if lists:
        return [read_records(source, records, name) for name, records in lists.items()]
    return [read_columns(source, value)]


def _json_cause(error: json.JSONDecodeError) -> str:
    if error.msg.startswith("Unterminated") or not error.doc[error.pos :].strip():
        return "the file ends too soon, or a quotation mark or a bracket is not closed"
    return "a comma, a bracket or a double quotation mark is missing or out of place"


def read_columns(source: str, columns: Mapping[Any, Any]) -> Sheet:
    """Columns as lists of one length, or keyed by row as pandas writes them. Anything else is one row."""
    if all(isinstance(column, Mapping) for column in columns.values()):
        keys = dict.fromkeys(chain.from_iterable(columns.values()))
        return _sheet(source, columns, ([column.get(key) for column in columns.values()] for key in keys))
    if not all(isinstance(column, list | tuple) for column in columns.values()):
        return read_records(source, [columns])
    if len(set(map(len, columns.values()))) > 1:
        raise InputError(f"{source}: its lists differ in length. {_SHAPE}")
    return _sheet(source, columns, zip(*columns.values(), strict=True))


def _sheet(source: str, header: Iterable[object], rows: Iterable[Iterable[object]], name: str = "") -> Sheet:
    return Sheet(name).fill(source, enumerate(map(list, chain([header], rows))))


def _flatten(
    record: Mapping[object, object], unpacked: Unpacked, prefix: str = ""
) -> Iterator[tuple[str, object]]:
    if prefix:
        unpacked.add(len(prefix) * len(record))
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flatten(value, unpacked, f"{prefix}{key} ")
        else:
            yield f"{prefix}{key}", value
