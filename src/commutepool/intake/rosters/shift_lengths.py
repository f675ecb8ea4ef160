"""A shift that is given by its start and its length."""

import re
from contextlib import suppress

from commutepool.intake.amounts import HOURS, parse_amount, unit_in
from commutepool.intake.faults import CellError
from commutepool.intake.rosters.shift_cells import exact_clock, is_off
from commutepool.intake.shifts import time_readers
from commutepool.intake.tables.table import Table

_LONGEST_H = 16
"""More is likely to be the hours of a week."""


def end_by_length(table: Table) -> Table:
    """The table with the departure that each row's length gives."""
    if "depart" in table.chosen:
        table.columns.pop("length", None)
    if "length" not in table.columns:
        return table
    usual = unit_in(table.title("length"), HOURS)

    def parse(text: str) -> float | None:
        if re.fullmatch(r"\d+[.,](15|30|45)", text) and usual == 1:
            raise CellError("could be decimal hours, or hours and minutes", "Write it as 7.5 or 7:30.")
        return None if is_off(text) else parse_amount(text, HOURS, usual, _LONGEST_H, "8 or 7:30")

    read, ends = time_readers(table)[1]["arrive"], [""] * len(table.rows)
    for index, (start, hours) in enumerate(
        zip(table.texts("arrive"), table.values("length", parse), strict=True)
    ):
        with suppress(CellError):  # The start's fault is told when it is read as the arrival.
            if start and hours is not None:
                ends[index] = exact_clock(read(start).time_s + round(hours * 3600))
    table.derive("depart", ends, [table.columns["length"]] * len(ends))
    return table
