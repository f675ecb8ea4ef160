"""Finds the columns of a roster that each stand for a day."""

import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from commutepool.intake.columns import Matching
from commutepool.intake.dates import WEEKDAY, serial_date, split_date
from commutepool.intake.faults import CellError
from commutepool.intake.numbers import parse_yes_no
from commutepool.intake.other_languages import weekdays_in_english
from commutepool.intake.rosters.day_cells import WEEKDAYS, is_weekday, parse_weekdays, weekdays_in_order
from commutepool.intake.rosters.shift_cells import is_off, split_shifts
from commutepool.intake.times import plain_text

_PARTS = {
    "arrive": re.compile(r"\b(in|start|begin|from|arr|arrive|arrival)\b"),
    "depart": re.compile(r"\b(out|end|finish|stop|to|until|dep|depart|departure|leave)\b"),
}
_FILLER = re.compile(
    r"\b(works?|working|on ?site|on|office|shift|times?|hours|hrs|schedule|clock|y/n)\b|[?()\[\]]"
    r"|^(is|(work)?days|attends?|commutes?|rides?|travels?)\b"
)
_MONTH = (
    "(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    r"|(nov|dec)(ember)?)\.?"
)
_UNDATED = (
    rf"\d\d?[-/]\d\d?|\d\d?\.\d\d?\.?|\d\d?(st|nd|rd|th)?[- ]?{_MONTH}|{_MONTH}[- ]?\d\d?(st|nd|rd|th)?"
)
_LABEL = re.compile(
    rf"({WEEKDAY}\.?,? )?({_UNDATED})( {WEEKDAY})?|{WEEKDAY}\.?,? \d\d?(st|nd|rd|th)?"
    rf"|\d\d? {WEEKDAY}|day ?\d\d?|(week|wk?) ?(\d\d?|[ab]) {WEEKDAY}|{WEEKDAY} (week|wk?) ?(\d\d?|[ab])"
    rf"|{WEEKDAY}( ?(-|\u2013|to|/|&|,) ?{WEEKDAY})+|weekdays|weekends?"
)
_AT_WORK = re.compile(r"w|on|in|work(s|ing)?|(in )?office|on[- ]?site|present|[1-9]\d?([.,]\d+)?( ?h(rs?)?)?")


class DayColumn(NamedTuple):
    """`day` is as a `day` column would have it. `part` is arrive or depart for a column of one time."""

    day: str
    part: str | None


def day_columns(names: Mapping[int, str]) -> dict[int, DayColumn]:
    """The columns, among these, that are named for a day."""
    english = weekdays_in_english((name for name in names.values() if len(name.split()) < 4), least=3)
    found = {at: column for at, name in names.items() if (column := _day_column(english.get(name, name)))}
    short = {at: column for at, column in found.items() if is_weekday(column.day) and len(column.day) < 3}
    found = {at: column for at, column in found.items() if at not in short}
    for part in (None, *_PARTS):
        run = [at for at, column in short.items() if column.part == part]
        days = weekdays_in_order([short[at].day for at in run])
        # "M" and "F" alone are not days.
        if len(run) >= 3 and all((b - a) % 7 == 1 for a, b in pairwise(days)):
            found |= {at: DayColumn(WEEKDAYS[day], part) for at, day in zip(run, days, strict=True)}
    numbers = {at: int(name) for at, name in names.items() if re.fullmatch(r"[0-3]?\d", name, re.ASCII)}
    counts_on = all(after in (before + 1, 1) for before, after in pairwise(numbers.values()))
    if not found and len(numbers) >= 5 and counts_on:
        found = {at: DayColumn(f"Day {number}", None) for at, number in numbers.items()}
    # Beside "Mon In" and "Mon Out", "Mon Hours" is a sum.
    paired = {column.day for column in found.values() if column.part}
    return _in_weeks({at: own for at, own in sorted(found.items()) if own.part or own.day not in paired})


