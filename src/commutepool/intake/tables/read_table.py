"""Finds the sheet, the header and the columns of a table."""

import os
import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from commutepool.intake.columns import Matching, Schema, match_columns
from commutepool.intake.faults import quote
from commutepool.intake.tables.cell_text import cell_text, column_texts
from commutepool.intake.tables.choose_sheet import choose_sheet
from commutepool.intake.tables.header import buried_header, find_header
from commutepool.intake.tables.read_sheets import read_sheets
from commutepool.intake.tables.table import Table
from commutepool.intake.tables.trim import is_sum, is_trim
from commutepool.system.errors import Fault, InputError

_SIGNS_OF_DATA = re.compile(r"-?\d{1,3}[.,]\d\d+($|, ?-?\d)"), re.compile(r"\d\d?:\d\d")


def read_table(
    data: object,
    schema: Schema,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    waived: Sequence[str] = (),
) -> Table:
    """Read a path, a DataFrame or a list of dicts. The `waived` fields may be missing."""
    table = open_table(data, schema, sheet=sheet, columns=columns, waived=waived)
    require_usable(table)
    table.notes += column_notes(table)
    return table


def open_table(
    data: object,
    schema: Schema,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    waived: Sequence[str] = (),
) -> Table:
    """As `read_table`, but what is wrong with the columns is left in `Table.matching`."""
    path = Path(data) if isinstance(data, str | os.PathLike) else None
    source = path.name if path else f"the {schema.name.removesuffix('s')} table"
    chosen = {field.strip().lower(): cell_text(name) for field, name in (columns or {}).items()}

    def fit(row: Sequence[object]) -> int:
        texts = list(map(cell_text, row[:2000]))
        found = schema.fit(texts, chosen)
        # In a row of data, the site Plant looks like a column's name, and the longitude 21.01 like a date.
        signs = sum(any(map(sign.match, texts)) for sign in _SIGNS_OF_DATA) if found else 0
        return 0 if signs and (found == 1 or signs == len(_SIGNS_OF_DATA)) else found

    sheets = read_sheets(source, data, fit)
    found = choose_sheet(source, sheets, schema, fit, sheet)
    notes = found.notes
    if len(sheets) > 1:
        notes.append(f"{source}: read the {schema.name} from the sheet {quote(found.name)}.")
        source = f"{source}, sheet {quote(found.name)}"
    if not found.rows:
        raise InputError(f"{source} is empty. Give a header and a row for each of the {schema.name}.")

    header = find_header(found, fit)
    # Long reports repeat their header on each page.
    repeats = found.rows[header.first : header.last + 1]
    body = [at for at in range(header.last + 1, len(found.rows)) if found.rows[at] not in repeats]
    ends = {at: list(map(cell_text, found.rows[at])) for at in (*body[:1], *body[-3:])}
    trim = [at for at, texts in ends.items() if is_trim(texts, header.names, schema)]
    if body and body[-1] not in trim and is_sum(ends[body[-1]], [found.rows[at] for at in body[:-1]]):
        trim.append(body[-1])
    units = ends[body[0]] if body and body[0] in trim else []
    if trim:
        body = [at for at in body if at not in trim]
        listed = ", ".join(str(found.numbers[at]) for at in trim)
        notes.append(f"{source}: rows with only units, a rule or a total were ignored: {listed}.")
    if header.first:
        notes.append(
            f"{source}: the header is row {found.numbers[header.first]}. The rows above it were ignored."
        )

    numbers, rows = [found.numbers[at] for at in body], [found.rows[at] for at in body]
    cells = cache(lambda at: column_texts([row[at] if at < len(row) else "" for row in rows]))
    matching = Matching(header.names, cells, frozenset(waived))
    match_columns(matching, schema, chosen)
    if matching.problems and (buried := buried_header(found, fit, header)):
        if "seems" in buried:
            raise InputError(f"{source}: {buried}")
        matching.problems.insert(0, buried)
    names = [each.name for each in sheets if each.name]
    table = Table(source, path, schema, matching, numbers, rows, notes, names, found.name, units, chosen)
    if found.delimited:
        _check_lengths(table)
    return table


def require_usable(table: Table) -> None:
    """Raise an InputError if the table lacks a column, or has no rows."""
    if not table.rows and (table.columns or not table.matching.problems):
        raise InputError(
            f"{table.source} has a header but no rows. Add a row for each of the {table.schema.name}."
        )
    if problems := table.matching.problems:
        names = ", ".join(quote(name) for name in table.header[:40] if name)
        lines = [f"{table.source}: {problem}" for problem in problems]
        faults = [
            Fault(f"cannot be read, as {cause}", remedy, table.file, table.named_sheet)
            for cause, remedy in map(_halves, problems)
        ]
        raise InputError("\n".join([*lines, f"Its columns are {names}."]), faults=faults)


def _halves(problem: str) -> tuple[str, str]:
    """A problem's first sentence, and the rest."""
    found = re.fullmatch(r"(.*?)\. ((?:Add|Give|Choose|Rename|The|It) .*)", problem)
    return (found[1], found[2]) if found else (problem, "")


def column_notes(table: Table) -> list[str]:
    """Which columns were taken under another name, and which were ignored."""
    notes, header = [], table.header
    if renamed := [
        f"{field} is {quote(header[at])}" for field, at in table.columns.items() if header[at] != field
    ]:
        notes.append(f"Columns of {table.source}: {', '.join(renamed)}.")
    used = {*table.columns.values(), *(at for group in table.matching.groups.values() for at in group)}
    if ignored := [quote(name) for at, name in enumerate(header) if name and at not in used]:
        more = f" and {len(ignored) - 20} more" if len(ignored) > 20 else ""
        notes.append(f"Columns of {table.source} that were ignored: {', '.join(ignored[:20])}{more}.")
    return notes


def _check_lengths(table: Table) -> None:
    """A long row has slipped sideways, and a short one may have lost a time."""
    width = len(table.header)
    needed = max(table.columns.get(field, 0) for field in ("arrive", "depart", "shift")) + 1
    # Some programs leave out a week's empty last cells. If only the last row lacks them, it was cut off.
    week = table.matching.groups.get("week")
    if week and all(len(row) > week[-1] for row in table.rows[:-1]):
        needed = max(needed, week[-1] + 1)
    for index, row in enumerate(table.rows):
        if len(row) < needed:
            remedy = "Complete or delete it. An empty cell still needs its separator."
        elif len(row) > width and any(map(cell_text, row[width:])):
            remedy = 'Put quotation marks around any cell that holds the separator, as in "42,28".'
        else:
            continue
        table.blame(index, None, f"the header has {width} cells, and this row has {len(row)}", remedy)
