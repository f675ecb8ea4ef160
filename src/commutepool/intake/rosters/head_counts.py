"""Gives each person a row, where a row counts several who need not ride together."""

import shlex

from commutepool.intake.limits import MAX_ROWS, require_within
from commutepool.intake.numbers import parse_count
from commutepool.intake.tables.table import Table


def spread_people(table: Table) -> Table:
    """The people of the row `a` are `a`, `a#2`, `a#3` and so on, and a later row `a` counts on from there."""
    if "count" not in table.columns:
        return table
    counts = [1 if count is None else count for count in table.values("count", parse_count)]
    require_within(table.source, sum(counts), MAX_ROWS, "people")
    ids, days = table.texts("id"), table.texts("day")
    taken: dict[tuple[str, str], int] = {}
    firsts: dict[tuple[int, str], int] = {}
    indexes, people = [], []
    for index, count in enumerate(counts):
        # Two shifts from one row of the file are those of the same people.
        if (key := (table.numbers[index], days[index])) not in firsts:
            firsts[key] = taken.get((ids[index], days[index]), 0)
            taken[ids[index], days[index]] = firsts[key] + count
        for number in range(firsts[key], firsts[key] + (count or table.is_garbled(index))):
            indexes.append(index)
            people.append(f"{ids[index]}#{number + 1}" if number and ids[index] else ids[index])
    name = table.header[table.columns["count"]]
    table.notes.append(
        f"Each row of {table.source} stands for as many people as {name!r} says, who may ride apart. "
        f"If they ride together, give --column {shlex.quote(f'seats={name}')}."
    )
    spread = table.spread(indexes)
    spread.derive("id", people)
    return spread
