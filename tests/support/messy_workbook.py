"""A synthetic roster as an office might keep it."""

from datetime import time

import openpyxl

MARKUP = "<img src=x onerror=alert(1)>"
HEADER = [
    "Staff No.",
    "Dept",
    "Latitude",
    "Longitude",
    "Works at",
    "Site lat",
    "Site lon",
    "Horn 1",
    "Horn 2",
]
PEOPLE = 24
FAULTY_ROWS = [28, 29]


def write_messy_workbook(path, first_start=time(6)):
    """It has a cover sheet, a title, times in three styles under unknown headings, two faults and markup."""
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Confidential. Ask the plant office before sharing."])
    sheet = book.create_sheet("Week 12")
    for row in (["Shuttle sign-ups"], [], HEADER):
        sheet.append(row)
    for n in range(PEOPLE):
        site = ("Plant", 42.30, -83.75) if n % 3 else (f"Lab {MARKUP}", 42.28, -83.72)
        shift = [(time(6), time(14)), ("6:00 AM", "2:00 PM"), ("14:00", "22:00")][n % 4 % 3]
        home = (round(42.24 + n * 7 % 11 / 140, 4), round(-83.69 - n * 5 % 13 / 130, 4))
        person, start = (MARKUP, first_start) if n == 0 else (f"E{100 + n}", shift[0])
        sheet.append([person, "Assembly", *home, *site, start, shift[1]])
    sheet.append(["E200", "Paint", 42.26, -83.71, "Plant", 42.30, -83.75, "ask <b>HR</b>", "14:00"])
    sheet.append(["E201", "Paint", None, -83.73, "Plant", 42.30, -83.75, "6:00", "14:00"])
    book.save(path)
    return path
