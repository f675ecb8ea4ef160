"""A matrix as a table with a row for each pair: from, to, time and perhaps distance."""

import re
from collections.abc import Sequence

import numpy as np

from commutepool.intake.faults import quote
from commutepool.intake.tables.cell_text import cell_text, column_texts
from commutepool.intake.tables.sheet import Sheet
from commutepool.model.arrays import Indices
from commutepool.system.errors import InputError
from commutepool.travel.matrix.cells import read_numbers
from commutepool.travel.matrix.grid import Grid, no_values
from commutepool.travel.matrix.ids import plain_id
from commutepool.travel.matrix.pair_columns import Ends
from commutepool.travel.matrix.units import UNITS, GivenUnits, Measure, read_column_heading, words

_COST = re.compile("(total|agg)cost")
_UNNAMED = re.compile(r"Location \d+")
_SLACK = {"time": 60, "distance": 170}
"""How far a column that is rounded to minutes, or to tenths of a mile, may be from an exact one."""


def read_long_table(source: str, sheet: Sheet, top: int, ends: Ends, given: GivenUnits) -> list[Grid]:
    """A grid for each measure that has a column."""
    header = list(map(cell_text, sheet.rows[top]))
    body = [at for at in range(top + 1, len(sheet.rows)) if sheet.rows[at] != sheet.rows[top]]
    if header[ends["from"][0]] in map(cell_text, _cells(sheet, body[:10_000], ends["to"][0])):
        raise InputError(f"{source} has no header. Begin it with a row such as from,to,time (min).")
    if body and not any(cell_text(cell) for cell in _cells(sheet, body[:1], ends["from"][0])):
        units = list(map(cell_text, sheet.rows[body[0]]))
        if any(read_column_heading(unit).unit for unit in units):  # A row of units below the header.
            below = [*units, *[""] * len(header)]
            header, body = (
                [f"{name} {unit}".strip() for name, unit in zip(header, below, strict=False)],
                body[1:],
            )
    while len(body) > 1 and _is_footer(sheet.rows[body[-1]], ends):
        body.pop()
    if not body:
        raise InputError(f"{source} has a header but no rows. Add a row for each pair of places.")
    for at in body if sheet.delimited else ():
        if any(map(cell_text, sheet.rows[at][len(header) :])):
            raise InputError(
                f"{source}, row {sheet.numbers[at]}: the header has {len(header)} cells, and this row has "
                f'{len(sheet.rows[at])}. Put quotation marks around a cell that holds a comma, as in "30,5".'
            )
    table = _LongTable(source, sheet, header, body, ends)
    columns = {
        measure: [at for at, name in enumerate(header) if read_column_heading(name).measure == measure]
        for measure in UNITS
    }
    others = [at for at, name in enumerate(header) if name and not any(at in end for end in ends.values())]
    if not any(columns.values()):
        # QGIS and pgRouting call either measure a cost, so only the user can say that it is a time.
        others = [at for at in others if _COST.fullmatch("".join(words(header[at])))] or others
        if len(others) != 1 or not given["time"]:
            flag = f" If {quote(header[others[0]])} has them, give --matrix-time." if len(others) == 1 else ""
            raise InputError(
                f"{source} has no column of times. Name it as in 'time (min)' or 'duration (s)'.{flag} "
                f"Its columns are {', '.join(quote(name) for name in header[:40] if name)}."
            )
        columns["time"] = others
    return [table.grid(measure, found, given) for measure, found in columns.items() if found]


def _is_footer(row: Sequence[object], ends: Ends) -> bool:
    """Whether a row is a footnote or a total."""
    texts = [text for cell in row if (text := cell_text(cell))]
    has_pair = all(any(map(cell_text, row[at : at + 1])) for at, *_ in ends.values())
    return len(texts) == 1 or (
        not has_pair and texts[0].lower().rstrip(":") in ("total", "grand total", "sum")
    )


def _count_rows(ids: list[str]) -> bool:
    """Whether the ids only number the places, from 0 or 1, as a GIS does."""
    own = set(ids)
    return any(own == set(map(str, range(first, first + len(own)))) for first in (0, 1))


def _cells(sheet: Sheet, body: list[int], column: int) -> list[object]:
    return [row[column] if column < len(row) else "" for row in map(sheet.rows.__getitem__, body)]


