"""One small commuter table, and ways to vary it and to save it in every format."""

import csv
import datetime as dt
import io
from dataclasses import replace

import pytest

from commutepool.intake.read_community import read_community
from commutepool.model.community import Commuter, Site
from commutepool.system.errors import InputError

HEADER = ["id", "home_lat", "home_lon", "site", "arrive", "depart"]
ROWS = [
    ["007", 42.25, -83.64333, "Café", dt.time(8, 5), dt.time(17, 30)],
    ["c2", 42.301, -83.7, "Main Street", dt.time(7, 45), dt.time(12, 0)],
    ["c3", 42.2, -83.81, "Café", dt.time(22, 0), dt.time(6, 10)],
    ["c4", 42.31, -83.75, "Main Street", dt.time(9, 0), None],
]
SITE_ROWS = [["site", "lat", "lon"], ["Café", 42.2755, -83.7436], ["Main Street", 42.2836, -83.7365]]
COMMUTERS = [
    Commuter("007", 42.25, -83.64333, "Café", 29_100, 63_000),
    Commuter("c2", 42.301, -83.7, "Main Street", 27_900, 43_200),
    Commuter("c3", 42.2, -83.81, "Café", 79_200, 86_400 + 22_200),
    Commuter("c4", 42.31, -83.75, "Main Street", 32_400, None),
]
SITES = (Site("Café", 42.2755, -83.7436), Site("Main Street", 42.2836, -83.7365))
SITE_RECORDS = [dict(zip(SITE_ROWS[0], row, strict=True)) for row in SITE_ROWS[1:]]


def commuters_of(community):
    """The rows without their numbers, which title rows and formats shift."""
    return [replace(commuter, row=None) for commuter in community.commuters]


def records(**columns):
    """The table as dicts, with some columns added or replaced, or dropped if given as None."""
    table = {name: [row[at] for row in ROWS] for at, name in enumerate(HEADER)} | columns
    table = {name: cells for name, cells in table.items() if cells is not None}
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def refusal(*arguments, **options):
    with pytest.raises(InputError) as caught:
        read_community(*arguments, **options)
    return str(caught.value)


def as_text(rows=(HEADER, *ROWS), **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return buffer.getvalue()


def write_xlsx(path, sheets, merges=()):
    """A cell may be (number, format). A merge is (top row, bottom row, column), counted from 0."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for r, c, value in _cells(rows):
            cell = sheet.cell(r + 1, c + 1, value[0] if isinstance(value, tuple) else value)
            if isinstance(value, tuple):
                cell.number_format = value[1]
        for top, bottom, c in merges:
            sheet.merge_cells(None, top + 1, c + 1, bottom + 1, c + 1)
    book.save(path)


def write_xls(path, sheets, merges=()):
    import xlwt

    book = xlwt.Workbook()
    formats = {dt.time: "h:mm", dt.datetime: "m/d/yy h:mm", dt.date: "m/d/yy"}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, cell in _cells(rows):
            value, code = cell if isinstance(cell, tuple) else (cell, formats.get(type(cell), "General"))
            if value == "#N/A":
                sheet.row(r).set_cell_error(c, "#N/A!")
            else:
                sheet.write(r, c, value, xlwt.easyxf(num_format_str=code))
        for top, bottom, c in merges:
            sheet.merge(top, bottom, c, c)
    book.save(path)


def write_ods(path, sheets, merges=()):
    from odf import opendocument, table, text

    def cell(value):
        shown = value
        if isinstance(value, tuple):
            kind, shown = {"valuetype": "float", "value": value[0]}, str(value[0]).zfill(len(value[1]))
        elif isinstance(value, dt.time):
            kind = {"valuetype": "time", "timevalue": value.strftime("PT%HH%MM%SS")}
        elif isinstance(value, dt.date):
            kind = {"valuetype": "date", "datevalue": value.isoformat().removesuffix("T00:00:00")}
        elif isinstance(value, str):
            kind = {"valuetype": "string"} | ({"stringvalue": ""} if value == "#N/A" else {})
        elif value is None:
            return table.TableCell()
        else:
            kind = {"valuetype": "float", "value": value}
        element = table.TableCell(**kind)
        element.addElement(text.P(text=str(shown)))
        return element

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet, cells = table.Table(name=name), [list(map(cell, row)) for row in rows]
        for top, bottom, c in merges:
            cells[top][c].setAttribute("numberrowsspanned", bottom - top + 1)
        # LibreOffice pads each row and each sheet to its full size.
        for row, repeats in [*((row, 1) for row in cells), ([], 1_048_000)]:
            sheet.addElement(element := table.TableRow(numberrowsrepeated=repeats))
            for each in [*row, table.TableCell(numbercolumnsrepeated=16_000)]:
                element.addElement(each)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def _cells(rows):
    return ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None)


def people(count=None, /, **columns):
    """The commuters a, b, c..., with these columns added or replaced, or dropped if given as None."""
    count = count or max(len(cells) for cells in columns.values() if cells is not None)
    homes = [42.2 + at / 100 for at in range(count)]
    table = {
        "id": "abcdefgh"[:count],
        "home_lat": homes,
        "home_lon": [-83.7] * count,
        "site": ["Plant"] * count,
    }
    table = {name: cells for name, cells in (table | columns).items() if cells is not None}
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def shifts_of(*arguments, **options):
    """Each shift's id, day, and times in hours."""
    return [
        (c.id, c.day, c.arrive_s and c.arrive_s / 3600, c.depart_s and c.depart_s / 3600)
        for c in read_community(*arguments, **options).commuters
    ]
