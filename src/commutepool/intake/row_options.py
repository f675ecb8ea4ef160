"""The optional columns of a row, which replace a rule for that row."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from commutepool.intake.faults import quote
from commutepool.intake.needs import parse_needs, parse_wheelchair
from commutepool.intake.numbers import (
    PLACEHOLDERS,
    meters_in,
    parse_minutes,
    parse_seats,
    parse_stop_time,
    parse_walk,
    parse_yes_no,
    seconds_in,
)
from commutepool.intake.tables.table import Table
from commutepool.intake.times import plain_text


class RowOptions(NamedTuple):
    """Each field's value in each row."""

    zone: list[str | None]
    flex_s: list[int | None]
    max_ride_s: list[int | None]
    seats: list[int | None]
    group: list[str | None]
    needs: list[tuple[str, ...]]
    stop_time_s: list[int | None]
    walk_m: list[int | None]


def read_options(table: Table) -> RowOptions:
    """All of a commuter table's optional columns."""
    return RowOptions(
        _labels(table, "zone", frozenset()),
        table.values("flex", partial(parse_minutes, least=0)),
        table.values("max_ride", partial(parse_minutes, least=1)),
        table.values("seats", parse_seats),
        _labels(table, "group", PLACEHOLDERS),
        list(_needs(table)),
        read_stop_times(table),
        _walks(table),
    )


def read_stop_times(table: Table) -> list[int | None]:
    """Each row's stop time in seconds, in a table of commuters or of sites."""
    unit_s = seconds_in(table.title("stop_time"))
    times_s = table.values("stop_time", partial(parse_stop_time, unit_s=unit_s or 1))
    _doubt_unit(table, "stop_time", unit_s, times_s, "seconds", "(min)")
    return times_s


def _walks(table: Table) -> list[int | None]:
    unit_m = meters_in(table.title("walk"))
    if "walk" in table.columns and seconds_in(table.title("walk")):
        for index in (index for index, text in enumerate(table.texts("walk")) if text):
            table.blame(index, "walk", "the header gives a time", "Give the walk in meters.")
    walks_m = table.values("walk", partial(parse_walk, unit_m=unit_m or 1))
    _doubt_unit(table, "walk", unit_m, walks_m, "meters", "(km) or (mi)")
    return walks_m


def _doubt_unit(
    table: Table, field: str, unit: float | None, values: list[int | None], usual: str, other: str
) -> None:
    small = 0 < max(filter(None, values), default=0) <= 10
    if small and unit is None and not any(text[-1:].isalpha() for text in set(table.texts(field))):
        name = quote(table.header[table.columns[field]])
        table.warn(
            f"The column {name} was read as {usual}, though all are small. If not, add {other} to its name."
        )


def _needs(table: Table) -> Iterator[tuple[str, ...]]:
    if not table.matching.has("needs", "wheelchair", "child_seat"):
        yield from [()] * len(table.rows)
        return
    ticks = table.values("wheelchair", parse_wheelchair), table.values("child_seat", parse_yes_no)
    for words, *ticked in zip(table.values("needs", parse_needs), *ticks, strict=True):
        own = (need for need, tick in zip(("wheelchair", "child_seat"), ticked, strict=True) if tick)
        yield tuple(sorted({*(words or ()), *own}))


def _labels(table: Table, field: str, blanks: frozenset[str]) -> list[str | None]:
    """Labels that differ only in case or a final period are one, under its most common spelling."""

    def key(text: str) -> str:
        return plain_text(text).rstrip(".")

    spellings = {key(text): text for text, _ in reversed(Counter(table.texts(field)).most_common())}
    return table.values(field, lambda text: None if key(text) in blanks else spellings[key(text)])
