"""A table whose columns are matched to fields, with the faults found in it so far."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from commutepool.intake.columns import Schema
from commutepool.intake.faults import CellError, Fault, quote
from commutepool.intake.limits import MAX_CELL_CHARACTERS
from commutepool.intake.tables.cell_text import column_texts

_Value = TypeVar("_Value")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|NAME\?|[A-Z/0]+!|##+)|Err:\d{3}")


@dataclass
class Table:
    """Rows are addressed by their index here. `numbers` has the numbers that the user sees."""

    source: str
    path: Path | None
    schema: Schema
    header: list[str]
    columns: dict[str, int]
    numbers: list[int]
    rows: list[list[object]]
    notes: list[str]
    faults: dict[int, list[Fault]] = field(default_factory=dict)
    _texts: dict[str, list[str]] = field(default_factory=dict)

    def texts(self, name: str) -> list[str]:
        """A field's cells, all empty if the table lacks it."""
        if name not in self._texts:
            at = self.columns.get(name)
            self._texts[name] = [""] * len(self.rows) if at is None else self.column(at)
        return self._texts[name]

    def column(self, at: int) -> list[str]:
        """The cells of the column at this position."""
        return column_texts([row[at] if at < len(row) else "" for row in self.rows])

    def values(self, name: str, parse: Callable[[str], _Value], *, if_empty: str = "") -> list[_Value | None]:
        """A field's values, None where empty or faulty. With the remedy `if_empty`, empty is a fault."""
        texts = self.texts(name)
        known: dict[str, _Value] = {}
        errors: dict[str, tuple[str, str]] = {"": ("the cell is empty", if_empty)} if if_empty else {}
        for text in filter(None, distinct := dict.fromkeys(texts)):
            try:
                if text[0] in "#E" and _SPREADSHEET_ERROR.fullmatch(text):
                    raise CellError("is a formula's error", "Correct or recalculate it, and save the file.")
                if len(text) > MAX_CELL_CHARACTERS:
                    raise CellError(f"is longer than {MAX_CELL_CHARACTERS} characters", "Shorten it.")
                known[text] = parse(text)
            except CellError as error:
                errors[text] = f"{quote(text)} {error.cause}", error.remedy
        if not errors.keys().isdisjoint(distinct):
            for index, text in enumerate(texts):
                if text in errors:
                    self.blame(index, name, *errors[text])
        return list(map(known.get, texts))

    def blame(self, index: int, name: str | None, cause: str, remedy: str) -> None:
        """Record a fault in a row's field, which the message calls by the user's name for it."""
        column = name
        if name in self.columns and (theirs := self.header[self.columns[name]]) != name:
            column = f"{quote(theirs)} ({name})"
        self.faults.setdefault(index, []).append(Fault(self.numbers[index], column, cause, remedy))

    def is_garbled(self, index: int) -> bool:
        """Whether the row as a whole has a fault, so that none of its cells can be trusted."""
        return index in self.faults and self.faults[index][0].column is None

    def all_faults(self) -> list[Fault]:
        """The faults to tell. Those of a whole row would only be echoed by its cells."""
        return [
            fault
            for index, faults in self.faults.items()
            for fault in (faults[:1] if self.is_garbled(index) else faults)
        ]
