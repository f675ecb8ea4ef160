"""Tells a person's second shift from a row that repeats an id by mistake."""

from collections.abc import Sequence

from commutepool.intake.faults import quote
from commutepool.intake.points import Point
from commutepool.intake.shifts import Shift
from commutepool.intake.tables.table import Table


def number_shifts(
    table: Table, ids: Sequence[str], homes: Sequence[Point | None], shifts: Sequence[Shift]
) -> list[int]:
    """Each row's shift number, from 1 in order of time. Faulty rows are numbered after the sound ones."""
    if len(set(ids)) == len(ids):
        return [1] * len(ids)
    first_rows: dict[str, int] = {}
    days: dict[tuple[str, str | None], list[int]] = {}
    for index, person in enumerate(ids):
        if not person:
            continue
        same_day = days.setdefault((person, shifts[index].day), [])
        if index not in table.faults:
            first = first_rows.setdefault(person, index)
            if homes[first] != homes[index]:
                cause = f"{quote(person)} is repeated from row {table.numbers[first]}, with another home"
                table.blame(index, "id", cause, "Give each person, and each home, its own id.")
        same_day.append(index)

    numbers = [1] * len(ids)
    for (person, _), rows in days.items():
        if len(rows) == 1:
            continue
        sound: list[int] = []
        for index in sorted((i for i in rows if i not in table.faults), key=lambda i: _span(shifts[i])[0]):
            if sound and _span(shifts[index])[0] <= _span(shifts[sound[-1]])[1]:
                # The row that is higher in the table stands.
                sound[-1], later = sorted((sound[-1], index))
                other = table.numbers[sound[-1]]
                if other == table.numbers[later]:
                    table.blame(later, "shift", "two shifts of one day overlap", "Correct or delete one.")
                else:
                    cause = f"{quote(person)} is repeated from row {other}, and the times overlap"
                    table.blame(later, "id", cause, "Delete one row, or give each person their own id.")
            else:
                sound.append(index)
        for number, index in enumerate([*sound, *(i for i in rows if i in table.faults)], 1):
            numbers[index] = number
    return numbers


def _span(shift: Shift) -> tuple[int, int]:
    times = [time_s for time_s in (shift.arrive_s, shift.depart_s) if time_s is not None]
    return times[0], times[-1]
