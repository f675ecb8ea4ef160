"""A shift in one cell, and the words for a day off."""

import re
from functools import lru_cache
from typing import NamedTuple

from commutepool.intake.dates import DATE, WEEKDAY, split_date
from commutepool.intake.faults import CellError
from commutepool.intake.numbers import PLACEHOLDERS
from commutepool.intake.other_languages import AWAY
from commutepool.intake.rosters.day_cells import parse_weekdays
from commutepool.intake.times import plain_text

_AWAY = (
    r"(day )?off( day| duty)?|rest( day)?|rdo|(annual |on |sick )?leave|a/l|pto|vac(ation)?|hol(iday)?s?|sick"
    r"|wfh|remote|telework|(work(ing)? from |at )?home( office)?|absent|free|not working|unavailable|closed"
    rf"|cancell?ed|{AWAY}"
)
_OFF = re.compile(rf"{_AWAY}|al|rd|-+|/")
_TIME = (
    r"(?:(?:12 )?(?:noon|midnight)|(?:\d\d?(?: ?[:h] ?|\.)\d\d(?::\d\d)?|\d{1,4})(?!\d)"
    r"(?: ?(?:[ap]\.? ?m\.?|hrs|hr|uhr|[aph])(?=to|[^a-z]|$))?)"
)
_MOMENT = rf"(?:(?:{DATE})(?:t|,? ))?{_TIME}"
_RANGE = re.compile(
    rf"(?<![\d:/])(?<!\d[-.])({_MOMENT})"
    rf" ?(?:[-\u2010-\u2015\u2212~\u301c\u2192]+>?|to|till?|until|thru|through|bis) ?({_MOMENT})"
)
_BARE_PAIR = re.compile(rf"(?=.*(?::|\d{{4}}|[ap]m))({_MOMENT})(?: ?[/,;_] ?| )({_MOMENT})")
_ASIDE = re.compile(r"\+ ?1 ?(d(ay)?)?|\d+(\.\d+)? ?(h|hrs?|hours?)\b|\bfrom\b")
_CLOCK = re.compile(r"([1-9]|1[0-2])(?:[:.]?([0-5]\d))?(?: ?([ap])\.?(?: ?m\.?)?)?")
_NOT_A_NAME = re.compile(
    rf"@|(?<![a-z\d])\d\d|\d[-/:]\d|\b({WEEKDAY}s?|utc|gmt|or|on.?call|stand.?by|except|not?|odd|even|alternat\w+)\b"
)
_REMEDY = "Write it as 07:00-15:30."


class CellShift(NamedTuple):
    """Two times as text, and the days of the week and the site that they are for, if only for some."""

    arrive: str
    depart: str
    weekdays: tuple[int, ...] = ()
    site: str = ""


def exact_clock(time_s: int | None) -> str:
    """A time in a form that means the same among any other times."""
    return "" if time_s is None else f"{time_s // 3600:02}:{time_s // 60 % 60:02}:{time_s % 60:02}"


def is_off(text: str) -> bool:
    """Whether a roster's cell says that someone does not come in."""
    plain = plain_text(text).strip("().* ")
    return plain in PLACEHOLDERS or bool(_OFF.fullmatch(plain))


@lru_cache(4096)
def split_shifts(text: str) -> tuple[CellShift, ...] | None:
    """Each shift in a cell such as `9a - 5p` or `Mon-Fri 6-10, 15-19`. None if it has no two times."""
    plain = plain_text(text)
    date, rest = split_date(plain)
    if len(text) > 500 or (date and not rest.strip("0: ")):
        return None
    if pair := _BARE_PAIR.fullmatch(plain):
        return (CellShift(*_with_halves(pair[1], pair[2])),)
    parts = _RANGE.split(re.sub("(-[^-/ ]+)/(?=[^-/ ]+-)", r"\1, ", plain))
    if len(parts) == 1:
        return None
    labels = [_ASIDE.sub("", label).strip(" ,;:/&|()[]-") for label in parts[::3]]
    # Each shift's label is before it, or else each is after it.
    ahead = bool(labels[0]) or not labels[-1]
    own, other = (labels[:-1], labels[-1]) if ahead else (labels[1:], "")
    if _NOT_A_NAME.search(other) or parse_weekdays(other):
        if len(own) > 1 or not parse_weekdays(other) or _NOT_A_NAME.search(own[0]):
            raise CellError("has more in it than times and days", _REMEDY)
        own = [other]
    shifts, weekdays = [], ()  # type: list[CellShift], tuple[int, ...]
    for label, start, end in zip(own, parts[1::3], parts[2::3], strict=True):
        # One letter is more likely to be a shift's code than a day.
        if days := (parse_weekdays(label) if len(label) > 1 or len(own) > 1 else ()):
            weekdays = days
        elif _NOT_A_NAME.search(label):
            raise CellError("has more in it than times and days", _REMEDY)
        if not (is_off(label) or is_off(other) or re.search(r"\b(break|lunch)\b", label)):
            shifts.append(CellShift(*_with_halves(start, end), weekdays))
    return tuple(shifts)


def is_bare(shift: CellShift) -> bool:
    """Whether both times could be on a 12-hour clock that leaves out am and pm."""
    return all((time := _CLOCK.fullmatch(text)) and not time[3] for text in shift[:2])


def on_twelve_hour_clock(shift: CellShift) -> CellShift:
    """A bare shift, in a table that shows no other clock: 9-5 is by day, and 3-11 or 11-7 could be either."""
    start, end = (int(time[1]) for text in shift[:2] if (time := _CLOCK.fullmatch(text)))
    if 7 <= start <= 9 and end < start:
        return shift._replace(depart=f"{shift.depart} pm")
    if 6 <= start <= end:
        return shift
    raise CellError(
        "could be by day or by night", "Add am and pm, or use a 24-hour clock, as in 15:00-23:00."
    )


def _with_halves(start: str, end: str) -> tuple[str, str]:
    """In 9-5pm, the time without am or pm is the one that makes a shift of up to 12 hours."""
    first, last = (
        _CLOCK.fullmatch(start),
        _CLOCK.fullmatch(end.replace("noon", "12pm").replace("midnight", "12am")),
    )
    if not first or not last or bool(first[3]) == bool(last[3]):
        return start, end
    start_min, end_min = (int(time[1]) % 12 * 60 + int(time[2] or 0) for time in (first, last))
    half = known = first[3] or last[3]
    if start_min >= end_min:
        half = "p" if known == "a" else "a"
    return (start, f"{end} {half}m") if first[3] else (f"{start} {half}m", end)
