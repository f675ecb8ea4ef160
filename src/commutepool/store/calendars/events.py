"""calendars.json: the events that riders' calendars were given, from which later ones follow."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import TypeAdapter

from commutepool.model.community import Direction
from commutepool.model.record import Count, Seconds
from commutepool.store.calendars.options import CalendarOptions, Occurrence
from commutepool.store.own_files import CALENDAR_LOG, is_own
from commutepool.store.stored_json import read_stored

_SEQUENCE_ZERO_S = 1_735_689_600
"""The start of 2025. Seconds since then fit the 31 bits of an event's sequence until 2093."""


class Event(NamedTuple):
    """One trip in a rider's calendar. Its times count from the midnight of each day of `when`."""

    rider: str
    trip: Direction
    shift: int
    when: Occurrence
    start_s: Seconds
    end_s: Seconds

    @property
    def key(self) -> tuple[str, str, int, str]:
        """What stays the same when its trip gets another time, stop or vehicle."""
        day = "".join(map(str, self.when.weekdays)) or self.when.first.isoformat()
        return self.rider, self.trip, self.shift, day


@dataclass(frozen=True)
class EventLog:
    """Every event that was ever written for a result, and how the latest were asked for."""

    format: Literal[1]
    sequence: Count
    options: dict[Literal["calendar", "time_zone", "calendar_from", "calendar_until"], str | None]
    events: list[Event]


_STORED = TypeAdapter(EventLog)


def read_log(folder: Path) -> EventLog | None:
    """The log in a result's folder, if it has one."""
    return read_stored(folder / CALENDAR_LOG, _STORED) if is_own(folder / CALENDAR_LOG) else None


def write_log(sequence: int, options: CalendarOptions, events: Iterable[Event], folder: Path) -> None:
    """Write a folder's log."""
    log = EventLog(1, sequence, asdict(options), list(events))  # type: ignore[arg-type]
    (folder / CALENDAR_LOG).write_bytes(_STORED.dump_json(log))


def next_sequence(logs: Sequence[EventLog]) -> int:
    """It follows the clock, so that it also rises where a new plan knows nothing of the one before."""
    return max(0, int(time.time()) - _SEQUENCE_ZERO_S, *(log.sequence + 1 for log in logs))


def left_over(logs: Sequence[EventLog], events: Iterable[Event]) -> list[Event]:
    """The earlier events that none of `events` replaces."""
    earlier = {e.key: e for log in sorted(logs, key=lambda log: log.sequence) for e in log.events}
    for event in events:
        earlier.pop(event.key, None)
    return list(earlier.values())
