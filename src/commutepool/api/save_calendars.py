"""Adds the riders' calendars to a result that is being written."""

import os
import shutil
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from commutepool.store.calendars.events import EventLog, read_log
from commutepool.store.calendars.options import CalendarOptions
from commutepool.store.own_files import CALENDAR_LOG, CALENDARS, is_own
from commutepool.store.result_folder import require_free
from commutepool.study.itinerary import Itinerary
from commutepool.system.errors import InputError


@dataclass(frozen=True)
class Calendars:
    """Which calendars are asked for, if any. `start_from` is another result whose calendars they update."""

    options: CalendarOptions = field(default_factory=CalendarOptions)
    start_from: Path | None = None

    @classmethod
    def of(cls, start_from: str | os.PathLike[str] | None = None, **keywords: Any) -> "Calendars":
        """From the keywords of `save`."""
        return cls(CalendarOptions(**keywords), None if start_from is None else Path(start_from))

    def require_possible(self, days: Iterable[str], folder: Path, *, anonymous: bool) -> None:
        """Raise now the InputError that writing them would raise later."""
        if not self.options.calendar:
            return
        if anonymous:
            raise InputError.of_option(
                "calendar", "names riders, and the result is anonymous", "Ask for one or the other."
            )
        self.options.occurrences(list(days))
        require_free(folder, (CALENDARS, CALENDAR_LOG))
        self._logs(folder)

    def write(self, days: Mapping[str, Itinerary], folder: Path, draft: Path) -> None:
        """Write them to the draft for `folder`. Without any, the log is kept for those that come later."""
        if self.options.calendar:
            from commutepool.report.calendars import write_rider_calendars

            write_rider_calendars(days, self.options, self._logs(folder), draft)
        elif logged := [each for each in self._results(folder) if is_own(each / CALENDAR_LOG)]:
            shutil.copyfile(logged[0] / CALENDAR_LOG, draft / CALENDAR_LOG)

    def _results(self, folder: Path) -> list[Path]:
        return list(dict.fromkeys((folder, self.start_from or folder)))

    def _logs(self, folder: Path) -> list[EventLog]:
        return list(filter(None, map(read_log, self._results(folder))))


def calendars_again(folder: Path, given: Mapping[str, str], *, anonymous: bool) -> Calendars:
    """Those that a saved result has, with the given options in place of its own."""
    has_some = is_own(folder / CALENDARS) and not anonymous
    log = read_log(folder) if given or has_some else None
    stored: dict[str, str | None] = {str(name): value for name, value in log.options.items()} if log else {}
    if "calendar" in given:
        stored = {"time_zone": stored.get("time_zone")}
    return Calendars(CalendarOptions(**{**stored, **given}))
