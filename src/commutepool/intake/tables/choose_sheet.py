"""Which sheet of a workbook holds a table."""

from collections.abc import Sequence

from commutepool.intake.columns import Schema, squash
from commutepool.intake.faults import quote
from commutepool.intake.schemas import COMMUTERS
from commutepool.intake.tables.cell_text import cell_text
from commutepool.intake.tables.header import Fit, find_header
from commutepool.intake.tables.sheet import Sheet
from commutepool.system.errors import InputError


class SheetError(InputError):
    """The sheet is in doubt. `sheets` has the names to choose from."""

    sheets: Sequence[str] = ()


def choose_sheet(source: str, sheets: list[Sheet], schema: Schema, fit: Fit, wanted: str | None) -> Sheet:
    """The sheet that the user named, or else the one whose header fits best."""
    try:
        return (
            _best_sheet(source, sheets, schema, fit)
            if wanted is None
            else _named_sheet(source, sheets, wanted)
        )
    except SheetError as error:
        error.sheets = [sheet.name for sheet in sheets if sheet.name]
        raise


def _best_sheet(source: str, sheets: list[Sheet], schema: Schema, fit: Fit) -> Sheet:
    def merit(sheet: Sheet) -> tuple[int, bool, bool, bool]:
        header = find_header(sheet, fit)
        # A sheet of commuters can have a site, a latitude and a longitude too, or a shift and its times.
        if schema is COMMUTERS:
            own_kind = "arrive" in COMMUTERS.candidates(header.names)
        else:
            own_kind = COMMUTERS.fit(header.names, {}) < len(COMMUTERS.needs) - 1
            own_kind &= "arrive" in schema.fields or "arrive" not in COMMUTERS.candidates(header.names)
        named = schema is not COMMUTERS and squash(sheet.name) == squash(schema.name)
        if schema is COMMUTERS:
            return header.fit, not sheet.hidden, own_kind, named
        return header.fit, own_kind, not sheet.hidden, named

    if len(sheets) < 2:
        return sheets[0] if sheets else Sheet()
    merits = list(map(merit, sheets))
    best = [sheet for sheet, own in zip(sheets, merits, strict=True) if own == max(merits)]
    if len(best) > 1 and max(merits)[0] > 0:
        remedy = (
            "Choose one with --sheet NAME." if schema.choosable else f"Name the right one '{schema.name}'."
        )
        names = ", ".join(quote(sheet.name) for sheet in best)
        raise SheetError(f"{source} has several sheets that could hold the {schema.name}: {names}. {remedy}")
    return best[0]


def _named_sheet(source: str, sheets: list[Sheet], wanted: str) -> Sheet:
    """The sheet with this name, or else with this number."""
    names = [cell_text(sheet.name).casefold() for sheet in sheets]
    if not any(names):
        raise SheetError(f"{source} has no sheets. Leave out --sheet.")
    for labels in (names, [str(number + 1) for number in range(len(sheets))]):
        if (label := cell_text(wanted).casefold()) in labels:
            return sheets[labels.index(label)]
    choices = ", ".join(quote(sheet.name) for sheet in sheets)
    raise SheetError(f"{source} has no sheet {quote(str(wanted))}. Give --sheet one of: {choices}.")
