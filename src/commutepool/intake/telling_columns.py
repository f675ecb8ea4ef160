"""The names and cells which tell that a column could change the plan."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from commutepool.intake import looks
from commutepool.intake.rosters.day_cells import parse_weekdays
from commutepool.intake.rosters.shift_cells import is_off

_Test = Callable[[Sequence[str]], bool]
_LONGEST_ROSTER_DAYS = 62


def varies(cells: Sequence[str]) -> bool:
    """Whether the cells differ, as they must to tell one row from another."""
    return len({text.lower() for text in cells}) > 1


def _says_something(cells: Sequence[str]) -> bool:
    return any(text.lower() not in ("no", "n", "false", "0") for text in looks.sample(list(set(cells))))


def _several(cells: Sequence[str]) -> bool:
    return looks.like_counts(cells) and not set(cells) <= {"", "1"}


def _weekdays(cells: Sequence[str]) -> bool:
    return varies(cells) and looks.mostly(
        cells, lambda text: (len(text) > 2 and parse_weekdays(text)) or None
    )


def _has_idle(cells: Sequence[str]) -> bool:
    idle = re.compile(
        "no?|false|0|inactive|cancell?ed|terminated|left|(on )?leave|declined|remote|wfh|opted out"
    )
    return varies(cells) and any(idle.fullmatch(text.lower()) for text in set(cells))


def _has_leave(cells: Sequence[str]) -> bool:
    return varies(cells) and any(len(text) > 2 and is_off(text) for text in looks.sample(list(set(cells))))


def like_ticks(cells: Sequence[str]) -> bool:
    """Whether the cells say yes for some rows and not for others."""
    return varies(cells) and looks.like_yes_or_no(cells)


def _near_dates(cells: Sequence[str]) -> bool:
    """Those of a roster, unlike dates of birth or of hiring."""
    dates = set(looks.dates_of(cells))
    return len(dates) > 1 and (max(dates) - min(dates)).days <= _LONGEST_ROSTER_DAYS


def _few(cells: Sequence[str]) -> bool:
    texts = looks.sample(cells)
    small = all(re.fullmatch(r"\d\d?(\.0)?", text) for text in texts)
    return small and _several(cells) and not looks.like_row_numbers(cells)


def _far_off(cells: Sequence[str]) -> bool:
    return any(re.fullmatch(r"[1-9]\d{3,}([.,]\d+)?", text) for text in set(cells))


class Kind(NamedTuple):
    """What a column seems to hold, its field or else a remedy, words in its name, and a test of its cells."""

    what: str
    use: str
    words: str
    test: _Test = _says_something


_OWN_ROW = "Give that shift a row of its own, with the same id."
_ONE_WAY = "Empty arrive or depart for the trip that is not made."
_DELETE = "Delete the rows that are not to be planned."
_CHECK = "Check the coordinates in the rows where it is large."
KINDS = (
    Kind("days off", "Name the days at work with --column day=NAME.", "off|rest|remote|wfh", _weekdays),
    Kind("days of the week", "day", "", _weekdays),
    Kind(
        "who comes on which day",
        "day",
        "days?|weekdays|^dates$|(shift|work|service|travel|trip) date",
        varies,
    ),
    Kind(
        "who comes on which day", "day", "^(?!.*(creat|updat|modif|submit|birth|hir|join)).*date", _near_dates
    ),
    Kind(
        "who comes in which week",
        "Plan each week from its own rows.",
        "^(rota )?week( no| number)?$",
        varies,
    ),
    Kind("the size of a party", "seats", "passengers?|pax|party|riders|seats|demand|load", _several),
    Kind("others who ride along", "Add them to a column seats.", "companions?|escorts?|guests?|attendants?"),
    Kind("a number of people", "count", "workers|employees|people|persons|commuters|students", _several),
    Kind("a number of people", "count", "(head ?)?count|flow|quantity|^(population|residents)$", _several),
    Kind(
        "a number of people",
        "count",
        "adults|children|kids|pupils|staff|^(size|n|weight|volume|trips)$",
        _few,
    ),
    Kind(
        "a need for a wheelchair",
        "wheelchair",
        r"wheel ?chairs?|mobility|disab\w+|handicap\w*|accessib\w+|ada|lift",
    ),
    Kind("a need for a child seat", "child_seat", "(child|car|baby) seat|booster"),
    Kind("what a vehicle must offer", "needs", "needs$|requirements?|equipment|luggage|bikes?|vehicle type"),
    Kind("what a vehicle must offer", "Mark those riders in a column needs.", "", looks.like_known_needs),
    Kind("the time at a stop", "stop_time", "dwell|(service|stop|boarding|loading) (time|duration)"),
    Kind("how far someone may walk", "walk", "walk(ing|s)?"),
    Kind("a ride limit", "max_ride", r"(max\w*|longest) (ride|travel|trip|journey|commute)|ride limit"),
    Kind("how far a trip may be shifted", "flex", r"flex\w*|tolerance|slack"),
    Kind("the time of the ride home", "depart", "return", looks.like_times),
    Kind(
        "a time window",
        "Give its middle as arrive or depart, and half its width as flex.",
        r"earliest\w*|latest\w*|window",
    ),
    Kind(
        "a second shift",
        _OWN_ROW,
        "(arrive|arrival|depart|departure|start|end|in|out|shift) ?(time ?)?2|(second|2nd) shift",
    ),
    Kind("a second shift", _OWN_ROW, "(split|extra|overtime|evening|afternoon|pm)", looks.like_clock_shifts),
    Kind(
        "who rides one way", _ONE_WAY, "am|pm|morning|afternoon|evening|inbound|outbound|return", like_ticks
    ),
    Kind("how far a home may be from its point", _CHECK, "accuracy|precision|uncertainty", _far_off),
    Kind(
        "who needs no ride",
        _DELETE,
        "(pay|absence|activity|shift|time off|leave) (code|type)|absence",
        _has_leave,
    ),
    Kind(
        "who rides one way",
        _ONE_WAY,
        "direction|one ?way|round ?trip|trip type|(am|pm) only|am pm",
        varies,
    ),
    Kind(
        "who needs no ride",
        _DELETE,
        r"status|active|opt(ed)? (in|out)|cancell?ed|participat\w+|eligible|remote|wfh"
        "|(needs?|wants?|uses?) (a )?(ride|transport|shuttle|bus)"
        "|(ride|transport|shuttle|bus) (needed|required)",
        _has_idle,
    ),
)
