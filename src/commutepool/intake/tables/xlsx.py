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
from commutepool.intake.tables.sheet import Sheet
from commutepool.intake.tables.zipped import read_part

_FILLED = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_CELL = re.compile(rb"""\st=["']s["'][^<>]*>\s*<(?:\w+:)?v>\s*(\d+)""")
_ERROR = re.compile(rb'\st="e"(?=[^<>]*>)')
_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_STYLED_INTEGER = re.compile(rb'<c (r="\w+") s="(\d+)"(?: t="n")?><v>(\d+)</v>')


def read_xlsx(source: str, archive: ZipFile) -> list[Sheet]:
    """Every worksheet."""
    widths, shared, unpacked = _padded_widths(archive), _shared_sizes(archive), Unpacked(source)
    buffer, merges = io.BytesIO(), False
    with ZipFile(buffer, "w") as rewritten:
        for name in dict.fromkeys(archive.namelist()):
            part = read_part(archive, name)
            if b"sheetData" in part:
                require_within(source, _extent(part), MAX_CELLS, "cells, counted to its farthest one")
                unpacked.add(sum(shared.get(int(cell[1]), 0) for cell in _SHARED_CELL.finditer(part)))
                part = _keep_as_text(part, widths)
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


def _keep_as_text(part: bytes, widths: dict[int, int]) -> bytes:
    def pad(cell: re.Match[bytes]) -> bytes:
        width = widths.get(int(cell[2]))
        return b'<c %b t="str"><v>%b</v>' % (cell[1], cell[3].zfill(width)) if width else cell[0]

    if b't="e"' in part:
        part = _ERROR.sub(b' t="str"', part)
    if b"<f" in part:
        part = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>', part)
    return _STYLED_INTEGER.sub(pad, part) if widths else part
