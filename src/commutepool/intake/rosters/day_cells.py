"""Several days in one cell."""

import datetime as dt
import re
from collections.abc import Collection
from functools import lru_cache

from commutepool.intake.dates import DATE, MONTH, WEEKDAY, DateReader
from commutepool.intake.faults import CellError
from commutepool.intake.times import plain_text

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_NAME = re.compile(rf"tue(?=sat|sun)|{WEEKDAY}(?:s\b)?|mo|tu|we|th|fr|sa|su|[mtwrfsu]")
_THROUGH = re.compile(r" ?(?:[\u2010-\u2015~]|-+|\.\.+|\b(?:to|thru|through|till?|until)\b) ?")
_AND = re.compile(r"(?:[ ,;/|&+.'\"()\[\]]|\b(?:and|only|every|on)\b)+")
_WORDS = {
    r"\b(daily|every ?day|all( days| week)?|7 days( a week)?)\b": "mon-sun",
    r"\b(week ?days?|work ?days|business days)\b": "mon-fri",
    r"\bweek ?ends?\b": "sat-sun",
}
_LETTERS = {"m": (0,), "t": (1, 3), "w": (2,), "r": (3,), "f": (4,), "s": (5, 6), "u": (6,)}
_LONGEST_RANGE = 62
NO_YEAR = rf"\d\d?/\d\d?|\d\d?\.\d\d?\.|\d\d? {MONTH}|{MONTH} \d\d?"


@lru_cache(1024)
def parse_weekdays(text: str) -> tuple[int, ...]:
    """The days in `Mon-Fri`, `Mon, Wed`, `MWF` or `1111100`, with Monday as 0. Empty for any other text."""
    plain = plain_text(text)
    if re.fullmatch("[01]{7}|[m_.-][t_.-][w_.-][tr_.-][f_.-]([s_.-][su_.-])?", plain):
        return tuple(day for day, mark in enumerate(plain) if mark not in "0_.-")
    for words, days in _WORDS.items():
        plain = re.sub(words, days, plain)
    found: list[int] = []
    for part in filter(None, _AND.split(_THROUGH.sub("-", re.sub(r"\.(?= ?-)", "", plain)))):
        names = _NAME.findall(part)
        # A lone S could be either day of the weekend, and M-T could end on either T.
        if "".join(names) != part.replace("-", "") or not names or plain in ("s", "m-t"):
            return ()
        start = len(found)
        for at, name in enumerate(names):
            day = _weekday(name, found[-1] if found else -1, names[at + 1 :])
            # Run together, letters spell words such as "must", unless they are in the week's order.
            if at and "-" not in part and day <= found[-1] and not (at == 1 and found[-1] == 6):
                return ()
            found.append(day)
        if len(names) == 2 and part == "-".join(names):
            first, last = found[start:]
            found[start:] = [(first + step) % 7 for step in range((last - first) % 7 + 1)]
    return tuple(sorted(set(found)))


def require_weekdays(text: str) -> tuple[int, ...]:
    """As `parse_weekdays`, but any other text is a fault."""
    if not (found := parse_weekdays(text)):
        raise CellError("is not a list of days", "Write them as Mon-Wed or Mon, Wed.")
    return found


def numbered_days(cells: Collection[str]) -> dict[str, list[str]]:
    """The numbers in each of `1-5`, `1,3,5` and `135`. Empty unless all cells are such, and some are lists.

    Whether 1 is Monday or Sunday changes no plan, so the days keep their numbers.
    """
    found = {}
    for text in cells:
        if not re.fullmatch(r"[0-7]([ ,;]*[0-7]| ?- ?[0-7])*", text):
            return {}
        days = re.sub(
            r"(\d) ?- ?(\d)", lambda ends: "01234567"[int(ends[1]) : int(ends[2]) + 1] or "00", text
        )
        found[text] = re.findall(r"\d", days)
        if found[text] != sorted(set(found[text])):
            return {}
    # 12 may be a number of days or a day of the month, and 3-4 a date.
    return found if any(len(days) > 2 or re.search("[,;]", text) for text, days in found.items()) else {}


def undated_days(cells: Collection[str]) -> dict[str, list[str]]:
    """The labels in `3/16, 3/18` and `Mar 17`. Empty unless all cells are such, and some are lists."""
    found = {text: re.split(" ?[,;&] ?| and ", plain_text(text)) for text in cells}
    days = [day for own in found.values() for day in own]
    if len(days) == len(found) or not all(re.fullmatch(NO_YEAR, day) for day in days):
        return {}
    return {
        text: [*dict.fromkeys(re.sub(r"\b0(?=\d)", "", day).title() for day in own)]
        for text, own in found.items()
    }


def weekdays_in_order(names: list[str]) -> list[int]:
    """The days of lower-case names such as m, t, w, t, f, where each letter is read by its neighbors."""
    days: list[int] = []
    for at, name in enumerate(names):
        days.append(_weekday(name, days[-1] if days else -1, names[at + 1 :]))
    return days


def is_weekday(name: str) -> bool:
    """Whether a lower-case word is a day's name, or its first letters."""
    return bool(_NAME.fullmatch(name))


def dates_in(text: str) -> list[str]:
    """The dates in a cell, for a `DateReader`."""
    return re.findall(rf"(?<!\d)(?:{DATE})(?![\d:])", plain_text(text))


def parse_dates(text: str, dates: DateReader) -> list[dt.date]:
    """The dates in a list or a range of them."""
    found = [dates.read(date) for date in dates_in(text)]
    between = re.split(rf"(?<!\d)(?:{DATE})(?![\d:])", plain_text(text))[1:-1]
    days = found[:1]
    for joint, date in zip(between, found[1:], strict=True):
        first = days[-1]
        if not _THROUGH.match(joint):
            days.append(date)
        elif 0 <= (date - first).days <= _LONGEST_RANGE:
            days += (first + dt.timedelta(step + 1) for step in range((date - first).days))
        else:
            raise CellError(f"is not a range of up to {_LONGEST_RANGE} days", "Name the days to plan.")
    return sorted(set(days))


def _weekday(name: str, previous: int, following: list[str]) -> int:
    if len(name) > 1:
        return [day[:2].lower() for day in WEEKDAYS].index(name[:2])
    if name == "s" and following and following[0][0] == "m":
        return 6
    return next((day for day in _LETTERS[name] if day > previous), _LETTERS[name][0])
