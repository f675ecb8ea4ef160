"""On which days, and in which time zone, a plan's trips go into calendars."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass, fields
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from commutepool.intake.rosters.day_cells import parse_weekdays
from commutepool.system.errors import InputError

OWN_DAYS = "table"
_YEARS = range(1970, 2200)
_EXAMPLES = "a date such as 2027-03-15, or weekdays such as Mon-Fri"


class Occurrence(NamedTuple):
    """When a planned day takes place: once on `first`, or from then on `weekdays`, with Monday as 0."""

    first: dt.date
    weekdays: tuple[int, ...] = ()
    until: dt.date | None = None

    @property
    def last(self) -> dt.date:
        """No day of it is later."""
        return (self.until or dt.date.max) if self.weekdays else self.first


@dataclass(frozen=True)
class CalendarOptions:
    """The flags that ask for calendars.

    Attributes:
        calendar: A date, weekdays such as `Mon-Fri`, or `table` for the days that the table names.
        time_zone: As the IANA database names it, such as `America/Detroit`.
        calendar_from, calendar_until: The span of weekly events. By default, from today on.
    """

    calendar: str | None = None
    time_zone: str | None = None
    calendar_from: str | None = None
    calendar_until: str | None = None

    def __post_init__(self) -> None:
        values = vars(self)
        for name in (each.name for each in fields(self)):
            # Python's dates and zones print as the flags take them.
            values[name] = None if values[name] is None else str(values[name]).strip() or None
            if values[name] and not self.calendar:
                raise InputError.of_option(name, "is only for calendars", f"Add --calendar with {_EXAMPLES}.")
        if not self.calendar:
            return
        if self.calendar != OWN_DAYS and not _date(self.calendar) and not parse_weekdays(self.calendar):
            remedy = f"Give {_EXAMPLES}, or {OWN_DAYS} for the days that the table names."
            raise InputError.of_option("calendar", f"is {self.calendar!r}", remedy)
        values["time_zone"] = _zone_name(self.time_zone)
        for name in ("calendar_from", "calendar_until"):
            if values[name] and not _date(values[name]):
                raise InputError.of_option(name, f"is {values[name]!r}", "Give a date such as 2027-03-15.")

    @property
    def zone(self) -> ZoneInfo:
        """The time zone of the plan's clock."""
        return ZoneInfo(self.time_zone or "UTC")

    @property
    def start(self) -> dt.date:
        """The first day on which a weekly event may fall."""
        return _date(self.calendar_from) or dt.datetime.now(self.zone).date()

    def occurrences(self, days: list[str]) -> dict[str, Occurrence]:
        """When each of a table's days takes place. A table without days has one, whose name is empty."""
        found = {day: self._occurrence(day, several=len(days) > 1) for day in days}
        if not any(each.weekdays for each in found.values()):
            for name in ("calendar_from", "calendar_until"):
                if getattr(self, name):
                    raise InputError.of_option(
                        name, "is for weekly events, and these have dates", "Leave it out."
                    )
        if len({(each.first, each.weekdays) for each in found.values()}) < len(found):
            raise InputError.of_option(
                "calendar", "finds one day under two names in the table", "Spell each day in one way."
            )
        return found

    def _occurrence(self, day: str, *, several: bool) -> Occurrence:
        when = self.calendar or ""
        if when == OWN_DAYS:
            when = day
        elif several:
            # A date names the week in which a table's weekdays fall.
            date, weekdays = _date(when), parse_weekdays(day)
            if date and len(weekdays) == 1:
                return Occurrence(_next(date, weekdays))
            if _date(day) or weekdays:
                remedy = f"Give {OWN_DAYS}, so that each falls on its own day."
                raise InputError.of_option("calendar", f"is {when!r}, but the table has several days", remedy)
            when = day
        if date := _date(when):
            return Occurrence(date)
        if not (weekdays := parse_weekdays(when)):
            cause = f"cannot place the day {day!r}" if day else "finds no day in the table"
            remedy = "Name the table's days by date or weekday." if several else f"Give {_EXAMPLES}."
            raise InputError.of_option("calendar", cause, remedy)
        first, until = _next(self.start, weekdays), _date(self.calendar_until)
        if until and until < first:
            raise InputError.of_option(
                "calendar_until", f"is {until}, before the first trip on {first}", "Give a later date."
            )
        return Occurrence(first, weekdays, until)


def _date(text: str | None) -> dt.date | None:
    with suppress(ValueError):
        date = dt.date.fromisoformat(text or "")
        return date if date.year in _YEARS else None
    return None


def _next(date: dt.date, weekdays: tuple[int, ...]) -> dt.date:
    """The first of these weekdays that is not before `date`."""
    return date + dt.timedelta(min((weekday - date.weekday()) % 7 for weekday in weekdays))


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() - {"localtime", "Factory"}}


def _zone_name(text: str | None) -> str:
    """Only a listed name is taken, as `ZoneInfo` makes a path of what it is given."""
    if text is None:
        raise InputError.of_option(
            "calendar", "needs a time zone", "Add --time-zone, with a name such as America/Detroit."
        )
    key = text.lower().replace(" ", "_")
    if key in _zones():
        return _zones()[key]
    close = sorted(name for name in _zones() if name.endswith(f"/{key}")) or get_close_matches(
        key, _zones(), 1, 0.8
    )
    remedy = f"Did you mean {_zones()[close[0]]}?" if close else "Give a name such as America/Detroit."
    raise InputError.of_option("time_zone", f"is {text!r}, which is not a known time zone", remedy)
