"""Excel 97-2003 workbooks, through xlrd, which unlike calamine tells errors and number formats."""

import io
from typing import Any

import xlrd

from commutepool.intake.limits import Unpacked
from commutepool.intake.tables.sheet import Sheet


def read_xls(source: str, content: bytes) -> list[Sheet]:
    """Every worksheet."""
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    sheets, unpacked = [], Unpacked(source)
    for cells in map(book.sheet_by_index, range(book.nsheets)):
        unpacked.add_cells(map(cells.row_values, range(cells.nrows)))
        rows = ([_value(book, cell) for cell in row] for row in cells.get_rows())
        sheet = Sheet(cells.name, hidden=bool(cells.visibility)).fill(source, enumerate(rows, 1))
        for top, below, left, _ in cells.merged_cells:
            sheet.unmerge(top + 1, below, left, unpacked)
        sheets.append(sheet)
    return sheets


def _value(book: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 100_000:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment.date() if cell.value.is_integer() else moment
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        if style and style.format_str != "0" and set(style.format_str) == {"0"}:
            return str(int(cell.value)).zfill(len(style.format_str))
    return cell.value
