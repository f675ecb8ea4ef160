"""Cells as a file holds them, before a header is chosen."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field

from commutepool.intake.limits import MAX_CELLS, MAX_ROWS, POINTER_BYTES, Unpacked, require_within
from commutepool.intake.tables.cell_text import cell_text

TITLE_ROWS = 100
"""How far down the header is looked for, in rows that are not empty."""


@dataclass
class Sheet:
    """The rows that are not empty, and their numbers as the user sees them.

    Attributes:
        delimited: Whether separators set the columns, so that a row of another length is suspect.
    """

    name: str = ""
    hidden: bool = False
    delimited: bool = False
    numbers: list[int] = field(default_factory=list)
    rows: list[list[object]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def fill(self, source: str, rows: Iterable[tuple[int, list[object]]]) -> "Sheet":
        """Take numbered rows, and stop as soon as they pass a limit."""
        cells = 0
        for number, row in rows:
            if any(map(cell_text, row)):
                self.numbers.append(number)
                self.rows.append(row)
                cells += len(row)
                if len(self.rows) - 1 > MAX_ROWS or cells > MAX_CELLS:
                    break
        require_within(source, len(self.rows) - 1, MAX_ROWS, "rows")
        require_within(source, cells, MAX_CELLS, "cells")
        return self

    def unmerge(self, first_row: int, last_row: int, column: int, unpacked: Unpacked) -> None:
        """Give the value of a cell that is merged downward to each row that it covers."""
        start, end = bisect_left(self.numbers, first_row), bisect_left(self.numbers, last_row + 1)
        if start < end and self.numbers[start] == first_row and column < len(self.rows[start]):
            size = len(str(self.rows[start][column]))
            for row in self.rows[start + 1 : end]:
                unpacked.add(size + POINTER_BYTES * max(0, column + 1 - len(row)))
                row.extend([""] * (column + 1 - len(row)))
                row[column] = self.rows[start][column]
