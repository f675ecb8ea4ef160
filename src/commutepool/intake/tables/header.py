"""Finds a sheet's header: one row, or two of which the lower divides the columns of the upper."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from commutepool.intake.columns import squash
from commutepool.intake.rosters.day_columns import day_columns
from commutepool.intake.tables.cell_text import cell_text
from commutepool.intake.tables.sheet import TITLE_ROWS, Sheet

Fit = Callable[[Sequence[object]], int]
"""Rates a row as the header."""

_PART = re.compile(
    "(in|out|start|end|begin|finish|from|to|arrive|depart)(time)?|lat(itude)?|lon(g|gitude)?|lng"
)
_FARTHEST = 5000


class Header(NamedTuple):
    """`first` and `last` are its rows' indexes in the sheet."""

    fit: int
    first: int
    last: int
    names: list[str]


def find_header(sheet: Sheet, fit: Fit) -> Header:
    """The first of the rows near the top that fit best."""
    if not sheet.rows:
        return Header(-1, 0, 0, [])
    fits = list(map(fit, sheet.rows[:TITLE_ROWS]))
    # Where no name is known, the header is the first row that is as full as any.
    merits = fits if any(fits) else [sum(map(bool, map(cell_text, row))) for row in sheet.rows[:TITLE_ROWS]]
    top = next(at for at, merit in enumerate(merits) if merit >= max(merits) * (1 if any(fits) else 0.7))
    single = Header(fits[top], top, top, list(map(cell_text, sheet.rows[top])))
    for first in (top, top - 1):
        if 0 <= first < len(sheet.rows) - 2:
            upper, lower = (list(map(cell_text, row)) for row in sheet.rows[first : first + 2])
            names = _stacked(upper, lower, first < top)
            if names and fit(names) >= single.fit:
                return Header(fit(names), first, first + 1, names)
    return single


def buried_header(sheet: Sheet, fit: Fit, header: Header) -> str | None:
    """What to say if the header may be below the rows that are searched."""
    if len(sheet.rows) <= TITLE_ROWS or header.fit > 2:
        return None
    limit = f"The header must be among the first {TITLE_ROWS} rows that are not empty"
    for at, row in enumerate(sheet.rows[TITLE_ROWS:_FARTHEST], TITLE_ROWS):
        # The separator was chosen on the title rows, so it may be the wrong one.
        if fit(row if len(row) > 1 else re.split(r"[,;\t|]", str(row[0]))) > max(1, header.fit):
            found = f"the header seems to be row {sheet.numbers[at]}, below {at:,} title rows"
            return f"{found}. {limit}: delete the rows above it."
    return None if header.fit else f"no header was found. {limit}: delete any title rows, or add a header."


def _stacked(upper: list[str], lower: list[str], lower_is_header: bool) -> list[str] | None:
    """The names of "Monday" over "In" and "Out", or over a date. None if the rows are not such a pair."""
    width = max(len(upper), len(lower))
    upper, lower = upper + [""] * (width - len(upper)), lower + [""] * (width - len(lower))
    own = {at: name for at, name in enumerate(lower) if name and name != upper[at]}
    parts = {at for at, name in own.items() if _PART.fullmatch(squash(name))}
    days = day_columns(own).keys() & day_columns(dict(enumerate(upper))).keys()
    if lower_is_header:
        # A header that makes sense by itself owes nothing to the title above it.
        names = [squash(lower[at]) for at in parts]
        parts = {at for at in parts if names.count(squash(lower[at])) > 1}
        if len({lower[at] for at in days}) == len(days):
            days = set()
    elif own.keys() - parts - days:
        return None
    if len(parts | days) < 2:
        return None
    joined, above = [], ""
    for at in range(width):
        above = upper[at] or (above if at in parts else "")
        if at in days:
            joined.append(max(above, lower[at], key=lambda name: sum(map(str.isdigit, name))))
        else:
            joined.append(f"{above} {lower[at]}".strip() if at in parts else lower[at] or upper[at])
    return joined
