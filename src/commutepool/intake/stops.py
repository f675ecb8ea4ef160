"""Reads the meeting points that riders may walk to, from a table or a GTFS feed."""

import os
from collections import Counter
from collections.abc import Set
from dataclasses import replace
from pathlib import Path

from commutepool.intake.columns import Schema
from commutepool.intake.faults import describe_faults, quote
from commutepool.intake.gtfs import is_feed, open_feed
from commutepool.intake.points import read_points
from commutepool.intake.tables.read_table import read_table
from commutepool.intake.tables.table import Table
from commutepool.model.meeting_point import MeetingPoint
from commutepool.system.errors import InputError

_STOP = "((bus|shuttle)?stop|(meeting|pickup|boarding)(point|place|location)|pickup|point|corner)"
_CODE = (f"{_STOP}?id", f"{_STOP}?(no|nr|num|number|code)")
STOPS = Schema(
    "stops",
    {
        "stop": (f"{_STOP}(name)?", "name", "intersection|location(name)?|place|label|site", *_CODE),
        "lat": (f"{_STOP}?(lat|latitude)",),
        "lon": (f"{_STOP}?(lon|lng|long|longitude)",),
        "stop_id": _CODE[:1],
        "location_type": (),
    },
    needs=(("stop",), ("lat",), ("lon",)),
    point=("lat", "lon"),
)
_NO_BOARDING = ("1", "2", "3", "4")
"""GTFS's stations, entrances, nodes of a walkway, and parts of a platform."""


def read_stops(stops: object) -> tuple[MeetingPoint, ...]:
    """Read meeting points, for `Rules.stops`.

    Args:
        stops: A table with `stop`, `lat` and `lon`, as a path, a DataFrame or a list of dicts, or the path of
            a GTFS feed. Where a matrix gives the travel times, the names are enough.

    Raises:
        InputError: It names each row that cannot be used.
    """
    if isinstance(stops, str | os.PathLike) and is_feed(path := Path(stops)):
        with open_feed(path) as (copy, no_bus):
            return _stops(replace(read_table(copy, STOPS), source=f"{path.name}, stops.txt"), no_bus)
    try:
        table = read_table(stops, STOPS)
    except InputError as error:
        try:
            table = read_table(stops, replace(STOPS, needs=(("stop",),)))
        except InputError:
            raise error from None
        if len(table.header) > 2:  # Two other columns may be coordinates under other names.
            raise
    return _stops(table, frozenset())


def _stops(table: Table, left_out: Set[str]) -> tuple[MeetingPoint, ...]:
    codes, points = table.values("stop_id", str), read_points(table, "lat", "lon")
    found: dict[MeetingPoint, int] = {}
    for index, (name, kind) in enumerate(
        zip(table.values("stop", str), table.texts("location_type"), strict=True)
    ):
        if kind.removesuffix(".0") in _NO_BOARDING or codes[index] in left_out:
            table.faults.pop(index, None)
        elif not (name := name or codes[index]):
            table.blame(index, "stop", "the cell is empty", "Name the stop.")
        elif "lat" in table.columns and not (table.texts("lat")[index] or table.texts("lon")[index]):
            table.blame(index, "lat", "the cell is empty", "Say where the stop is, or delete the row.")
        else:
            lat, lon = points[index] or (None, None)
            found.setdefault(MeetingPoint(name, lat, lon, codes[index]), index)

    # The two sides of a street often have one name, and differ in their ids.
    counts, stops, first_rows = Counter(stop.name for stop in found), [], dict[str, int]()
    for stop, index in found.items():
        is_twin = counts[stop.name] > 1 and stop.code not in (None, stop.name)
        stops.append(replace(stop, name=f"{stop.name} ({stop.code})") if is_twin else stop)
        if (first := first_rows.setdefault(stops[-1].name, index)) != index:
            cause = f"{quote(stop.name)} is also in row {table.numbers[first]}, at another place"
            table.blame(index, "stop", cause, "Give each stop its own name.")
    if table.faults:
        raise InputError(describe_faults(table.source, table.all_faults()))
    if not stops:
        raise InputError.of_file(
            table.source, "has no stop where a bus is boarded", "Give --stops another file."
        )
    return tuple(stops)
