"""Collects what is wrong with a table, so that one message can list all of it."""

from dataclasses import dataclass
from itertools import groupby

_SPELLED_OUT = 20
"""How many faults of one kind are told in full. The rest are listed by row."""


class CellError(Exception):
    """A cell cannot be read. `cause` completes a sentence that starts with the cell's text."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing wrong with one row. Faults with the same column and remedy are of one kind."""

    row: int
    column: str | None
    cause: str
    remedy: str
    position: int | None = None
    """The column's, from 0."""

    def __str__(self) -> str:
        column = "" if self.column is None else f", column {self.column}"
        return f"row {self.row}{column}: {self.cause}. {self.remedy}"


def describe_faults(source: str, faults: list[Fault]) -> str:
    """One message for all of a table's faults."""
    if len(faults) == 1:
        return f"{source}, {faults[0]}"
    kinds: dict[tuple[str | None, str], list[Fault]] = {}
    for fault in sorted(faults, key=lambda fault: fault.row):
        kinds.setdefault((fault.column, fault.remedy), []).append(fault)
    told = sorted((f for kind in kinds.values() for f in kind[:_SPELLED_OUT]), key=lambda fault: fault.row)
    lines = [f"{source} has {len(faults):,} faults:", *map(str, told)]
    for (column, remedy), kind in kinds.items():
        if rest := kind[_SPELLED_OUT:]:
            where = "" if column is None else f", column {column}"
            lines.append(f"likewise rows {_ranges([fault.row for fault in rest])}{where}. {remedy}")
    return "\n  ".join(lines)


def quote(text: str) -> str:
    """A user's text, short enough for a message."""
    return repr(text if len(text) <= 80 else f"{text[:77]}...")


def _ranges(rows: list[int]) -> str:
    runs = ([row for _, row in run] for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]))
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
