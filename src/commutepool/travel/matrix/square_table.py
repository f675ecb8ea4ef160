"""A matrix as a square table: a row for each place to leave, and a column for each place to reach."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from commutepool.intake.faults import quote
from commutepool.intake.tables.cell_text import cell_text
from commutepool.intake.tables.sheet import TITLE_ROWS, Sheet
from commutepool.system.errors import InputError
from commutepool.travel.matrix.cells import read_numbers
from commutepool.travel.matrix.grid import Grid, no_values
from commutepool.travel.matrix.ids import plain_id
from commutepool.travel.matrix.pair_columns import FROM, TO
from commutepool.travel.matrix.units import GivenUnits, Measure, read_heading

_TOTALS = ("grand total", "total")
_ROWS_ARE_TARGETS = re.compile(rf"(?i:({TO})\W+({FROM})\b)|(to|dest|destination|target)(_id|_name)?$")
"""A corner such as "to / from", or the name of the index that a data frame was pivoted on."""


@dataclass(frozen=True)
class Square:
    """Where a square table lies in its sheet.

    Attributes:
        headings: The texts that may say what it holds, the nearest first.
        targets: The id of each column of values.
        origins: The id of each of `rows`.
    """

    source: str
    sheet: Sheet
    headings: list[str]
    targets: dict[int, str]
    rows: list[int]
    origins: list[str]

    @property
    def heading(self) -> str:
        """The nearest heading that names a unit, or else one that names a measure."""
        return max(self.headings, key=lambda text: [bool(part) for part in read_heading(text)[::-1]])

    def grid(self, measure: Measure, given: GivenUnits) -> Grid:
        """Its values, taken as this measure."""
        source, columns, targets = self.source, list(self.targets), list(self.targets.values())
        numbers, origins = [self.sheet.numbers[at] for at in self.rows], self.origins
        for kind, names in (("column", targets), ("row", origins)):
            if len(set(names)) < len(names):
                twice = next(name for at, name in enumerate(names) if name in names[:at])
                raise InputError(f"{source} has more than one {kind} for {quote(twice)}. Keep one.")
        ids = list(dict.fromkeys([*targets, *origins]))
        values, position = no_values(source, len(ids)), {name: at for at, name in enumerate(ids)}

        def place(row: int, target: str) -> str:
            return f"{source}, row {numbers[row]} ({origins[row]}), column {quote(target)}"

        rows = map(self.sheet.rows.__getitem__, self.rows)
        cells = [row[column] if column < len(row) else "" for row in rows for column in columns]
        found, unit, stated_in = read_numbers(
            cells, measure, self.heading, given, lambda at: place(at // len(columns), ids[at % len(columns)])
        )
        values[[position[name] for name in origins], : len(columns)] = found.reshape(len(origins), -1)
        if _ROWS_ARE_TARGETS.match(self.headings[0]):
            return Grid(
                measure, ids, values.T, unit, stated_in, lambda a, b: place(origins.index(ids[b]), ids[a])
            )
        return Grid(measure, ids, values, unit, stated_in, lambda a, b: place(origins.index(ids[a]), ids[b]))


def find_squares(source: str, sheet: Sheet) -> Iterator[Square]:
    """The square tables of a sheet. One of distances may stand below one of times, with its own header."""
    if (top := _header(sheet)) is None:
        return
    header = sheet.rows[top][1:]
    tops = [at for at in range(top, len(sheet.rows)) if sheet.rows[at][1:] == header]
    start = 0
    for top, end in zip(tops, [*tops[1:], len(sheet.rows)], strict=True):
        # What follows the last row is a footnote, or the next table's title.
        while (
            end > top + 1
            and len(_texts(sheet.rows[end - 1])) == 1
            and not _names(sheet.rows[end - 1], header)
        ):
            end -= 1
        titles = [" ".join(_texts(row)) for row in sheet.rows[start:top]]
        if square := _square(source, sheet, top, list(range(top + 1, end)), [*titles[::-1], sheet.name]):
            yield square
        start = end


def _header(sheet: Sheet) -> int | None:
    """The first row that is about as wide as any, or whose cells begin the rows below it."""
    rows = list(map(_texts, sheet.rows[: TITLE_ROWS + 1]))
    widest = max(map(len, rows), default=0)
    for at, texts in enumerate(rows):
        if len(texts) >= max(2, widest - 1) or len({row[0] for row in rows[at + 1 :]} & set(texts)) >= 2:
            return at
    return None


def _texts(row: Sequence[object]) -> list[str]:
    return [text for cell in row if (text := cell_text(cell))]


def _names(row: Sequence[object], header: Sequence[object]) -> bool:
    return _texts(row)[0] in _texts(header)


def _square(source: str, sheet: Sheet, top: int, rows: list[int], titles: list[str]) -> Square | None:
    if not rows:
        return None
    header = [plain_id(cell_text(cell)) for cell in sheet.rows[top]]

    def column(at: int) -> list[str]:
        return [plain_id(cell_text(sheet.rows[r][at])) if at < len(sheet.rows[r]) else "" for r in rows]

    if all(len(sheet.rows[r]) == len(header) + 1 and cell_text(sheet.rows[r][-1]) for r in rows):
        header.insert(0, "")  # R leaves out the corner.
    # R puts an X before a column's name that starts with a digit, and a dot for each space.
    mangled = {re.sub(r"^(?=\d)", "X", re.sub(r"[^\w.]", ".", name)): name for name in column(0)}
    mangled |= {name: name for name in column(0)}
    header = [mangled.get(name, name) for name in header]
    if all(re.fullmatch(r"[\d.,]+", name) for name in header) and _zero_diagonal(
        sheet, [top, *rows], list(range(len(header)))
    ):
        raise InputError(f"{source} has no ids. Put the site names and commuter ids along its top and side.")
    named = [at for at, name in enumerate(header) if name]
    # The ids of the rows are in one of the first columns, or in the last as Parquet keeps them.
    shared = {
        at: len(set(column(at)) & set(header) - {"", header[at]}) for at in (0, 1, 2, -1)[: len(header)]
    }
    label = max(shared, key=shared.__getitem__)
    origins = column(label)
    if 2 * shared[label] <= min(len(named) - 1, len(rows)) or (
        label in named and _zero_diagonal(sheet, rows, named)
    ):
        label = next((at for at in range(len(header)) if any(column(at))), 0)
        origins = column(label)
        if _zero_diagonal(sheet, rows, named):  # The rows are in the order of the columns.
            return Square(
                source,
                sheet,
                ["", *titles],
                {at: header[at] for at in named},
                rows,
                [header[at] for at in named],
            )
        if header[label] and not re.search("from|orig|id|name|home|time|dur|min", header[label].lower()):
            return None
    label %= len(header)
    targets = {
        at: header[at]
        for at in named
        if (at > label or (label == len(header) - 1 > at)) and header[at].lower() not in _TOTALS
    }
    kept = [(row, name) for row, name in zip(rows, origins, strict=True) if name.lower() not in _TOTALS]
    for row, name in kept:
        place = f"{source}, row {sheet.numbers[row]}"
        if not name:
            raise InputError(f"{place} has no id. Begin it with the place that its drives leave from.")
        if any(map(cell_text, sheet.rows[row][max(label, *named) + 1 :])):
            raise InputError(
                f"{place} has more values than the header has ids. Give each column an id, and put "
                'quotation marks around a cell that holds a comma, as in "30,5".'
            )
    if not targets or not kept:
        return None
    return Square(
        source, sheet, [header[label], *titles], targets, [r for r, _ in kept], [n for _, n in kept]
    )


def _zero_diagonal(sheet: Sheet, rows: list[int], columns: list[int]) -> bool:
    if len(rows) != len(columns):
        return False
    cells = (sheet.rows[row][at : at + 1] for row, at in zip(rows, columns, strict=True))
    return all(re.fullmatch(r"[-0.,:]*", "".join(map(cell_text, cell))) for cell in cells)
