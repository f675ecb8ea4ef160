"""When each row travels: its day, its arrival and its departure."""

import datetime as dt
import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from commutepool.intake.dates import WEEKDAY, DateReader, serial_date, split_date
from commutepool.intake.faults import CellError, quote
from commutepool.intake.numbers import header_words
from commutepool.intake.tables.table import Table
from commutepool.intake.times import DAY_S, Time, TimeReader, plain_text
from commutepool.system.errors import InputError

_HOUR_S = 3600
_LONGEST_UNDATED_NIGHT_S = 16 * _HOUR_S
_SEVERAL_DAYS = re.compile(
    rf"\b{WEEKDAY}\b.*\b{WEEKDAY}\b"
    r"|^(daily|weekdays|weekends?|all|every ?day|(m|tu?|w|th|r|f)([-,/ ]*(tu?|w|th|r|f))+)$"
)
_OTHER_ORIGIN = re.compile(
    r"\b(min|sec|hour)\w* (after|since|from|past) (?!midnight|0+\b(?! ?[ap]m)|12 ?am|.*day)"
)
_SPELL_IT_OUT = "Use a 24-hour clock. For a long night shift, count on past midnight, as in 30:00 for 6 am."


class Shift(NamedTuple):
    """Times are seconds from the midnight that starts `day`."""

    day: str | None
    arrive_s: int | None
    depart_s: int | None


def time_readers(table: Table) -> tuple[DateReader, dict[str, Callable[[str], Time]]]:
    """What reads the table's dates, and what reads arrive and depart, in the unit that a header gives."""
    times = {*table.texts("arrive"), *table.texts("depart")}
    dates = DateReader(filter(None, (split_date(plain_text(t))[0] for t in {*times, *table.texts("day")})))
    reader = TimeReader(times, dates)
    units_s = {field: _unit_s(table.title(field)) for field in ("arrive", "depart")}
    # Nobody pads minutes to 0420, so beside such a number "(min)" is a minimum or a slip.
    if not any(units_s.values()) or any(re.fullmatch(r"0\d[0-5]\d", text) for text in times):
        return dates, dict.fromkeys(units_s, reader.read)
    either_s = max(units_s.values())
    return dates, {field: partial(reader.count, unit_s=own or either_s) for field, own in units_s.items()}


def _unit_s(title: str) -> int:
    """The seconds that a header says each number counts, or 0. "Hours" alone may mean 8.30 for 8:30."""
    words = " ".join(header_words(title))
    if re.search(r"\b(decimal|(h|hrs?|hours?) (after|since|from|past))\b", words):
        return _HOUR_S
    if re.search(r"\b(h|hh|hrs?|hours?|mm)\b", words):
        return 0
    if re.search(r"\bmins?\b|minute|min(s)?(after|since|from|past)", words):
        return 60
    return 1 if re.search(r"\b(s|secs?)\b|seconds", words) else 0


def read_shifts(table: Table, *, tell_nights: bool = True) -> list[Shift]:
    """Each row's shift. That of a row with a fault is as much as could be read."""
    dates, read = time_readers(table)
    arrivals, departures = table.values("arrive", read["arrive"]), table.values("depart", read["depart"])
    days = _read_days(table, dates)

    shifts, nights = [], []
    sound: dict[tuple[str, str, str], Shift] = {}
    rows = zip(table.texts("arrive"), table.texts("depart"), table.texts("day"), strict=True)
    for index, (cells, arrive, depart) in enumerate(zip(rows, arrivals, departures, strict=True)):
        if (shift := sound.get(cells)) is None:
            if not (cells[0] or cells[1] or (table.parents is not None and index in table.faults)):
                remedy = "Give at least one, or delete the row."
                table.blame(index, "arrive", "both arrive and depart are empty", remedy)
            shift = _shift(table, index, days[index], arrive, depart)
            if index not in table.faults:
                sound[cells] = shift
        shifts.append(shift)
        if arrive and depart and not depart.date and shift.depart_s != depart.time_s:
            nights.append((index, depart.time_s + DAY_S - arrive.time_s))
    if tell_nights:
        _check_nights(table, nights)
    _doubt_numbers(table)

    labels = {shift.day for shift in shifts} - {None}
    if dates.guessed and (len(labels) > 1 or any(days)):
        table.notes.append(dates.note)
    if len(labels) < 2 and not any(days):
        # One date on every timestamp does not make a table of days.
        return [shift._replace(day=None) for shift in shifts] if labels else shifts
    for index, shift in enumerate(shifts):
        if shift.day is None and index not in table.faults:
            column = "day" if any(days) else "arrive"
            table.blame(index, column, "the row has no day, but others have one", "Give its day or date.")
    return shifts


def _doubt_numbers(table: Table) -> None:
    """420 and 930 are odd times on a clock, and round ones in minutes."""
    titles = [table.title(field) for field in ("arrive", "depart")]
    if any(_OTHER_ORIGIN.search(" ".join(header_words(title))) for title in titles):
        raise InputError(f"{table.source} does not count its times from midnight. Write them as 08:05.")
    times = {*table.texts("arrive"), *table.texts("depart")} - {""}
    if any(map(_unit_s, titles)) or not all(re.fullmatch(r"[1-9]\d{2,3}", text) for text in times):
        return
    if all(int(t) % 15 == 0 and int(t) <= 1440 for t in times) and any(int(t) % 100 % 15 for t in times):
        table.warn(
            "Numbers were read as clock times, with 420 as 4:20. If they count minutes from midnight, "
            "add (min) to the names of their columns."
        )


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
            raise CellError(
                "names several days, but not in a known way", "Write them as Mon-Wed or Mon, Wed."
            )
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
