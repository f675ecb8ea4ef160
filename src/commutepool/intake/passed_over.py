"""Warns of the ignored columns that look as if they would change the plan."""

import re
import shlex
from collections.abc import Mapping
from itertools import groupby

from commutepool.intake import column_names as n
from commutepool.intake import looks
from commutepool.intake.columns import squash
from commutepool.intake.dates import WEEKDAY
from commutepool.intake.faults import quote
from commutepool.intake.numbers import header_words
from commutepool.intake.rosters.day_columns import day_columns
from commutepool.intake.tables.cell_text import cell_text
from commutepool.intake.tables.table import Table
from commutepool.intake.telling_columns import KINDS, like_ticks, varies

_WORKDAYS = 5


def warn_of_ignored_columns(table: Table) -> None:
    """Add a warning for each, with the flag that would use it. A field that the user left out gets none."""
    free = table.matching.free()
    days = {*day_columns(free), *(at for at, name in free.items() if _names_a_weekday(name))}
    days = days or _ticks_in_a_row(table, free)
    varied = [quote(free[at]) for at in sorted(days) if varies(table.column(at))]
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


def _ticks_in_a_row(table: Table, free: Mapping[int, str]) -> set[int]:
    """Five to seven columns of ticks side by side, each named in one word, are a week in any language."""
    if len(free) < _WORKDAYS or table.matching.has("day", "week"):
        return set()
    ticks = [
        at for at, name in free.items() if name.isalpha() and looks.like_yes_or_no(_first_cells(table, at))
    ]
    for _, run in groupby(enumerate(ticks), lambda pair: pair[1] - pair[0]):
        columns = {at for _, at in run}
        if _WORKDAYS <= len(columns) <= 7 and any(like_ticks(table.column(at)) for at in columns):
            return columns
    return set()


def _first_cells(table: Table, at: int) -> list[str]:
    return list({cell_text(row[at]) for row in table.rows[:200] if at < len(row)})


def _names_a_weekday(name: str) -> bool:
    """As "Monday AM" does."""
    words = header_words(name)
    return any(re.fullmatch(WEEKDAY, word) for word in words) and not {"hours", "hrs", "score"} & {*words}


def _kind(table: Table, at: int, name: str) -> tuple[str, str] | None:
    words = " ".join(header_words(name))
    cells = _first_cells(table, at)
    for what, field, pattern, test in KINDS:
        if field in table.chosen or (field in table.columns and field not in ("seats", "needs")):
            continue
        # Reading a whole column is slow, so one that only its cells would give away is sampled first.
        if (re.search(rf"\b({pattern})\b", words) if pattern else test(cells)) and test(table.column(at)):
            if field == "count" and ("seats" in table.chosen or re.search(rf"\b{n.NUMBER}$", words)):
                continue
            return what, field
    located = table.matching.has("site", "work_lat", "work") or "site" in table.chosen
    if (
        not located
        and re.fullmatch(f"{n.WHICH}{n.SITE_KIND}(name)?", squash(name))
        and varies(table.column(at))
    ):
        return "where each person works", "site"
    return None
