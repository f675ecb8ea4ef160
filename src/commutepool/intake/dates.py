"""Dates, as people write them."""

import datetime as dt
import re
from collections.abc import Iterable
from contextlib import suppress

from commutepool.intake.faults import CellError

WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH = f"(?:{'|'.join(_MONTHS)})[a-z]*\\.?"
_DAY = r"\d{1,2}(?:st|nd|rd|th)?"
_YEAR = r"(?:\d{4}|\d{2})"
DATE = (
    rf"\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]{_YEAR}|20\d\d[01]\d[0-3]\d"
    rf"|{_DAY}\.?[- ]{MONTH}[-, ]+{_YEAR}|{MONTH} {_DAY},? {_YEAR}"
)
_DATE = re.compile(rf"(?:{WEEKDAY}\.?,? )?({DATE})(?:$|t|,? (?:at )?)")
_EITHER_ORDER = re.compile(r"\d\d?[-/]\d\d?[-/]\d+")


def split_date(text: str) -> tuple[str | None, str]:
    """The date that starts a lower-case text, if any, and the rest of it."""
    found = _DATE.match(text)
    return (found[1], text[found.end() :]) if found else (None, text)


def serial_date(days: float) -> dt.date | None:
    """The date of a spreadsheet's serial number, for the years 1982 to 2091."""
    return dt.date(1899, 12, 30) + dt.timedelta(int(days)) if 30_000 <= days < 70_000 else None


class DateReader:
    """Reads 3/4/2026 in the order that suits all of a table's dates.

    That is the order under which more of them exist, and then the one that puts them closer together.

    Attributes:
        guessed: Whether the other order would also have given real dates, and different ones.
    """

    def __init__(self, dates: Iterable[str]) -> None:
        open_to_doubt = {text for text in dates if _EITHER_ORDER.fullmatch(text)}
        readings: dict[bool, set[dt.date]] = {False: set(), True: set()}
        for day_first, real in readings.items():
            for text in open_to_doubt:
                with suppress(ValueError):
                    real.add(_date(text, day_first))

        def merit(day_first: bool) -> tuple[int, int]:
            real = readings[day_first]
            return len(real), (min(real) - max(real)).days if real else 0

        self.day_first = max(readings, key=merit)
        self.guessed = len(readings[False]) == len(readings[True]) and readings[False] != readings[True]

    @property
    def note(self) -> str:
        """What to tell the user if the order was guessed."""
        order = "day/month/year" if self.day_first else "month/day/year"
        return f"Dates were read as {order}. If that is wrong, write them as 2026-03-16."

    def read(self, text: str) -> dt.date:
        """The date in a text from `split_date`."""
        try:
            return _date(text, self.day_first)
        except ValueError:
            raise CellError(
                "has a date that does not exist, or is in another order than the table's others",
                "Write dates as 2026-03-16.",
            ) from None


def _date(text: str, day_first: bool) -> dt.date:
    if text.isdigit():
        return dt.date.fromisoformat(text)
    parts = re.findall(r"\d+", text)
    if named := re.search(MONTH, text):
        (day, year), month = parts, str(_MONTHS.index(named[0][:3]) + 1)
    elif len(parts[0]) == 4:
        year, month, day = parts
    elif day_first or "." in text:
        day, month, year = parts
    else:
        month, day, year = parts
    return dt.date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
