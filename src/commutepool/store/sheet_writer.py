"""Writes tables as the sheets of a workbook, in which text stays text and times are time cells.

XlsxWriter makes the workbook with its headings and styles. The rows are put in as XML, several times as fast.
"""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from html import escape
from itertools import chain, count, islice
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

from commutepool.store.own_files import AUTHOR
from commutepool.system.wording import DAY_S

MOST_ROWS = 2**20 - 1
"""Below a sheet's header. A longer table goes on in further sheets."""
MOST_CHARACTERS = 2**15 - 1
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4})")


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

    def __init__(self, book: Any, earliest_s: int, spool: IO[bytes]) -> None:
        self._book, self._zero_s, self._spool = book, min(0, earliest_s) // DAY_S * DAY_S, spool
        self._heading = book.add_format({"bold": True, "bg_color": "#e8eef3", "bottom": 1})
        self._styles: dict[int, int] = {}
        self._first_uses: dict[str, Any] = {}
        self._spooled: dict[str, int] = {}
        self._text = cache(_text_xml)

    def add(
        self, name: str, columns: Sequence[Column], rows: Iterable[Sequence[object]], *, filtered: bool = True
    ) -> None:
        """A sheet whose header stays in view, and is on each printed page. None is an empty cell."""
        rest = iter(rows)
        self._add_sheet(name, columns, rest, filtered)
        for number, first in zip(count(2), rest):
            self._add_sheet(f"{name} {number}", columns, chain([first], rest), filtered)

    def _add_sheet(
        self, name: str, columns: Sequence[Column], rows: Iterator[Sequence[object]], filtered: bool
    ) -> None:
        from xlsxwriter.utility import xl_col_to_name

        sheet, row, widest, start = self._book.add_worksheet(name), 1, 1, self._spool.tell()
        for at, (heading, width) in enumerate(columns):
            sheet.set_column(at, at, max(width, len(heading) + 4))
            sheet.write_string(0, at, heading, self._heading)
        letters: list[str] = []
        for row, cells in enumerate(islice(rows, MOST_ROWS), 2):
            letters += map(xl_col_to_name, range(len(letters), widest := max(widest, len(cells))))
            number = str(row)
            xml = [f'<row r="{number}">']
            for letter, cell in zip(letters, cells, strict=False):
                if isinstance(cell, str):
                    xml.append(f'<c r="{letter}{number}"{self._text(cell)}')
                elif isinstance(cell, TimeOfDay):
                    style = self._styles.get(cell // DAY_S) or self._new_style(
                        cell // DAY_S, f"{letter}{row}"
                    )
                    xml.append(
                        f'<c r="{letter}{number}" s="{style}"><v>{(cell - self._zero_s) / DAY_S}</v></c>'
                    )
                elif cell is not None:
                    xml.append(f'<c r="{letter}{number}"><v>{cell}</v></c>')
            self._spool.write(f"{''.join(xml)}</row>".encode())
        if row > 1:
            self._spooled[f"xl/worksheets/sheet{sheet.index + 1}.xml"] = self._spool.tell() - start
            sheet.write_number(row - 1, widest - 1, 0)  # So that the library states the sheet's size.
            for cell_name, clock in self._first_uses.items():
                sheet.write_number(cell_name, 0, clock)
            self._first_uses.clear()
        sheet.freeze_panes(1, 0)
        if filtered:
            sheet.autofilter(0, 0, row - 1, len(columns) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _new_style(self, day: int, cell_name: str) -> int:
        """XlsxWriter keeps the styles that its own cells use, and numbers them in order of use."""
        mark = f'" ({day:+} day)"' if day else ""
        self._first_uses[cell_name] = self._book.add_format(
            {"num_format": f"hh:mm:ss{mark}", "align": "left"}
        )
        self._styles[day] = 2 + len(self._styles)  # After the plain one and the heading's.
        return self._styles[day]

    def save(self, outline: zipfile.ZipFile, path: Path) -> None:
        """Copy the library's workbook, with the spooled rows in place of its own below each header."""
        self._spool.seek(0)
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as book:
            for name in outline.namelist():
                with book.open(name, "w") as part:
                    content = outline.read(name)
                    if left := self._spooled.get(name):
                        part.write(content[: content.index(b"</row>")] + b"</row>")
                        while chunk := self._spool.read(min(left, 1 << 20)):
                            left -= part.write(chunk)
                        content = content[content.index(b"</sheetData>") :]
                    part.write(content)


def _text_xml(text: str) -> str:
    """The rest of a cell. What XML cannot hold is coded as _xHHHH_, as is the start of such text."""
    coded = _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:MOST_CHARACTERS])
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f' t="inlineStr"><is><t{space}>{escape(coded, quote=False)}</t></is></c>'


@contextmanager
def open_workbook(path: Path, earliest_s: int) -> Iterator[SheetWriter]:
    """A workbook that is written when the block ends. The same cells give the same bytes."""
    from xlsxwriter import Workbook

    outline = io.BytesIO()
    book = Workbook(outline, {"in_memory": True})
    book.set_properties({"author": AUTHOR, "created": dt.datetime(2000, 1, 1)})
    # The rows hold homes, so they wait in the result's own folder.
    with TemporaryFile(dir=path.parent) as spool:
        yield (writer := SheetWriter(book, earliest_s, spool))
        book.close()
        with zipfile.ZipFile(outline) as parts:
            writer.save(parts, path)
