"""Opens a matrix file, and finds its times and distances whatever its format and shape."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from commutepool.intake.faults import quote
from commutepool.intake.tables.read_sheets import read_sheets
from commutepool.intake.tables.sheet import Sheet
from commutepool.system.errors import InputError
from commutepool.travel.matrix.grid import Contents, Grid
from commutepool.travel.matrix.json_matrix import is_json_matrix, parse_json, read_json_matrix
from commutepool.travel.matrix.long_table import read_long_table
from commutepool.travel.matrix.pair_columns import end_columns, long_header
from commutepool.travel.matrix.square_table import Square, find_squares
from commutepool.travel.matrix.units import GivenUnits, Measure, read_heading

MAX_BYTES = 2**30
_SHAPES = (
    "Give a square table with the ids along its top and down its side, a table with the columns from, to "
    "and time, or JSON with ids and durations."
)


def read_matrix(path: Path, given: GivenUnits) -> Contents:
    """The file's values as they stand."""
    source, content = str(path), _content(path)
    start = content[:1000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    document = parse_json(source, content) if re.match(rb"[{\[]\s*[\"{}\[\]]", start) else None
    del content
    if isinstance(document, dict) and is_json_matrix(document):
        return read_json_matrix(source, document, given)
    if isinstance(document, dict) and (sheet := _frame_sheet(source, document)):
        return _read_sheets(source, path, [sheet], given)
    if isinstance(document, list) and not (document and isinstance(document[0], dict)):
        raise InputError(f"{source} has no ids. {_SHAPES}")
    contents = _read_sheets(source, path, read_sheets(source, path, _fit), given)
    if isinstance(document, dict) and set(document) == set(contents.time.ids):
        values = contents.time.values
        if not np.array_equal(values, values.T, equal_nan=True):
            raise InputError(f"{source} does not say whether its keys are the places to leave. {_SHAPES}")
    return contents


def _content(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is larger than 1 GiB. Use --roads or --router at this size.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check --matrix.") from error


def _fit(row: Sequence[object]) -> int:
    """A wrong separator leaves the right one inside the cells."""
    return 10**6 if len(end_columns(row)) == 2 else sum(not re.search("[,;|\t]", str(c)) for c in row)


def _frame_sheet(source: str, document: dict[str, Any]) -> Sheet | None:
    """A data frame in the layout that pandas calls split."""
    columns, index, data = (document.get(key) for key in ("columns", "index", "data"))
    if not (isinstance(columns, list) and isinstance(index, list) and isinstance(data, list)):
        return None
    rows = ([name, *row] for name, row in zip(index, data, strict=False) if isinstance(row, list))
    return Sheet().fill(source, enumerate([["", *columns], *rows]))


def _read_sheets(source: str, path: Path, sheets: list[Sheet], given: GivenUnits) -> Contents:
    grids, squares, notes = list[Grid](), list[Square](), list[str]()
    for sheet in [sheet for sheet in sheets if not sheet.hidden] or sheets:
        name = source if len(sheets) == 1 else f"{source}, sheet {quote(sheet.name)}"
        notes += sheet.notes
        if found := long_header(sheet):
            grids += read_long_table(name, sheet, *found, given)
            if len(end_columns(sheet.rows[found[0]])) < 2:
                notes.append(f"{name}: each row was read as the drive from its first place to its second.")
        else:
            squares += find_squares(name, sheet)
    # A workbook may hold the commuters too, whose sheet names no place both ways.
    whole = [square for square in squares if not set(square.origins).isdisjoint(square.targets.values())]
    if whole or grids:
        squares = whole
    for square in squares:
        measure = _measure(square, path, given, alone=len(squares) == 1 and not grids)
        if measure is None:
            raise InputError(
                f"{square.source} does not say whether it holds times or distances. "
                "Write 'minutes', 'km' or the like in its top left cell."
            )
        grids.append(square.grid(measure, given))
    if not grids:
        raise InputError(
            f"{source} {'is not a matrix' if any(s.rows for s in sheets) else 'is empty'}. {_SHAPES}"
        )

    times, distances = ([grid for grid in grids if grid.measure == m] for m in ("time", "distance"))
    if not times:
        raise InputError(
            f"{source} seems to hold distances, and a plan needs times. Add them as a column, a sheet or a "
            "second table. If these are times, give their unit in the heading or with --matrix-time."
        )
    if len(times) > 1 or len(distances) > 1:
        kind = "times" if len(times) > 1 else "distances"
        raise InputError(f"{source} has more than one table of {kind}. Keep one, or hide the other sheets.")
    return Contents(times[0], _like(source, distances[0], times[0]) if distances else None, True, notes)


def _measure(square: Square, path: Path, given: GivenUnits, *, alone: bool) -> Measure | None:
    named = read_heading(square.heading)
    if not alone or named.unit:
        return named.measure
    by_name = read_heading(f"{path.stem} table")  # A letter at the end of a file's name is no unit.
    return "time" if given["time"] else named.measure or by_name.measure or "time"


def _like(source: str, distance: Grid, time: Grid) -> Grid:
    """The distances in the order of the times' ids."""
    if distance.ids == time.ids:
        return distance
    position = {name: at for at, name in enumerate(distance.ids)}
    if missing := [name for name in time.ids if name not in position]:
        raise InputError(f"{source} has times but no distances for {quote(missing[0])}. Add them.")
    order = [position[name] for name in time.ids]
    return replace(
        distance,
        ids=time.ids,
        values=distance.values[np.ix_(order, order)],
        locate=lambda origin, target: distance.locate(order[origin], order[target]),
    )
