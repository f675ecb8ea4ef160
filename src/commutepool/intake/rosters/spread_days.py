"""Gives each day a row, where a cell names several."""

import re

from commutepool.intake.dates import WEEKDAY, DateReader
from commutepool.intake.other_languages import weekdays_in_english
from commutepool.intake.rosters.day_cells import (
    NO_YEAR,
    WEEKDAYS,
    dates_in,
    numbered_days,
    parse_dates,
    parse_weekdays,
    require_weekdays,
    undated_days,
)
from commutepool.intake.tables.table import Table
from commutepool.intake.times import plain_text

_MAY_BE_SEVERAL = re.compile(
    rf"[^\W\d]+\.?( ?[,;/+-] ?[^\W\d]+\.?)+|({NO_YEAR})( ?([,;\u2013-]|to) ?({NO_YEAR}))+"
)


def spread_days(table: Table) -> Table:
    """The table with one day in each row, in the order of the days."""
    if "day" not in table.columns:
        return table
    texts = table.texts("day")
    cells = [text for text in dict.fromkeys(texts) if text]
    # The end of 3/16-3/18 looks like a whole date.
    dates = {text: [] if _MAY_BE_SEVERAL.fullmatch(plain_text(text)) else dates_in(text) for text in cells}
    if any(dates.values()):
        if all(len(found) < 2 for found in dates.values()):
            return table
        reader = DateReader(date for found in dates.values() for date in found)
        if reader.guessed:
            table.notes.append(reader.note)
        days = table.values("day", lambda text: [str(date) for date in parse_dates(text, reader)] or [text])
        order = {day: day for own in days for day in own or ()}
    elif (numbered := numbered_days(cells)) and _may_be_numbered(table, numbered):
        if len(numbered) == 1 and all(texts):
            return _one_day(table, cells[0])
        days = table.values("day", numbered.__getitem__)
        order = {day: day for own in numbered.values() for day in own}
    elif undated := undated_days(cells):
        days = table.values("day", undated.__getitem__)
        order = {day: re.sub(r"\b(?=\d\b)", "0", day) for own in undated.values() for day in own}
    else:
        english = weekdays_in_english(cells)
        weeks = {text: parse_weekdays(english.get(text, text)) for text in cells}
        if all(len(week) < 2 for week in weeks.values()):
            if len(cells) > 1 and any(_MAY_BE_SEVERAL.fullmatch(plain_text(text)) for text in cells):
                table.warn(
                    "Each cell of days was read as the name of one day. If some list several, write them "
                    "as Mon-Wed or Mon, Wed, or as dates with their year."
                )
            return table
        if len(set(weeks.values())) == 1 and all(texts):
            return _one_day(table, cells[0])
        names = {week[0]: text for text, week in weeks.items() if re.fullmatch(WEEKDAY, text.lower())}
        labels = [names.get(number, name) for number, name in enumerate(WEEKDAYS)]
        days = table.values(
            "day", lambda text: [labels[number] for number in weeks[text] or require_weekdays(text)]
        )
        order = {label: str(number) for number, label in enumerate(labels)}
    entries = [(index, day) for index, own in enumerate(days) for day in own or [""]]
    entries.sort(key=lambda entry: order.get(entry[1], "~"))
    spread = table.spread([index for index, _ in entries])
    spread.derive("day", [day for _, day in entries])
    return spread


def _may_be_numbered(table: Table, numbered: dict[str, list[str]]) -> bool:
    """In a column of single days, 3-7 may be a date and 123 a day of the year."""
    is_plural = "day" in table.chosen or table.matching.name("day") not in ("day", "date")
    return is_plural or any(re.search("[,;]", text) or text == "1-5" for text in numbered)


def _one_day(table: Table, label: str) -> Table:
    """Days that are the same for everyone describe one day, which repeats."""
    labeled = "day" in table.chosen or "day" in table.schema.candidates([table.header[table.columns["day"]]])
    table.derive("day", [label if labeled else ""] * len(table.rows))
    table.notes.append("Everyone comes on the same days, so one plan serves for all of them.")
    return table
