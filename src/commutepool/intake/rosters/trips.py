"""Tables whose two times are the start and the end of one trip, and not of a shift."""

import re
import shlex
from contextlib import suppress
from statistics import median

from commutepool.intake import column_names as n
from commutepool.intake.faults import CellError, quote
from commutepool.intake.numbers import parse_latitude, parse_longitude
from commutepool.intake.point_cells import parse_point
from commutepool.intake.shifts import time_readers
from commutepool.intake.tables.table import Table
from commutepool.intake.times import DAY_S, Time
from commutepool.system.errors import InputError

_HOUR_S = 3600
_SAMPLE = 500
_START = re.compile(f"(start|begin)s?{n.WHEN}({n.TIME_UNIT})?|(time)?from|times?|timings?|beginn|startzeit")
_OF_A_TRIP = re.compile(f"({n.TRIP_START}|{n.TRIP_END})({n.TIME_UNIT})?")
_END_OF_A_TRIP = re.compile(f"({n.LAT})?({n.ORIGIN}|{n.DESTINATION})(name|addr.*|{n.LAT}|y|{n.POINT})?")


def read_as_trips(table: Table) -> Table:
    """The table with each trip's end as its arrival, if it is one of trips."""
    stays_s = [] if {"arrive", "depart", "shift"} & table.chosen.keys() else _stays_s(table)
    name = table.matching.name
    has_ends = _has_ends(table)
    if not stays_s or "length" in table.columns:
        if has_ends and name("depart") and not table.matching.has("arrive", "shift", "week"):
            table.warn(
                "A departure is from the site, so each row was planned from its destination to its origin."
            )
        return table
    named = any(_OF_A_TRIP.fullmatch(name(field)) for field in ("arrive", "depart"))
    stay_s = median(stay % DAY_S for stay in stays_s)
    if "arrive" not in table.columns or "depart" not in table.columns:
        if has_ends and _START.fullmatch(name("shift")) and stay_s <= 2.5 * _HOUR_S:
            raise InputError(
                f"{table.source} seems to be a table of trips, with each start and end in one cell. Give "
                f"--column arrive=NAME a column of the ends, or for shifts {_flags(table, shift='shift')}."
            )
        return table

    if DAY_S - stay_s <= 4 * _HOUR_S and (has_ends or named):
        return _one_way(table, start="depart", end="arrive")
    if _START.fullmatch(name("arrive")) and stay_s <= 2.5 * _HOUR_S and has_ends:
        return _one_way(table, start="arrive", end="depart")
    backward = median(stays_s) < 0
    if backward and (named or (DAY_S - stay_s <= 3 * _HOUR_S and len(stays_s) > 1)):
        raise InputError(
            f"{table.source} seems to be a table of trips, as most rows depart before they arrive. "
            f"To plan them as one-way trips, give {_flags(table, arrive='arrive', depart='')}. If they are "
            f"shifts, and the columns are swapped, give {_flags(table, arrive='depart', depart='arrive')}."
        )
    if (
        _START.fullmatch(name("arrive"))
        and stay_s < (1.5 if table.matching.has("work_lat", "work") else 1) * _HOUR_S
    ):
        raise InputError(
            f"{table.source} seems to be a table of trips, as its two times are typically {stay_s / 60:.0f} "
            f"minutes apart. For one-way trips, give {_flags(table, arrive='depart', depart='')}. "
            f"For shifts, give {_flags(table, arrive='arrive', depart='depart')}."
        )
    doubtful_h = (4 if has_ends else 1.5) if _START.fullmatch(name("arrive")) else (1 if has_ends else 0)
    if stay_s <= doubtful_h * _HOUR_S:
        table.warn(
            "The two times were read as the start and the end of a shift, though most are close together. "
            f"If each row is one trip, give {_flags(table, arrive='depart', depart='')}."
        )
    return table


def hint_at_trips(table: Table) -> None:
    """Where a table of trips lacks a time, naming any two columns would make shifts of it."""
    if {"arrive", "depart"} & {*table.matching.missing} and _has_ends(table):
        table.matching.problems.append(
            "it seems to be a table of trips. Give --column arrive=NAME the time at which each trip ends, "
            "and add --column depart= with no name."
        )