def days_of(column: DayColumn) -> list[str]:
    """The day of a column, or the several of one such as "Mon-Thu"."""
    several = parse_weekdays(column.day)
    return [WEEKDAYS[number] for number in several] if len(several) > 1 else [column.day]


def _in_weeks(found: dict[int, DayColumn]) -> dict[int, DayColumn]:
    """A Monday that comes again after other days is that of the next week."""
    weeks, seen, last = {}, Counter[DayColumn](), dict[str | None, str]()
    for at, column in found.items():
        seen[column] += last.get(column.part) != column.day
        weeks[at], last[column.part] = seen[column], column.day
    if max(weeks.values(), default=1) == 1 or not all(is_weekday(own.day.lower()) for own in found.values()):
        return found
    return {at: own._replace(day=f"Week {weeks[at]} {own.day}") for at, own in found.items()}


def find_week(matching: Matching) -> list[int]:
    """The columns of days, if they say when people travel."""
    found = day_columns(matching.free())
    days = {day for column in found.values() for day in days_of(column)}
    if not matching.cells:
        return list(found) if len(days) > 1 else []
    if matching.has("day"):
        return []
    texts = Counter(text for at in found for text in matching.cells(at)[:2000] if text)
    if not matching.has("arrive", "depart", "shift"):
        if len(found) == 1 and len(days) > 1:  # That is a column of shifts, or of days.
            return []
        return list(found) if texts and (len(days) > 1 or any(map(_has_times, texts))) else []
    # The rows have times of their own, so a lone "Saturday" is an extra, and other content a note.
    if len(days) < 2 or len(found) < 2 or all(day.lower().startswith(("sat", "sun")) for day in days):
        return []
    timed = any(column.part for column in found.values()) or "shifts" in matching.given
    known = sum(count for text, count in texts.items() if tick(text) is not None or _has_times(text))
    return list(found) if texts and (timed or 2 * known >= texts.total()) else []


def tick(text: str) -> bool | None:
    """Whether a cell says that someone comes in, at their usual times. None if it says something else."""
    if not text or is_off(text):
        return False
    with suppress(CellError):
        return bool(parse_yes_no(text))
    return True if _AT_WORK.fullmatch(text.lower()) else None


def _has_times(text: str) -> bool:
    try:
        return split_shifts(text) is not None
    except CellError:
        return True


@lru_cache(1024)
def _day_column(name: str) -> DayColumn | None:
    plain = plain_text(re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", name)).replace("_", " ")
    # pandas numbers a repeated name, and R puts an X before a date.
    plain = re.sub(rf"^({WEEKDAY})\.\d$|^x(?=\d+\.\d)", r"\1", plain)
    plain = re.sub(rf"^({WEEKDAY})(?=(in|out|start|end)$)", r"\1 ", plain)
    plain = re.sub(rf"({WEEKDAY}) to ({WEEKDAY})", r"\1-\2", plain)
    parts = [part for part, words in _PARTS.items() if words.search(plain)]
    if len(parts) == 1 and "in office" not in plain:
        # The number in "Mon Start 2" is that of a split shift's part.
        plain = re.sub(rf"{_PARTS[parts[0]].pattern}(( time)? [12]$)?", "", plain)
    else:
        plain, parts = _PARTS["arrive"].sub("", _PARTS["depart"].sub("", plain)), []
    plain, part = " ".join(_FILLER.sub(" ", plain).split()).strip("-:,/ "), parts[0] if parts else None
    date, rest = split_date(plain)
    if date and (not rest.strip("0: ") or re.fullmatch(WEEKDAY, rest)):
        return DayColumn(date, part)
    if re.fullmatch(r"\d{5}", plain) and (serial := serial_date(int(plain))):
        return DayColumn(serial.isoformat(), part)
    if is_weekday(plain := plain.rstrip(".")):
        return DayColumn(plain if len(plain) < 3 else plain.title().replace("days", "day"), part)
    return DayColumn(plain.title(), part) if _LABEL.fullmatch(plain) else None
