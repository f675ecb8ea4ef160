"""A table whose columns are matched to fields, with the faults found in it so far."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from commutepool.intake.columns import Matching, Schema
from commutepool.intake.faults import CellError, Fault, describe_faults, quote
from commutepool.intake.limits import MAX_CELL_CHARACTERS
from commutepool.intake.tables.cell_text import UNCALCULATED, column_texts
from commutepool.model.community import WARNING
from commutepool.system import errors
from commutepool.system.errors import InputError

_Value = TypeVar("_Value")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|NAME\?|[A-Z/0]+!|##+)|Err:\d{3}")


@dataclass
class Table:
    """Rows are addressed by their index here. `numbers` has the numbers that the user sees.

    Attributes:
        sheets: The names of the file's sheets, and `sheet` the one that was read.
        units: The row of units under the header, if there is one.
        chosen: The user's choice of column for a field. An empty name leaves the field out.
        parents: For each row of a table that was spread, the index that it had in the file.
    """

    source: str
    path: Path | None
    schema: Schema
    matching: Matching
    numbers: list[int]
    rows: list[list[object]]
    notes: list[str]
    sheets: Sequence[str] = ()
    sheet: str = ""
    units: Sequence[str] = ()
    chosen: Mapping[str, str] = field(default_factory=dict)
    parents: Sequence[int] | None = None
    faults: dict[int, list[Fault]] = field(default_factory=dict)
    _texts: dict[str, list[str]] = field(default_factory=dict)
    _positions: dict[str, Sequence[int | None]] = field(default_factory=dict)

    @property
    def header(self) -> Sequence[str]:
        """Each column's name."""
        return self.matching.header

    @property
    def columns(self) -> dict[str, int]:
        """Each field's position."""
        return self.matching.columns

    @property
    def file(self) -> str:
        """`source` without the sheet."""
        return self.path.name if self.path else self.source

    @property
    def named_sheet(self) -> str | None:
        """The sheet, if the file has several."""
        return self.sheet if len(self.sheets) > 1 else None

    def title(self, name: str) -> str:
        """The name of a field's column, and the unit under it."""
        at = self.columns.get(name)
        return "" if at is None else " ".join((self.header[at], *self.units[at : at + 1])).strip()

    def texts(self, name: str) -> list[str]:
        """A field's cells, all empty if the table lacks it."""
        if name not in self._texts:
            at = self.columns.get(name)
            self._texts[name] = [""] * len(self.rows) if at is None else self.column(at)
        return self._texts[name]

    def column(self, at: int) -> list[str]:
        """The cells of the column at this position."""
        if self.parents is None and self.matching.cells:
            return self.matching.cells(at)
        return column_texts([row[at] if at < len(row) else "" for row in self.rows])

    def derive(self, name: str, texts: list[str], positions: Sequence[int | None] = ()) -> None:
        """Give a field other cells. `positions` has the column that each came from, if not its own."""
        self._texts[name] = texts
        if positions:
            self._positions[name] = positions

    def spread(self, indexes: Sequence[int]) -> "Table":
        """A table of these rows, each as often as it is listed. The two share their notes and columns."""
        return replace(
            self,
            numbers=[self.numbers[index] for index in indexes],
            rows=[self.rows[index] for index in indexes],
            parents=indexes if self.parents is None else [self.parents[index] for index in indexes],
            faults={new: [*self.faults[old]] for new, old in enumerate(indexes) if old in self.faults},
            _texts={name: [texts[index] for index in indexes] for name, texts in self._texts.items()},
            _positions={name: [at[index] for index in indexes] for name, at in self._positions.items()},
        )

    def values(self, name: str, parse: Callable[[str], _Value], *, if_empty: str = "") -> list[_Value | None]:
        """A field's values, None where empty or faulty. With the remedy `if_empty`, empty is a fault."""
        texts = self.texts(name)
        if not if_empty and not any(texts):
            return [None] * len(texts)
        known: dict[str, _Value] = {}
        errors: dict[str, tuple[str, str]] = {"": ("the cell is empty", if_empty)} if if_empty else {}
        for text in filter(None, distinct := dict.fromkeys(texts)):
            try:
                if text[0] in "#E" or len(text) > MAX_CELL_CHARACTERS:
                    require_sound(text)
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
        column, at = name, self._positions[name][index] if name in self._positions else None
        if at is None and name in self.columns:
            at = self.columns[name]
        if at is not None and self.header[at] != name:
            column = f"{quote(self.header[at])} ({name})"
        self.faults.setdefault(index, []).append(Fault(self.numbers[index], column, cause, remedy, at))

    def warn(self, text: str) -> None:
        """Note something that may make the plan other than the user expects. It quotes no cell."""
        self.notes.append(WARNING + text)

    def is_garbled(self, index: int) -> bool:
        """Whether the row as a whole has a fault, so that none of its cells can be trusted."""
        return index in self.faults and self.faults[index][0].column is None

    def all_faults(self) -> list[Fault]:
        """The faults to tell. Those of a whole row would only be echoed by its cells."""
        told = (faults[:1] if self.is_garbled(index) else faults for index, faults in self.faults.items())
        return list(dict.fromkeys(fault for faults in told for fault in faults))

    def error(self) -> InputError:
        """One error for all of the faults."""
        return InputError(describe_faults(self.source, self.all_faults()), faults=self.fault_data())

    def fault_data(self) -> list[errors.Fault]:
        """The faults as an error holds them, each under the heading of its column."""
        return [
            errors.Fault(
                *(fault.cause, fault.remedy, self.file, self.named_sheet, fault.row),
                column=fault.column if fault.position is None else self.header[fault.position],
            )
            for fault in sorted(self.all_faults(), key=lambda fault: fault.row)
        ]


def require_sound(text: str) -> None:
    """Raise a CellError for a cell that no field can take."""
    if text == UNCALCULATED:
        raise CellError(
            "stands for a formula's error: no value was saved with it",
            "Open the file in a spreadsheet, recalculate it, and save it.",
        )
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise CellError("is a formula's error", "Correct or recalculate it, and save the file.")
    if len(text) > MAX_CELL_CHARACTERS:
        raise CellError(f"is longer than {MAX_CELL_CHARACTERS} characters", "Shorten it.")
