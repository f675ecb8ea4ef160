"""Writes tables as the sheets of a workbook, in which text stays text and times are time cells."""

import datetime as dt
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from commutepool.store.own_files import AUTHOR
from commutepool.system.wording import DAY_S


class TimeOfDay(int):
    """Seconds from the day's midnight."""


class Column(NamedTuple):
    """A heading, and a width in characters."""

    heading: str
    width: int = 11


class SheetWriter:
    """Adds sheets to a workbook.

    A time's cell holds days, so that 1:10 on the next day sorts after 23:00, and its format names that day.
    Excel shows no negative time, so cells count from the midnight before `earliest_s`.
    """

    def __init__(self, book: Any, earliest_s: int) -> None:
        self._book, self._zero_s = book, min(0, earliest_s) // DAY_S * DAY_S
        self._heading = book.add_format({"bold": True, "bg_color": "#e8eef3", "bottom": 1})
        self._clocks: dict[int, Any] = {}

    def add(
        self, name: str, columns: Sequence[Column], rows: Iterable[Sequence[object]], *, filtered: bool = True
    ) -> None:
        """A sheet whose header stays in view, and is on each printed page. None is an empty cell."""
        sheet, row = self._book.add_worksheet(name), 0
        for at, (heading, width) in enumerate(columns):
            sheet.set_column(at, at, max(width, len(heading) + 4))
            sheet.write_string(0, at, heading, self._heading)
        for row, cells in enumerate(rows, 1):
            for at, cell in enumerate(cells):
                if isinstance(cell, str):
                    _write_text(sheet, row, at, cell)
                elif isinstance(cell, TimeOfDay):
                    sheet.write_number(row, at, (cell - self._zero_s) / DAY_S, self._clock(cell // DAY_S))
                elif cell is not None:
                    sheet.write_number(row, at, cell)
        sheet.freeze_panes(1, 0)
        if filtered:
            sheet.autofilter(0, 0, row, len(columns) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _clock(self, day: int) -> Any:
        if day not in self._clocks:
            mark = f'" ({day:+} day)"' if day else ""
            self._clocks[day] = self._book.add_format({"num_format": f"hh:mm:ss{mark}", "align": "left"})
        return self._clocks[day]


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup of rich text, and not escape it.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)


@contextmanager
def open_workbook(path: Path, earliest_s: int) -> Iterator[SheetWriter]:
    """A workbook that is written when the block ends. The same cells give the same bytes."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    content = io.BytesIO()
    # Rows wait in temporary files. They hold homes, so they stay in the result's own folder.
    book = Workbook(content, {"constant_memory": True, "tmpdir": str(path.parent)})
    book.set_properties({"author": AUTHOR, "created": dt.datetime(2000, 1, 1)})
    yield SheetWriter(book, earliest_s)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None
    path.write_bytes(content.getvalue())
