"""OpenDocument spreadsheets. Calamine would lose their errors, leading zeros and merged cells."""

import datetime as dt
import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from commutepool.intake.limits import MAX_CELLS, MAX_ROWS, Unpacked, require_within
from commutepool.intake.tables.cell_text import UNCALCULATED
from commutepool.intake.tables.sheet import Sheet
from commutepool.intake.tables.zipped import read_part

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(source: str, archive: ZipFile) -> list[Sheet]:
    """Every sheet."""
    sheets: list[Sheet] = []
    rows: list[tuple[int, list[object]]] = []
    merges: list[tuple[int, int, int]] = []
    number, cells, unpacked = 1, 0, Unpacked(source)
    styles = fromstring(read_part(archive, "styles.xml") or "<none/>")
    hiding = {style.get(f"{_STYLE}name") for style in styles.iter(f"{_STYLE}style") if _hides(style)}
    with io.BytesIO(read_part(archive, "content.xml")) as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                row: list[object] = []
                for column, width, height, value in _filled_cells(element):
                    require_within(source, cells + (column + width) * repeats, MAX_CELLS, "cells")
                    unpacked.add(len(str(value)) * width * repeats)
                    row += [""] * (column - len(row)) + [value] * width
                    if height > 1:
                        merges.append((number, number + height - 1, column))
                if row:
                    require_within(source, len(rows) + repeats - 1, MAX_ROWS, "rows")
                    rows += ((number + copy, row.copy()) for copy in range(repeats))
                number, cells = number + repeats, cells + len(row) * repeats
                element.clear()
            elif element.tag == f"{_STYLE}style" and _hides(element):
                hiding.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                hidden = element.get(f"{_TABLE}style-name", "") in hiding
                hidden |= element.get(f"{_TABLE}display") == "false"
                sheets.append(Sheet(element.get(f"{_TABLE}name", ""), hidden).fill(source, rows))
                for merge in merges:
                    sheets[-1].unmerge(*merge, unpacked)
                rows, merges, number = [], [], 1
    return sheets


def _hides(style: Element) -> bool:
    return any(each.get(f"{_TABLE}display") == "false" for each in style.iter(f"{_STYLE}table-properties"))


def _filled_cells(row: Element) -> Iterator[tuple[int, int, int, object]]:
    """Each cell's column, the columns that repeat it, the rows that it spans, and its value."""
    column = 0
    for cell in row:
        width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if (value := _value(cell)) != "":
            yield column, width, int(cell.get(f"{_TABLE}number-rows-spanned", 1)), value
        column += width


def _value(cell: Element) -> object:
    shown = "\n".join(map(_text, cell.findall(f"{_TEXT}p")))
    if number := cell.get(f"{_OFFICE}value"):
        return shown if re.fullmatch(r"0\d+|#.*|Err:\d+", shown) else float(number)
    if moment := cell.get(f"{_OFFICE}date-value"):
        return (dt.datetime if "T" in moment else dt.date).fromisoformat(moment)
    if duration := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        days, hours, minutes, seconds = map(float, duration.groups("0"))
        return dt.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return shown or cell.get(f"{_OFFICE}string-value", UNCALCULATED if cell.get(f"{_TABLE}formula") else "")


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
