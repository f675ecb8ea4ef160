"""Gives each shift a row, where a table has its shifts in cells or a column for each day."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from commutepool.intake.faults import CellError, quote
from commutepool.intake.numbers import PLACEHOLDERS
from commutepool.intake.rosters.cell_reader import CellReader
from commutepool.intake.rosters.day_cells import WEEKDAYS, parse_weekdays
from commutepool.intake.rosters.day_columns import day_columns, days_of
from commutepool.intake.rosters.shift_cells import CellShift, is_off
from commutepool.intake.tables.table import Table
from commutepool.system.wording import counted

_Shifts = tuple[CellShift, ...] | None


class _Entry(NamedTuple):
    """A shift of the row at `row`, the columns that its times are in, and its fault if it has one."""

    row: int
    day: str
    arrive: str = ""
    depart: str = ""
    at: tuple[int | None, int | None] = (None, None)
    fault: tuple[str, str] | None = None


def spread_shifts(table: Table, listed: Table | None) -> Table:
    """The table with one shift in each row, and without days off. `listed` is a table of shift codes."""
    week = day_columns({at: table.header[at] for at in table.matching.groups.get("week", ())})
    if not (week or "shift" in table.columns or _has_days_off(table)):
        return table
    cells = {at: table.column(at) for at in week}
    reader = CellReader(table, listed, {text for texts in cells.values() for text in texts})
    usual = _usual_shifts(table, _remembering(reader.shifts))
    if week:
        days: dict[str, dict[str | None, list[int]]] = {}
        for at, column in week.items():
            for day in days_of(column):
                label = next((other for other in days if _is_same_weekday(day, other)), day)
                days.setdefault(label, {}).setdefault(column.part, []).append(at)
        entries = list(_week(table, days, cells, _remembering(reader.day), usual))
        entries = _one_day_if_alike(table, entries, len(days))
    else:
        entries = [entry for index, day in enumerate(table.texts("day")) for entry in usual(index, day)]
        if "day" not in table.columns:
            entries.sort(key=lambda entry: parse_weekdays(entry.day))
    if reader.crosses:
        table.warn(
            "An x in a day's column was read as a day off. If it marks a shift, write its times or yes."
        )
    if listed and not (week or "shift" in table.columns):
        table.warn("--shifts was not used, as no column has codes. Name it with --column shift=NAME.")

    working = {entry.row for entry in entries}
    entries += (
        _Entry(index, "") for index in table.faults if index not in working and table.is_garbled(index)
    )
    _tell_idle_rows(
        table, [at for at in range(len(table.rows)) if at not in working and not table.is_garbled(at)]
    )
    return _as_table(table, entries)


def _is_same_weekday(day: str, other: str) -> bool:
    return parse_weekdays(day) == parse_weekdays(other) != ()


def _has_days_off(table: Table) -> bool:
    return any(map(_says_off, {*table.texts("arrive"), *table.texts("depart")}))


def _says_off(text: str) -> bool:
    return text[:1].isalpha() and text.lower() not in PLACEHOLDERS and is_off(text)


def _remembering(read: Callable[[str], _Shifts]) -> Callable[[str], _Shifts | CellError]:
    @cache
    def attempt(text: str) -> _Shifts | CellError:
        try:
            return read(text)
        except CellError as error:
            return error

    return attempt


def _entries(
    table: Table, index: int, day: str, text: str, at: int, found: _Shifts | CellError
) -> list[_Entry]:
    if found and not isinstance(found, CellError) and any(shift.site for shift in found):
        site = table.texts("site")[index].casefold()
        found = (
            tuple(shift for shift in found if shift.site == site)
            or tuple(shift for shift in found if not shift.site)
            or CellError("has no times for this row's site", "Add them to the table of shifts.")
        )
    if isinstance(found, CellError):
        return [_Entry(index, day, at=(at, at), fault=(f"{quote(text)} {found.cause}", found.remedy))]
    entries: list[_Entry] = []
    for shift in found or ():
        days = [day]
        if shift.weekdays and not day:
            days = [WEEKDAYS[number] for number in shift.weekdays]
        elif shift.weekdays and len(own := parse_weekdays(day)) == 1:
            days = [day] if own[0] in shift.weekdays else []
        elif shift.weekdays:
            fault = f"{quote(text)} names days, and so does another column", "Give the days in one place."
            return [_Entry(index, day, at=(at, at), fault=fault)]
        entries += (_Entry(index, each, shift.arrive, shift.depart, (at, at)) for each in days)
    if found and not entries:
        return [_Entry(index, day, at=(at, at), fault=(f"{quote(text)} has no times for {day}", "Add them."))]
    return entries


def _usual_shifts(
    table: Table, read: Callable[[str], _Shifts | CellError]
) -> Callable[[int, str], list[_Entry]]:
    """A row's own times, or else those of its shift cell."""
    arrivals, departures, cells = map(table.texts, ("arrive", "depart", "shift"))
    at = table.columns.get("shift")

    def usual(index: int, day: str) -> list[_Entry]:
        times = arrivals[index], departures[index]
        if any(map(_says_off, times)) and all(not text or is_off(text) for text in times):
            return []
        if any(times) or at is None:
            return [_Entry(index, day, *times)]
        if not cells[index]:
            return [
                _Entry(index, day, at=(at, at), fault=("the cell is empty", "Give the shift, or write OFF."))
            ]
        return _entries(table, index, day, cells[index], at, read(cells[index]))

    return usual


