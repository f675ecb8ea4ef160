"""Excel workbooks, through calamine.

Calamine reads an error such as #N/A and a formula that was never calculated as empty, which would turn
a commuter into a one-way rider, and it drops the zeros that a format such as 00000 shows. So those cells
are first rewritten as text.
"""

import io
import re
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from commutepool.intake.limits import MAX_CELLS, POINTER_BYTES, Unpacked, require_within
from commutepool.intake.tables.cell_text import UNCALCULATED
from commutepool.intake.tables.sheet import Sheet
from commutepool.intake.tables.zipped import read_part

_FILLED = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_CELL = re.compile(rb"""\st=["']s["'][^<>]*>\s*<(?:\w+:)?v>\s*(\d+)""")
_ERROR = re.compile(rb"""\st=["']e["'](?=[^<>]*>)""")
_PREFIX = re.compile(rb"<([\w.-]+:)sheetData")
_FORMULA = re.compile(rb"<c\b([^<>]*)>\s*<f\b[^<>]*(?:/>|>[^<]*</f>)\s*(?:(<v\s*/>)|<v>([^<]*)</v>)?\s*</c>")
_INTEGER = re.compile(rb"""<c(\s[^<>]*?\bs=["'](\d+)["'][^<>]*|\ss=["'](\d+)["'][^<>]*)>\s*<v>(\d+)</v>""")
_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_COLUMN = re.compile(rb"""\br=["']([A-Z]+)""")
_TO_RECALCULATE = re.compile(rb"""\b(fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false))""")


def read_xlsx(source: str, archive: ZipFile) -> list[Sheet]:
    """Every worksheet."""
    widths, shared, unpacked = _padded_widths(archive), _shared_sizes(archive), Unpacked(source)
    stale = bool(_TO_RECALCULATE.search(read_part(archive, "xl/workbook.xml")))
    buffer, merges = io.BytesIO(), False
    with ZipFile(buffer, "w") as rewritten:
        for name in dict.fromkeys(archive.namelist()):
            part = read_part(archive, name)
            if b"sheetData" in part:
                require_within(source, _extent(part), MAX_CELLS, "cells, counted to its farthest one")
                unpacked.add(sum(shared.get(int(cell[1]), 0) for cell in _SHARED_CELL.finditer(part)))
                part = _keep_as_text(part, widths, stale)
                merges |= b"mergeCell" in part
            rewritten.writestr(name, part)
    buffer.seek(0)

    sheets = []
    with CalamineWorkbook.from_filelike(buffer) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                cells = workbook.get_sheet_by_name(about.name)
                rows: list[list[Any]] = cells.to_python(skip_empty_area=False)
                sheet = Sheet(about.name, hidden=about.visible != SheetVisibleEnum.Visible)
                sheets.append(sheet.fill(source, enumerate(rows, 1)))
                unpacked.add(POINTER_BYTES * sum(map(len, sheet.rows)))
                for (top, left), (bottom, _) in (merges and cells.merged_cell_ranges) or ():
                    sheet.unmerge(top + 1, bottom + 1, left, unpacked)
    return sheets


def _extent(part: bytes) -> int:
    """Calamine allocates the whole rectangle, so one stray cell far away could exhaust the memory."""
    columns, height = set(), 0
    for cell in _FILLED.finditer(part):
        columns.add(cell[1])
        height = max(height, int(cell[2]))
    last = max(columns, key=lambda letters: (len(letters), letters), default=b"")
    return height * sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(last)))


def _shared_sizes(archive: ZipFile) -> dict[int, int]:
    """The bytes of each shared text, which calamine copies into every cell that refers to it."""
    names = (name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml"))
    return dict(enumerate(map(len, _SHARED_TEXT.split(read_part(archive, next(names, "")))[1:])))


def _padded_widths(archive: ZipFile) -> dict[int, int]:
    """The number of digits that each style pads an integer to, for those that do."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(read_part(archive, "xl/styles.xml"))
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
    used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {index: len(code) for index, code in enumerate(used) if set(code) == {"0"}}


def _keep_as_text(part: bytes, widths: dict[int, int], stale: bool) -> bytes:
    def pad(cell: re.Match[bytes]) -> bytes:
        width = widths.get(int(cell[2] or cell[3]))
        if not width or _type(cell[1]) != b"n":
            return cell[0]
        return b'<c%b t="str"><v>%b</v>' % (_TYPE.sub(b"", cell[1]), cell[4].zfill(width))

    if prefix := _PREFIX.search(part):
        part = part.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    if b't="e"' in part or b"t='e'" in part:
        part = _ERROR.sub(b' t="str"', part)
    if b"<f" in part:
        part = _mark_uncalculated(part, stale)
    return _INTEGER.sub(pad, part) if widths else part


def _mark_uncalculated(part: bytes, stale: bool) -> bytes:
    """A program that cannot calculate saves no value, or saves 0 and marks the workbook as `stale`."""

    def column(cell: re.Match[bytes]) -> bytes:
        return found[1] if (found := _COLUMN.search(cell[1])) else b""

    def is_zero(cell: re.Match[bytes]) -> bool:
        return cell[3] in (b"0", b"0.0")

    # Where a column's other formulas have values, its 0 is one too.
    valued = (
        {column(cell) for cell in _FORMULA.finditer(part) if cell[3] and not is_zero(cell)} if stale else ()
    )

    def mark(cell: re.Match[bytes]) -> bytes:
        empty_text = _type(cell[1]) == b"str" and (cell[2] or cell[3] is not None)
        if (cell[3] or empty_text) and not (stale and is_zero(cell) and column(cell) not in valued):
            return cell[0]
        return b'<c%b t="str"><v>%b</v></c>' % (_TYPE.sub(b"", cell[1]), UNCALCULATED.encode())

    return _FORMULA.sub(mark, part)


def _type(attributes: bytes) -> bytes:
    return found[1] if (found := _TYPE.search(attributes)) else b"n"