def _has_ends(table: Table) -> bool:
    name = table.matching.name
    places = (name(field) for field in ("home_lat", "home", "address", "work_lat", "work", "site"))
    return any(map(_END_OF_A_TRIP.fullmatch, places)) or name("id").startswith(("trip", "journey"))


def _flags(table: Table, **fields: str) -> str:
    """The flags that give each field the column that now holds another."""
    names = {field: table.header[table.columns[now]] if now else "" for field, now in fields.items()}
    return " ".join(f"--column {shlex.quote(f'{field}={name}')}" for field, name in names.items())


def _stays_s(table: Table) -> list[int]:
    """Departure less arrival, in the first rows."""
    first = table.spread(range(min(_SAMPLE, len(table.rows))))
    read, stays_s = time_readers(first)[1], []
    for arrive, depart in zip(first.texts("arrive"), first.texts("depart"), strict=True):
        with suppress(CellError):
            if arrive and depart:
                stays_s.append(_between_s(read["arrive"](arrive), read["depart"](depart)))
    # A stay of a whole day is a shift.
    return [DAY_S // 2 if stay_s % DAY_S == 0 else stay_s for stay_s in stays_s]


def _between_s(first: Time, second: Time) -> int:
    days = (second.date - first.date).days if first.date and second.date else 0
    between_s = days * DAY_S + second.time_s - first.time_s
    return DAY_S // 2 if between_s > 20 * _HOUR_S and (days or second.time_s > DAY_S) else between_s


def _one_way(table: Table, start: str, end: str) -> Table:
    table.warn(
        f"Each row was read as one trip, which is to arrive by {quote(table.header[table.columns[end]])}. "
        f"If the rows are shifts, give {_flags(table, arrive='arrive', depart='depart')}."
    )
    read = time_readers(table)[1][end]
    starts, ends, ids, days = map(table.texts, (start, end, "id", "day"))
    origins = _places(table, "home_lat", "home_lon", "home", "address")
    destinations = _places(table, "work_lat", "work_lon", "work", "site")

    def when(index: int) -> tuple[str, int]:
        with suppress(CellError):
            time = read(ends[index])
            return days[index] or str(time.date or ""), time.time_s
        return "", -1

    # A trip back to where the same person set out is their ride home.
    back: dict[int, int] = {}
    away: dict[tuple[str, str, object, object], int] = {}
    for (day, time_s), index in sorted((when(index), index) for index in range(len(ends))):
        if time_s >= 0 and index not in table.faults:
            out = (
                away.pop((ids[index], day, destinations[index], origins[index]), None)
                if starts[index]
                else None
            )
            if out is None:
                away[ids[index], day, origins[index], destinations[index]] = index
            else:
                back[out] = index
    kept = sorted({*range(len(ends))} - {*back.values()})
    table.columns.update(arrive=table.columns[end], depart=table.columns[start])
    trips = table.spread(kept)
    trips.derive("arrive", [ends[index] for index in kept])
    trips.derive("depart", [starts[back[index]] if index in back else "" for index in kept])
    if not back:
        del table.columns["depart"]

    # An id has one home, so a trip from elsewhere gets an id of its own.
    homes: dict[str, dict[object, int]] = {}
    people = []
    for index in kept:
        own = homes.setdefault(ids[index], {})
        number = own.setdefault(origins[index], len(own) + 1)
        people.append(ids[index] if number == 1 or not ids[index] else f"{ids[index]} ({number})")
    trips.derive("id", people)
    return trips


def _places(table: Table, lat: str, lon: str, *cells: str) -> list[object]:
    """For each row, what is equal for equal places, whichever way they are written."""

    def place(row: tuple[str, ...]) -> object:
        text = next(filter(None, row), "")
        with suppress(CellError):
            return (parse_latitude(row[0]), parse_longitude(row[1])) if row[0] else parse_point(text)
        return text.casefold()

    return list(map(place, zip(*map(table.texts, (lat, lon, *cells)), strict=True)))
