"""When each row travels: its day, its arrival and its departure."""

import datetime as dt
import re
from typing import NamedTuple

from commutepool.intake.dates import WEEKDAY, DateReader, serial_date, split_date
from commutepool.intake.faults import CellError, quote
from commutepool.intake.tables.table import Table
from commutepool.intake.times import DAY_S, Time, TimeReader, plain_text

_HOUR_S = 3600
_LONGEST_UNDATED_NIGHT_S = 16 * _HOUR_S
_SEVERAL_DAYS = re.compile(
    rf"\b{WEEKDAY}\b.*\b{WEEKDAY}\b"
    r"|^(daily|weekdays|weekends?|all|every ?day|(m|tu?|w|th|r|f)([-,/ ]*(tu?|w|th|r|f))+)$"
)
_SPELL_IT_OUT = "Use a 24-hour clock. For a long night shift, count on past midnight, as in 30:00 for 6 am."


class Shift(NamedTuple):
    """Times are seconds from the midnight that starts `day`."""

    day: str | None
    arrive_s: int | None
    depart_s: int | None


def read_shifts(table: Table) -> list[Shift]:
    """Each row's shift. That of a row with a fault is as much as could be read."""
    times = {*table.texts("arrive"), *table.texts("depart")}
    dates = DateReader(filter(None, (split_date(plain_text(t))[0] for t in {*times, *table.texts("day")})))
    reader = TimeReader(times, dates)
    arrivals, departures = table.values("arrive", reader.read), table.values("depart", reader.read)
    days = _read_days(table, dates)

    shifts, nights = [], []
    for index, (day, arrive, depart) in enumerate(zip(days, arrivals, departures, strict=True)):
        if not (table.texts("arrive")[index] or table.texts("depart")[index]):
            table.blame(
                index, "arrive", "both arrive and depart are empty", "Give at least one, or delete the row."
            )
        shift = _shift(table, index, day, arrive, depart)
        shifts.append(shift)
        if arrive and depart and not depart.date and shift.depart_s != depart.time_s:
            nights.append((index, depart.time_s + DAY_S - arrive.time_s))
    _check_nights(table, nights)

    labels = {shift.day for shift in shifts} - {None}
    if dates.guessed and (len(labels) > 1 or any(days)):
        order = "day/month/year" if dates.day_first else "month/day/year"
        table.notes.append(f"Dates were read as {order}. If that is wrong, write them as 2026-03-16.")
    if len(labels) < 2 and not any(days):
        # One date on every timestamp does not make a table of days.
        return [shift._replace(day=None) for shift in shifts] if labels else shifts
    for index, shift in enumerate(shifts):
        if shift.day is None and index not in table.faults:
            column = "day" if any(days) else "arrive"
            table.blame(index, column, "the row has no day, but others have one", "Give its day or date.")
    return shifts


def _read_days(table: Table, dates: DateReader) -> list[dt.date | str | None]:
    """A date, or else a label in the first spelling that the table has for it."""

    def key(text: str) -> str:
        plain = plain_text(text).rstrip(".")
        return plain[:3] if re.fullmatch(WEEKDAY, plain) else plain

    spellings = {key(text): text for text in reversed(dict.fromkeys(table.texts("day"))) if text}

    def parse(text: str) -> dt.date | str:
        plain = plain_text(text)
        if date_text := split_date(plain)[0]:
            return dates.read(date_text)
        if re.fullmatch(r"\d{5}(\.\d+)?", plain) and (date := serial_date(float(plain))):
            return date
        if len(spellings) > 1 and plain != "fr" and _SEVERAL_DAYS.search(plain):
            raise CellError("names several days", "Give the person a row for each day.")
        return spellings[key(text)]

    return table.values("day", parse)


def _shift(
    table: Table, index: int, day: dt.date | str | None, arrive: Time | None, depart: Time | None
) -> Shift:
    """Count both times from the midnight before the arrival."""
    start = day if isinstance(day, dt.date) else None
    if arrive and arrive.date:
        if start not in (None, arrive.date):
            table.blame(
                index, "day", f"the day is {start}, but the arrival is on {arrive.date}", "Correct one."
            )
        start = arrive.date
    arrive_s = arrive.time_s if arrive else None
    depart_s = depart.time_s if depart else None
    if depart and depart.date and start:
        depart_s = depart.time_s + (depart.date - start).days * DAY_S

    def blame(name: str, cause: str, remedy: str) -> None:
        table.blame(index, name, f"{quote(table.texts(name)[index])} {cause}", remedy)

    if arrive_s is not None and arrive_s > DAY_S:
        blame("arrive", "is not a time of day", "Give a time from 00:00 to 24:00.")
    elif depart and depart_s is not None:
        if arrive_s is not None and depart_s < arrive_s and not (depart.date and start):
            could_be_pm = not depart.has_half and depart_s >= _HOUR_S and arrive_s < 13 * _HOUR_S
            depart_s += DAY_S
            if could_be_pm or depart_s - arrive_s > _LONGEST_UNDATED_NIGHT_S:
                guess = "the afternoon or the next morning" if could_be_pm else "a slip or the next day"
                blame("depart", f"is before the arrival, and ambiguous: it could be {guess}", _SPELL_IT_OUT)
        elif arrive_s is not None and not 0 < depart_s - arrive_s <= DAY_S:
            blame(
                "depart",
                "is not within the 24 hours after the arrival",
                "Correct it, or give each trip a row.",
            )
        elif not 0 <= depart_s <= 2 * DAY_S:
            blame("depart", f"is not on {start} or the day after", "Correct it or the day.")
        if depart.date and not start:
            start = depart.date - dt.timedelta(depart_s > depart.time_s)
    label = day or start
    return Shift(None if label is None else str(label), arrive_s, depart_s)


def _check_nights(table: Table, nights: list[tuple[int, int]]) -> None:
    """Day shifts with their two columns swapped look like very long night shifts."""
    sound = [(index, stay_s) for index, stay_s in nights if index not in table.faults]
    long = [index for index, stay_s in sound if stay_s > 13 * _HOUR_S]
    if len(long) >= 3 and len(long) > (len(table.rows) - len(table.faults)) / 2:
        for index in long:
            cause = "like most rows, this would be a night shift of over 13 hours"
            table.blame(
                index, "depart", cause, f"Check whether arrive and depart are swapped. {_SPELL_IT_OUT}"
            )
    elif sound:
        table.notes.append(
            f"Rows that depart before they arrive were read as night shifts: {len(sound):,}, "
            f"starting with row {table.numbers[sound[0][0]]}."
        )