class _LongTable:
    def __init__(self, source: str, sheet: Sheet, header: list[str], body: list[int], ends: Ends) -> None:
        self._source, self._sheet, self._header, self._body = source, sheet, header, body
        self._index: dict[str, int] = {}
        self._pairs = self._end("from", ends["from"]), self._end("to", ends["to"])

    def grid(self, measure: Measure, columns: list[int], given: GivenUnits) -> Grid:
        """Several columns may give one measure, as in seconds and as text, if they agree."""
        grids = [self._column_grid(measure, column, given) for column in columns]
        best = min(grids, key=lambda grid: (grid.stated_in == "cells", grid.unit_size))
        for grid in grids:
            ours, theirs = (each.values * each.unit_size for each in (best, grid))
            if (np.abs(ours - theirs) > _SLACK[measure] + 0.02 * np.abs(ours)).any():
                names = " and ".join(quote(self._header[column]) for column in columns)
                raise InputError(f"{self._source}: the columns {names} give different {measure}s. Keep one.")
        return best

    def _place(self, row: int, column: int) -> str:
        number = self._sheet.numbers[self._body[row]]
        return f"{self._source}, row {number}, column {quote(self._header[column])}"

    def _end(self, end: str, columns: list[int]) -> Indices:
        by_id = [at for at in columns if "id" in "".join(words(self._header[at]))[-2:]]
        if len(columns) > 1 and len(by_id) != 1:
            names = " or ".join(quote(self._header[at]) for at in columns)
            raise InputError(f"{self._source}: {end} could be the column {names}. Rename all but one.")
        column = (by_id or columns)[0]
        ids = self._texts(column)
        if _count_rows(ids):
            ids = self._names(end, [at for at in columns if at != column], ids) or ids
        if "" in ids:
            raise InputError(f"{self._place(ids.index(''), column)}: the cell is empty. Name the place.")
        index = self._index
        number = {name: index.setdefault(plain_id(name), len(index)) for name in dict.fromkeys(ids)}
        return np.array([number[name] for name in ids], dtype=np.int64)

    def _texts(self, column: int) -> list[str]:
        return column_texts(_cells(self._sheet, self._body, column))

    def _names(self, end: str, columns: list[int], numbers: list[str]) -> list[str] | None:
        """The name that goes with each number. ArcGIS has both in one cell, as in "Plant - c1"."""
        names = self._texts(columns[0]) if columns else []
        if not names and {"Name", "DestinationRank"} <= {*self._header}:
            both = [text.split(" - ") for text in self._texts(self._header.index("Name"))]
            names = [pair[end == "to"] for pair in both if len(pair) == 2 and not _UNNAMED.fullmatch(pair[0])]
        if len(names) != len(numbers) or "" in names:
            return None
        return names if len({*zip(names, numbers, strict=True)}) == len({*names}) == len({*numbers}) else None

    def _column_grid(self, measure: Measure, column: int, given: GivenUnits) -> Grid:
        (origins, targets), ids = self._pairs, list(self._index)
        values = no_values(self._source, len(ids))
        cells = _cells(self._sheet, self._body, column)
        numbers, unit, stated_in = read_numbers(
            cells, measure, self._header[column], given, lambda row: self._place(row, column)
        )
        values[origins, targets] = numbers
        last = values[origins, targets]
        if len(differing := np.flatnonzero((last != numbers) & ~(np.isnan(last) & np.isnan(numbers)))):
            row = int(differing[0])
            again = np.flatnonzero((origins == origins[row]) & (targets == targets[row]))[-1]
            raise InputError(
                f"{self._place(row, column)}: row {self._sheet.numbers[self._body[again]]} gives another "
                f"{measure} from {quote(ids[origins[row]])} to {quote(ids[targets[row]])}. Keep one of them."
            )
        row_numbers = np.array(self._sheet.numbers)[self._body]
        start, name = self._source, quote(self._header[column])

        def locate(origin: int, target: int) -> str:
            row = ((origins == origin) & (targets == target)).argmax()
            return f"{start}, row {row_numbers[row]}, column {name}"

        return Grid(measure, ids, values, unit, stated_in, locate)
