"""Gives each day a row, where a cell names several."""

import re

from commutepool.intake.dates import WEEKDAY, DateReader
from commutepool.intake.faults import CellError
from commutepool.intake.rosters.day_cells import WEEKDAYS, dates_in, parse_dates, parse_weekdays
from commutepool.intake.tables.table import Table


def spread_days(table: Table) -> Table:
    """The table with one day in each row, in the order of the days."""
    if "day" not in table.columns:
        return table
    texts = table.texts("day")
    cells = [text for text in dict.fromkeys(texts) if text]
    dates = {text: dates_in(text) for text in cells}
    if any(dates.values()):
        if all(len(found) < 2 for found in dates.values()):
            return table
        reader = DateReader(date for found in dates.values() for date in found)
        if reader.guessed:
            table.notes.append(reader.note)
        days = table.values("day", lambda text: [str(date) for date in parse_dates(text, reader)] or [text])
        order = {day: day for own in days for day in own or ()}
    else:
        weeks = {text: parse_weekdays(text) for text in cells}
        if all(len(week) < 2 for week in weeks.values()):
            return table
        if len(set(weeks.values())) == 1 and all(texts):
            return _one_day(table, cells[0])
        names = {week[0]: text for text, week in weeks.items() if re.fullmatch(WEEKDAY, text.lower())}
        labels = [names.get(number, name) for number, name in enumerate(WEEKDAYS)]
        days = table.values("day", lambda text: [labels[number] for number in _weekdays(text)])
        order = {label: str(number) for number, label in enumerate(labels)}
    entries = [(index, day) for index, own in enumerate(days) for day in own or [""]]
    entries.sort(key=lambda entry: order.get(entry[1], "~"))
    spread = table.spread([index for index, _ in entries])
    spread.derive("day", [day for _, day in entries])
    return spread


def _weekdays(text: str) -> tuple[int, ...]:
    if not (found := parse_weekdays(text)):
        raise CellError("is not a list of days", "Write them as Mon-Wed or Mon, Wed.")
    return found


def _one_day(table: Table, label: str) -> Table:
    """Days that are the same for everyone describe one day, which repeats."""
    labeled = "day" in table.chosen or "day" in table.schema.candidates([table.header[table.columns["day"]]])
    table.derive("day", [label if labeled else ""] * len(table.rows))
    table.notes.append("Everyone comes on the same days, so one plan serves for all of them.")
    return table