def _week(
    table: Table,
    days: dict[str, dict[str | None, list[int]]],
    cells: dict[int, list[str]],
    read: Callable[[str], _Shifts | CellError],
    usual: Callable[[int, str], list[_Entry]],
) -> Iterator[_Entry]:
    for day, parts in days.items():
        for at in parts.get(None, ()):
            for index, text in enumerate(cells[at]):
                found = read(text)
                yield from (
                    usual(index, day) if found is None else _entries(table, index, day, text, at, found)
                )
        starts, ends = parts.get("arrive", []), parts.get("depart", [])
        for start, end in zip_longest(starts, ends):
            for index in range(len(table.rows)):
                arrive, depart = (
                    table.texts(field)[index] if at is None else cells[at][index]
                    for field, at in (("arrive", start), ("depart", end))
                )
                if any(_is_time(cells[at][index]) for at in (start, end) if at is not None):
                    yield _Entry(index, day, arrive, depart, (start, end))


def _is_time(text: str) -> bool:
    return bool(text) and not is_off(text) and text.lower() not in ("x", "0")


def _one_day_if_alike(table: Table, entries: list[_Entry], days: int) -> list[_Entry]:
    """Ticks that are the same for everyone describe one day, which repeats."""
    rows: dict[str, list[_Entry]] = {}
    for entry in entries:
        rows.setdefault(entry.day, []).append(entry._replace(day=""))
    first = next(iter(rows.values()), [])
    ticks = all(entry.at == (None, None) for entry in first)
    if ticks and len(rows) > 1 and all(own == first for own in rows.values()):
        table.notes.append(f"Everyone comes on the same days, so one plan serves for {', '.join(rows)}.")
        return first
    table.notes.append(
        f"{table.source} has a column for each of {counted(days, 'day')}. To ignore them: --column week="
    )
    return entries


def _tell_idle_rows(table: Table, idle: list[int]) -> None:
    if idle:
        listed = ", ".join(str(table.numbers[index]) for index in idle[:10]) + (", ..." if idle[10:] else "")
        text = f"Rows without a shift were not planned: {len(idle):,} (row {listed})."
        if "day" in table.columns:
            table.notes.append(text)
        else:
            table.warn(text)


def _as_table(table: Table, entries: list[_Entry]) -> Table:
    spread = table.spread([entry.row for entry in entries])
    starts, ends = ([entry.at[side] for entry in entries] for side in (0, 1))
    spread.derive("day", [entry.day for entry in entries], () if "day" in table.columns else starts)
    spread.derive("shift", spread.texts("shift"), starts)
    for field, positions in (("arrive", starts), ("depart", ends)):
        left_out = table.chosen.get(field) == ""
        spread.derive(field, ["" if left_out else getattr(entry, field) for entry in entries], positions)
    for index, entry in enumerate(entries):
        if entry.fault:
            spread.blame(index, "shift", *entry.fault)
    return spread
