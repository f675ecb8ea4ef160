"""Finds the two columns of a table that name the ends of each drive."""

import re
from collections.abc import Sequence

from commutepool.intake.tables.cell_text import cell_text
from commutepool.intake.tables.sheet import TITLE_ROWS, Sheet
from commutepool.travel.matrix.units import words

Ends = dict[str, list[int]]
"""For "from" and for "to", the columns that could hold it."""

FROM = "from|origins?|orig|sources?|src|start|input|pickup|von|de|da|van|origine|origen|origem|desde|depart"
TO = "to|destinations?|dest|dst|targets?|end|dropoff|nach|ziel|vers|naar|destino|destinazione|hasta|arrivee"
_WHAT = "(place|point|location|loc|node|stop|site|zone)?"
_SAMPLE = 20_000


def end_columns(row: Sequence[object]) -> Ends:
    """The columns that are named for each end of a pair, for the ends that have any."""
    names = ["".join(words(cell_text(cell)[:100])) for cell in row[:100]]
    found = {
        end: [
            at
            for at, name in enumerate(names)
            if re.fullmatch(f"(id)?({spellings}){_WHAT}(v?id|name|code)?", name) and name not in ("o", "d")
        ]
        for end, spellings in (("from", f"{FROM}|o"), ("to", f"{TO}|d"))
    }
    return {end: columns for end, columns in found.items() if columns}


def long_header(sheet: Sheet) -> tuple[int, Ends] | None:
    """The position of the header and the ends' columns, if the sheet has a row for each pair."""
    for at, row in enumerate(sheet.rows[:TITLE_ROWS]):
        if len(ends := end_columns(row)) == 2:
            # Places of a square table may be called Start and End. They then also begin rows.
            firsts = {cell_text(below[0]) for below in sheet.rows[at + 1 : at + 1 + len(row)] if below != row}
            return None if firsts.issuperset(map(cell_text, row[1:])) else (at, ends)
    return _unnamed_ends(sheet)


def _unnamed_ends(sheet: Sheet) -> tuple[int, Ends] | None:
    """Under any names, such as i and j, two columns repeat the same places and never a pair of them."""
    top = next((at for at, row in enumerate(sheet.rows[:TITLE_ROWS]) if any(map(cell_text, row[2:]))), None)
    if top is None:
        return None
    rows = [row for row in sheet.rows[top + 1 : top + _SAMPLE] if len(row) > 2]
    for first in (0, 1):  # A data frame's index may come first.
        pairs = [(cell_text(row[first]), cell_text(row[first + 1])) for row in rows]
        left, right = ({pair[side] for pair in pairs} for side in (0, 1))
        repeat = 2 * max(len(left), len(right)) <= len(pairs) == len(set(pairs))
        if repeat and 2 * len(left & right) > min(len(left), len(right)) > 1:
            return top, {"from": [first], "to": [first + 1]}
    return None
