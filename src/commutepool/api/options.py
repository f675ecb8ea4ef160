"""Sorts the keywords of a run, whether they come from Python, the command or the server."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from commutepool.api.table_options import TableOptions
from commutepool.api.travel_options import TravelOptions
from commutepool.model.rules import Rules, require_number
from commutepool.model.settings import Settings
from commutepool.planning.request import Request
from commutepool.planning.rule_options import READERS, rules_with
from commutepool.store.calendars.options import CalendarOptions
from commutepool.system.errors import Fault, InputError, KeywordError


@dataclass(frozen=True)
class RunOptions:
    """Where a run computes and how it writes. None of it shapes the plan."""

    workers: int | None = field(default=None, metadata={"local": True})
    scheduler: str | None = field(default=None, metadata={"local": True})
    anonymous: bool = False

    def __post_init__(self) -> None:
        if self.workers is not None:
            require_number("--workers", self.workers, 1, 1024, whole=True)


_FIELDS = {
    each.name: each
    for family in (Rules, Settings, TableOptions, TravelOptions, RunOptions, CalendarOptions)
    for each in fields(family)
}
KEYWORDS = frozenset({*_FIELDS, "preset"})
LOCAL_KEYWORDS = frozenset(
    {*READERS, *(name for name, each in _FIELDS.items() if each.metadata.get("local"))}
)
"""Those that name a file, a service or the machine's cores. A server must not take them from a request."""


@dataclass(frozen=True)
class Options:
    """Every option of a run. Each field of each part is a keyword of `of`."""

    rules: Rules
    settings: Settings
    table: TableOptions
    travel: TravelOptions
    run: RunOptions
    calendar: CalendarOptions

    @classmethod
    def of(cls, rules: Rules | None = None, /, **keywords: Any) -> "Options":
        """Check the keywords, and read the files of the rules. One that is None counts as not given."""
        for name in keywords.keys() - KEYWORDS:
            close = get_close_matches(name, KEYWORDS, n=1)
            remedy = f"Did you mean {close[0]}?" if close else f"Give any of: {', '.join(sorted(KEYWORDS))}."
            raise KeywordError(
                f"There is no option {name!r}. {remedy}",
                faults=[Fault("is not an option", remedy, option=name)],
            )
        if not isinstance(rules, Rules | None):
            raise InputError(f"rules is {rules!r}. Give a Rules, as in Rules(capacity=4).")
        if isinstance(depot := keywords.get("depot"), Iterable) and not isinstance(depot, str):
            keywords["depot"] = ",".join(map(str, depot))
        if keywords.get("coordinates") is None and keywords.get("travel") is None:
            keywords["coordinates"] = keywords.get("matrix") is None

        for name, value in keywords.items():
            _require_kind(name, value)

        def given(family: Any) -> dict[str, Any]:
            return {f.name: keywords[f.name] for f in fields(family) if keywords.get(f.name) is not None}

        return cls(
            rules_with(rules or Rules(), given(Rules), keywords.get("preset")),
            Settings(**given(Settings)),
            TableOptions(**given(TableOptions)),
            TravelOptions(**given(TravelOptions)),
            RunOptions(**given(RunOptions)),
            CalendarOptions(**given(CalendarOptions)),
        )

    @cached_property
    def request(self) -> Request:
        """What planning needs of these. Opens the source of travel times."""
        return Request(
            self.rules,
            self.settings,
            self.travel.source(),
            self.travel.slowdown,
            self.table.skip_bad_rows,
            self.run.workers,
            self.run.scheduler,
        )


def _require_kind(name: str, value: object) -> None:
    """Numbers and choices are checked by their classes. A switch or a name would pass there unseen."""
    kind = _FIELDS[name].type if name in _FIELDS else str
    remedy = {bool: "Give true or false.", str: "Give text."}.get(kind)  # type: ignore[arg-type]
    if remedy and value is not None and not (value in (0, 1) if kind is bool else isinstance(value, str)):
        raise InputError.of_option(name, f"is {value!r}", remedy)
