"""The small table that gives the times of shift codes such as A or Night."""

import re
from collections.abc import Mapping

from commutepool.intake.columns import squash
from commutepool.intake.faults import CellError, quote
from commutepool.intake.rosters.day_cells import require_weekdays
from commutepool.intake.rosters.shift_cells import CellShift, exact_clock, is_off, split_shifts
from commutepool.intake.schemas import COMMUTERS, SHIFTS
from commutepool.intake.shifts import read_shifts
from commutepool.intake.tables.read_table import read_table
from commutepool.intake.tables.table import Table
from commutepool.system.errors import InputError

Codes = Mapping[str, tuple[CellShift, ...]]
"""The shifts of each code, by its `code_key`. A day off has none."""

_ORDINALS = {"first": "1", "1st": "1", "second": "2", "2nd": "2", "third": "3", "3rd": "3"}


def code_key(text: str) -> str:
    """A code without its case and spaces, the word "shift" beside it, or the zeros of `03` and `3.0`."""
    key = re.sub(r"\bshift\b| ", "", text.casefold()) or text.casefold()
    number = re.fullmatch(r"0*(\d+)([.,]00?)?", key)
    return number[1] if number else _ORDINALS.get(key, key)


def read_codes(table: Table, *, has_days: bool) -> Codes:
    """The codes in a table of shifts. A code on two rows is a split shift, unless their days or sites differ.

    Where the roster `has_days` of its own, a code's days only choose among its rows.
    """
    codes = table.values("code", code_key, if_empty="Give the shift's code.")
    cells, weeks = table.values("hours", _hours), table.values("days", require_weekdays)
    sites = [site.casefold() for site in table.texts("site")]
    rows_of: dict[str | None, list[int]] = {}
    timed: list[tuple[int, CellShift]] = []
    for index, times in enumerate(zip(table.texts("arrive"), table.texts("depart"), strict=True)):
        own = [CellShift(*times)] if any(text and not is_off(text) for text in times) else cells[index] or ()
        rows_of.setdefault(codes[index], []).append(index)
        timed += ((index, shift) for shift in own)
        if not (any(times) or table.texts("hours")[index] or _is_named_off(table, index)):
            table.blame(index, "code", "the shift has no times", "Give them, or write OFF for a day off.")
    spread = table.spread([index for index, _ in timed])
    spread.derive("arrive", [shift.arrive for _, shift in timed])
    spread.derive("depart", [shift.depart for _, shift in timed])
    shifts = read_shifts(spread, tell_nights=False)
    for (index, _), faults in ((timed[at], faults) for at, faults in spread.faults.items()):
        table.faults[index] = faults
    if table.faults:
        raise table.error()

    found: dict[str, tuple[CellShift, ...]] = {str(code): () for code in codes}
    for (index, cell), shift in zip(timed, shifts, strict=True):
        rows = rows_of[codes[index]]
        week = weeks[index] if not has_days or len({weeks[at] for at in rows}) > 1 else None
        site = sites[index] if len({sites[at] for at in rows}) > 1 else ""
        read = CellShift(
            exact_clock(shift.arrive_s), exact_clock(shift.depart_s), cell.weekdays or week or (), site
        )
        found[str(codes[index])] = tuple(dict.fromkeys((*found[str(codes[index])], read)))
    labels = zip(table.texts("label"), codes, strict=True)
    return {code_key(label): found[str(code)] for label, code in labels if label} | found


def shifts_beside(commuters: Table) -> Table | None:
    """The table of shifts on another sheet of the commuters' workbook, if there is just one."""
    found = []
    for name in commuters.sheets:
        if commuters.path and name != commuters.sheet:
            try:
                table = read_table(commuters.path, SHIFTS, sheet=name)
            except InputError:
                continue
            if COMMUTERS.fit(table.header, {}) <= 3 or squash(name) == SHIFTS.name:
                found.append(table)
    if len(found) > 1:
        names = " or ".join(quote(table.sheet) for table in found)
        raise InputError(
            f"{commuters.source}: the shifts could be on {names}. Give their table with --shifts."
        )
    return found[0] if found else None


def _hours(text: str) -> tuple[CellShift, ...]:
    shifts = () if is_off(text) else split_shifts(text)
    if shifts is None:
        raise CellError("is not a start and an end", "Write it as 07:00-15:30, or OFF for a day off.")
    return shifts


def _is_named_off(table: Table, index: int) -> bool:
    return is_off(table.texts("code")[index]) or is_off(table.texts("label")[index] or "?")
