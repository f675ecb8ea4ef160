"""calendars.zip: an iCalendar file (RFC 5545) for each rider, and a list of whose each is."""

import datetime as dt
import hashlib
import re
import uuid
import zipfile
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from icalendar import Timezone, vDatetime, vDuration, vRecur, vText
from icalendar.parser import Contentline

from commutepool.store.calendars.events import Event
from commutepool.store.day_folders import RESERVED_ON_WINDOWS, safe_name
from commutepool.store.own_files import CALENDAR_INDEX
from commutepool.system.spreadsheet_csv import csv_bytes
from commutepool.system.wording import DAY_S

_UIDS = uuid.UUID("6f0c7a52-3b1e-4d59-9c47-2a8e5d1b7f34")
"""If this changed, every event in riders' calendars would be doubled."""
_WEEKDAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f]")
_OPEN_ENDED_YEARS = 10


class Wording(NamedTuple):
    """What an event says. One that is `cancelled` takes an earlier one out of the calendar."""

    summary: str
    location: str = ""
    description: str = ""
    cancelled: bool = False


def write_calendars(events: Mapping[Event, Wording], zone: ZoneInfo, sequence: int, path: Path) -> None:
    """Events are put together from icalendar's lines, most of which repeat: its components are slower."""
    own: dict[str, list[Event]] = {}
    for event in events:
        own.setdefault(event.rider, []).append(event)
    names, now = file_names(own), dt.datetime.now(dt.UTC).replace(microsecond=0)
    head = _lines("BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//commutepool//EN", "METHOD:PUBLISH")
    head += _zone_rules(zone, events)
    version = _lines(f"DTSTAMP:{_ical(vDatetime(now))}", f"SEQUENCE:{sequence}")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(CALENDAR_INDEX, csv_bytes(("commuter", "file"), names.items()))
        for rider, name in names.items():
            body = b"".join(
                _lines("BEGIN:VEVENT") + version + _lines(*_event(event, events[event], zone), "END:VEVENT")
                for event in own[rider]
            )
            archive.writestr(name, head + body + _lines("END:VCALENDAR"))


def file_names(riders: Collection[str]) -> dict[str, str]:
    """An id that is safe on every file system names its own file. Any other also gets a mark of itself."""
    spellings = Counter(rider.lower() for rider in riders)

    def name(rider: str) -> str:
        is_safe = re.fullmatch(r"[A-Za-z0-9][\w-]{0,63}", rider, re.ASCII) and spellings[rider.lower()] == 1
        if is_safe and not RESERVED_ON_WINDOWS.fullmatch(rider):
            return rider
        return f"{safe_name(rider) or 'rider'}~{hashlib.sha256(rider.encode()).hexdigest()[:12]}"

    return {rider: f"{name(rider)}.ics" for rider in riders}


def _event(event: Event, wording: Wording, zone: ZoneInfo) -> Iterator[str]:
    when, start_s = event.when, event.start_s // 60 * 60
    minutes = max(1, -((start_s - event.end_s) // 60))
    yield f"UID:{uuid.uuid5(_UIDS, chr(10).join(map(str, event.key)))}"
    yield f"DTSTART;TZID={zone.key}:{_ical(vDatetime(_on(when.first, start_s)))}"
    # Unlike an end on the clock, a duration is also right on the night when clocks change.
    yield f"DURATION:{_ical(vDuration(dt.timedelta(minutes=minutes)))}"
    if when.weekdays:
        last = when.until and _on(when.until, start_s).replace(tzinfo=zone).astimezone(dt.UTC)
        yield _weekly(tuple((day + start_s // DAY_S) % 7 for day in when.weekdays), last)
    for name, text in zip(("SUMMARY", "LOCATION", "DESCRIPTION"), wording[:3], strict=True):
        if text:
            yield f"{name}:{_ical(vText(_CONTROLS.sub(' ', text)))}"
    yield f"STATUS:{'CANCELLED' if wording.cancelled else 'CONFIRMED'}"


@lru_cache(4096)
def _weekly(weekdays: tuple[int, ...], last: dt.datetime | None) -> str:
    rule = {"FREQ": "WEEKLY", "BYDAY": [_WEEKDAYS[day] for day in weekdays]}
    return f"RRULE:{_ical(vRecur({**rule, 'UNTIL': last} if last else rule))}"


def _on(date: dt.date, time_s: int) -> dt.datetime:
    return dt.datetime.combine(date, dt.time()) + dt.timedelta(seconds=time_s)


def _zone_rules(zone: ZoneInfo, events: Collection[Event]) -> bytes:
    """The zone's changes of clock around the events, for a program that does not know it by name."""
    days = {event.when for event in events}
    first = min((when.first.year for when in days), default=2000) - 1
    last = max((min(when.last.year, when.first.year + _OPEN_ENDED_YEARS) for when in days), default=first) + 2
    return bytes(Timezone.from_tzinfo(zone, zone.key, dt.date(first, 12, 1), dt.date(last, 1, 1)).to_ical())


def _ical(value: vDatetime | vDuration | vRecur | vText) -> str:
    return value.to_ical().decode()


def _lines(*lines: str) -> bytes:
    return b"".join(map(_folded, lines))


@lru_cache(4096)
def _folded(line: str) -> bytes:
    return bytes(Contentline(line).to_ical()) + b"\r\n"  # type: ignore[no-untyped-call]
