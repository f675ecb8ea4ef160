"""What a cell of a roster says: its times, its code's times, a tick or a day off."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cached_property

from commutepool.intake.dates import split_date
from commutepool.intake.faults import CellError
from commutepool.intake.numbers import CHECK_MARKS
from commutepool.intake.rosters.day_columns import tick
from commutepool.intake.rosters.shift_cells import (
    CellShift,
    is_bare,
    is_off,
    on_twelve_hour_clock,
    split_shifts,
)
from commutepool.intake.rosters.shift_codes import Codes, code_key, read_codes, shifts_beside
from commutepool.intake.tables.table import Table, require_sound
from commutepool.intake.times import plain_text

_NO_WORK = ("0", "no", "false")


class CellReader:
    """Reads the cells of one table. `listed` is the table of shifts that the user gave."""

    def __init__(self, table: Table, listed: Table | None, day_cells: Collection[str]) -> None:
        self._table, self._listed = table, listed
        self._has_usual_times = table.matching.has("arrive", "depart", "shift")
        marks = {text.lower().rstrip("\ufe0f") for text in day_cells}
        # Beside check marks, with no other way to say no, a cross says no.
        self._x_is_off = not marks.isdisjoint(CHECK_MARKS) and all(map(tick, marks))
        self._twelve_hours = all(map(is_bare, _written_shifts({*day_cells, *table.texts("shift")})))
        self.crosses = False
        """Whether an x was taken for a day off."""
        if listed:
            _ = self._codes

    @cached_property
    def _codes(self) -> Codes:
        source = self._listed or shifts_beside(self._table)
        codes = read_codes(source, has_days=self._table.matching.has("day", "week")) if source else {}
        self._table.notes += source.notes if source else ()
        return codes

    def shifts(self, text: str) -> tuple[CellShift, ...]:
        """The shifts in a cell that should have some, unless it is a day off."""
        require_sound(text)
        if self._listed and code_key(text) in self._codes:
            return self._codes[code_key(text)]
        if (found := split_shifts(text)) is not None:
            return tuple(map(on_twelve_hour_clock, found)) if self._twelve_hours else found
        if is_off(text):
            return ()
        if code_key(text) in self._codes:
            return self._codes[code_key(text)]
        parts = [code_key(part) for part in re.split("[+/,&]", text)]
        if all(part in self._codes for part in parts):
            return tuple(shift for part in parts for shift in self._codes[part])
        if split_date(plain_text(text))[0]:
            raise CellError("is a date, which a spreadsheet makes of 7-3", "Write the shift as 07:00-15:00.")
        if self._codes:
            raise CellError("is not in the table of shifts", "Add it there, with its times or with OFF.")
        raise CellError(
            "is not a start and an end",
            "Write it as 07:00-15:30 or OFF. For codes, give --shifts a table with shift, start and end.",
        )

    def day(self, text: str) -> tuple[CellShift, ...] | None:
        """The shifts in a day's cell. None for a tick, which stands for the row's usual times."""
        if not text:
            return ()
        if (self._listed or not self._has_usual_times) and code_key(text) in self._codes:
            return self._codes[code_key(text)]
        if text.lower() == "x" and (self._x_is_off or not self._has_usual_times):
            self.crosses = True
            return ()
        if self._has_usual_times and (ticked := tick(text)) is not None:
            return None if ticked else ()
        return () if text.lower() in _NO_WORK else self.shifts(text)


def _written_shifts(cells: Collection[str]) -> Iterator[CellShift]:
    for text in cells:
        with suppress(CellError):
            yield from split_shifts(text) or ()
