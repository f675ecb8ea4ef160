"""Finds the sheet, the header and the columns of a table."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from commutepool.intake.columns import COMMUTERS, Schema, match_columns, squash
from commutepool.intake.faults import quote
from commutepool.intake.tables.cell_text import cell_text
from commutepool.intake.tables.read_sheets import read_sheets
from commutepool.intake.tables.sheet import TITLE_ROWS, Sheet
from commutepool.intake.tables.table import Table
from commutepool.system.errors import InputError

_UNIT = re.compile(r"\W*(deg(rees)?|h+:mm(:ss)?|min(ute)?s?|wgs ?84|text|24 ?h)?\W*", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?totals?\b.{0,40}", re.IGNORECASE)


def read_table(
    data: object,
    schema: Schema,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    waived: Sequence[str] = (),
) -> Table:
    """Read a path, a DataFrame or a list of dicts. The `waived` fields may be missing."""
    path = Path(data) if isinstance(data, str | os.PathLike) else None
    source = path.name if path else f"the {schema.name.removesuffix('s')} table"
    chosen = {field.strip().lower(): cell_text(name) for field, name in (columns or {}).items()}

    def fit(row: Sequence[object]) -> int:
        return schema.fit(list(map(cell_text, row[:2000])), chosen)

    sheets = read_sheets(source, data, fit)
    found = _best_sheet(source, sheets, schema, fit) if sheet is None else _named_sheet(source, sheets, sheet)
    notes = found.notes
    if len(sheets) > 1:
        notes.append(f"{source}: read the {schema.name} from the sheet {quote(found.name)}.")
        source = f"{source}, sheet {quote(found.name)}"
    if not found.rows:
        raise InputError(f"{source} is empty. Give a header and a row for each of the {schema.name}.")

    top = _header(found, fit)[1]
    header = list(map(cell_text, found.rows[top]))
    matched = match_columns(source, header, schema, chosen, waived)
    # Long reports repeat their header on each page.
    body = [at for at in range(top + 1, len(found.rows)) if found.rows[at] != found.rows[top]]
    if trim := [
        at for at in dict.fromkeys((*body[:1], *body[-3:])) if _is_trim(found.rows[at], matched, schema)
    ]:
        body = [at for at in body if at not in trim]
        listed = ", ".join(str(found.numbers[at]) for at in trim)
        notes.append(f"{source}: rows with only units, a rule or a total were ignored: {listed}.")
    if not body:
        raise InputError(f"{source} has a header but no rows. Add a row for each of the {schema.name}.")
    if top:
        notes.append(f"{source}: the header is row {found.numbers[top]}. The rows above it were ignored.")
    if renamed := [f"{field} is {quote(header[at])}" for field, at in matched.items() if header[at] != field]:
        notes.append(f"Columns of {source}: {', '.join(renamed)}.")
    if ignored := [quote(name) for at, name in enumerate(header) if name and at not in matched.values()]:
        more = f" and {len(ignored) - 20} more" if len(ignored) > 20 else ""
        notes.append(f"Columns of {source} that were ignored: {', '.join(ignored[:20])}{more}.")

    numbers, rows = [found.numbers[at] for at in body], [found.rows[at] for at in body]
    table = Table(source, path, schema, header, matched, numbers, rows, notes)
    if found.delimited:
        _check_lengths(table)
    return table


def _is_trim(row: Sequence[object], columns: Mapping[str, int], schema: Schema) -> bool:
    """Whether a row is a line of units, a rule or a total, and could not be somebody's faulty row."""
    texts = list(map(cell_text, row))
    if all(_UNIT.fullmatch(text) for text in texts):
        return True
    fields = ("site", "address", "arrive", "depart") if schema is COMMUTERS else ()
    filled = [texts[columns[field]] for field in fields if columns.get(field, len(texts)) < len(texts)]
    return bool(fields and _TOTAL.fullmatch(next(filter(None, texts)))) and all(
        not text or _TOTAL.fullmatch(text) for text in filled
    )


def _header(sheet: Sheet, fit: Callable[[Sequence[object]], int]) -> tuple[int, int]:
    """The best fit near the top, and the first row that has it."""
    fits = list(map(fit, sheet.rows[:TITLE_ROWS])) or [-1]
    return max(fits), fits.index(max(fits))


def _best_sheet(
    source: str, sheets: list[Sheet], schema: Schema, fit: Callable[[Sequence[object]], int]
) -> Sheet:
    def merit(sheet: Sheet) -> tuple[int, bool, bool, bool]:
        best, top = _header(sheet, fit)
        # A sheet of commuters can have a site, a latitude and a longitude too.
        timed = best >= 0 and "arrive" in COMMUTERS.candidates(list(map(cell_text, sheet.rows[top])))
        named = schema is not COMMUTERS and squash(sheet.name) == schema.name
        return best, timed == (schema is COMMUTERS), not sheet.hidden, named

    if len(sheets) < 2:
        return sheets[0] if sheets else Sheet()
    merits = list(map(merit, sheets))
    best = [sheet for sheet, own in zip(sheets, merits, strict=True) if own == max(merits)]
    if len(best) > 1 and max(merits)[0] > 0:
        remedy = "Choose one with --sheet NAME." if schema is COMMUTERS else "Name the right one 'sites'."
        names = ", ".join(quote(sheet.name) for sheet in best)
        raise InputError(f"{source} has several sheets that could hold the {schema.name}: {names}. {remedy}")
    return best[0]


def _named_sheet(source: str, sheets: list[Sheet], wanted: str) -> Sheet:
    """The sheet with this name, or else with this number."""
    names = [cell_text(sheet.name).casefold() for sheet in sheets]
    if not any(names):
        raise InputError(f"{source} has no sheets. Leave out --sheet.")
    for labels in (names, [str(number + 1) for number in range(len(sheets))]):
        if (label := cell_text(wanted).casefold()) in labels:
            return sheets[labels.index(label)]
    choices = ", ".join(quote(sheet.name) for sheet in sheets)
    raise InputError(f"{source} has no sheet {quote(str(wanted))}. Give --sheet one of: {choices}.")


def _check_lengths(table: Table) -> None:
    """A long row has slipped sideways, and a short one may have lost a time."""
    width = len(table.header)
    needed = max(table.columns.get("arrive", 0), table.columns.get("depart", 0)) + 1
    for index, row in enumerate(table.rows):
        if len(row) < needed:
            remedy = "Complete or delete it. An empty cell still needs its separator."
        elif len(row) > width and any(map(cell_text, row[width:])):
            remedy = 'Put quotation marks around any cell that holds the separator, as in "42,28".'
        else:
            continue
        table.blame(index, None, f"the header has {width} cells, and this row has {len(row)}", remedy)
