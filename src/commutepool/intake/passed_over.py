"""Warns of the ignored columns that look as if they would change the plan."""

import re
import shlex
from collections.abc import Callable, Sequence
from typing import NamedTuple

from commutepool.intake import column_names as n
from commutepool.intake import looks
from commutepool.intake.columns import squash
from commutepool.intake.dates import WEEKDAY
from commutepool.intake.faults import quote
from commutepool.intake.numbers import header_words
from commutepool.intake.rosters.day_cells import parse_weekdays
from commutepool.intake.rosters.day_columns import day_columns
from commutepool.intake.tables.table import Table

_Test = Callable[[Sequence[str]], bool]


def _varies(cells: Sequence[str]) -> bool:
    return len({text.lower() for text in cells}) > 1


def _says_something(cells: Sequence[str]) -> bool:
    return any(text.lower() not in ("no", "n", "false", "0") for text in looks.sample(list(set(cells))))


def _several(cells: Sequence[str]) -> bool:
    return looks.like_counts(cells) and not set(cells) <= {"", "1"}


def _weekdays(cells: Sequence[str]) -> bool:
    return _varies(cells) and looks.mostly(
        cells, lambda text: (len(text) > 2 and parse_weekdays(text)) or None
    )


def _has_idle(cells: Sequence[str]) -> bool:
    idle = re.compile(
        "no?|false|0|inactive|cancell?ed|terminated|left|(on )?leave|declined|remote|wfh|opted out"
    )
    return _varies(cells) and any(idle.fullmatch(text.lower()) for text in set(cells))


class _Kind(NamedTuple):
    """What a column seems to hold, its field or else a remedy, words in its name, and a test of its cells."""

    what: str
    use: str
    words: str
    test: _Test = _says_something


_KINDS = (
    _Kind("days off", "Name the days at work with --column day=NAME.", "off|rest|remote|wfh", _weekdays),
    _Kind("days of the week", "day", "", _weekdays),
    _Kind("who comes on which day", "day", "days?|weekdays|(shift|work|service|travel|trip) date", _varies),
    _Kind("the size of a party", "seats", "passengers?|pax|party|riders|seats|demand|load", _several),
    _Kind("others who ride along", "Add them to a column seats.", "companions?|escorts?|guests?|attendants?"),
    _Kind("a number of people", "count", "workers|employees|people|persons|commuters|students", _several),
    _Kind("a number of people", "count", "(head ?)?count|flow|quantity", _several),
    _Kind("a need for a wheelchair", "wheelchair", r"wheel ?chairs?|mobility|disab\w+|accessib\w+|ada|lift"),
    _Kind("a need for a child seat", "child_seat", "(child|car|baby) seat|booster"),
    _Kind("what a vehicle must offer", "needs", "needs$|requirements?|equipment|luggage|bikes?|vehicle type"),
    _Kind("the time at a stop", "stop_time", "dwell|(service|stop|boarding|loading) (time|duration)"),
    _Kind("how far someone may walk", "walk", "walk(ing|s)?"),
    _Kind("a ride limit", "max_ride", r"(max\w*|longest) (ride|travel|trip|journey|commute)|ride limit"),
    _Kind("how far a trip may be shifted", "flex", r"flex\w*|tolerance|slack"),
    _Kind("the time of the ride home", "depart", "return", looks.like_times),
    _Kind(
        "a time window",
        "Give its middle as arrive or depart, and half its width as flex.",
        r"earliest\w*|latest\w*|window",
    ),
    _Kind(
        "a second shift",
        "Give that shift a row of its own, with the same id.",
        "(arrive|arrival|depart|departure|start|end|in|out|shift) ?(time ?)?2|(second|2nd) shift",
    ),
    _Kind(
        "who rides one way",
        "Empty arrive or depart for the trip that is not made.",
        "direction|one ?way|round ?trip|trip type|(am|pm) only",
        _varies,
    ),
    _Kind(
        "who needs no ride",
        "Delete the rows that are not to be planned.",
        r"status|active|opt(ed)? (in|out)|cancell?ed|participat\w+|eligible|remote|wfh"
        "|(needs?|wants?|uses?) (a )?(ride|transport|shuttle|bus)",
        _has_idle,
    ),
)


def warn_of_ignored_columns(table: Table) -> None:
    """Add a warning for each, with the flag that would use it. A field that the user left out gets none."""
    free = table.matching.free()
    days = {*day_columns(free), *(at for at, name in free.items() if _names_a_weekday(name))}
    varied = [quote(free[at]) for at in sorted(days) if _varies(table.column(at))]
    if varied and "week" not in table.chosen:
        table.warn(
            f"Ignored columns may say who comes on which day: {', '.join(varied[:7])}. "
            "Give each day a column with ticks or times, or name one column of days with --column day=NAME."
        )
    for at, name in free.items():
        if at not in days and (found := _kind(table, at, name)):
            what, field = found
            remedy = field if " " in field else f"To use it, give --column {shlex.quote(f'{field}={name}')}."
            table.warn(f"The column {quote(name)} was ignored, but it may give {what}. {remedy}")


def _names_a_weekday(name: str) -> bool:
    """As "Monday AM" does."""
    words = header_words(name)
    return any(re.fullmatch(WEEKDAY, word) for word in words) and not {"hours", "hrs", "score"} & {*words}


def _kind(table: Table, at: int, name: str) -> tuple[str, str] | None:
    words = " ".join(header_words(name))
    cells = [str(row[at]) for row in table.rows[:50] if at < len(row)]
    for what, field, pattern, test in _KINDS:
        if field in table.chosen or (field in table.columns and field not in ("seats", "needs")):
            continue
        # Reading a whole column is slow, so one that only its cells would give away is sampled first.
        if (re.search(rf"\b({pattern})\b", words) if pattern else _weekdays(cells)) and test(
            table.column(at)
        ):
            if field == "count" and ("seats" in table.chosen or re.search(rf"\b{n.NUMBER}$", words)):
                continue
            return what, field
    located = table.matching.has("site", "work_lat", "work") or "site" in table.chosen
    if (
        not located
        and re.fullmatch(f"{n.WHICH}{n.SITE_KIND}(name)?", squash(name))
        and _varies(table.column(at))
    ):
        return "where each person works", "site"
    return None
