"""Tells from its cells whether a column holds what its name suggests."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from itertools import islice

from commutepool.intake.dates import DATE, WEEKDAY, DateReader, split_date
from commutepool.intake.faults import CellError
from commutepool.intake.needs import mentions_a_need, parse_wheelchair
from commutepool.intake.numbers import (
    PLACEHOLDERS,
    parse_count,
    parse_longitude,
    parse_stop_time,
    parse_walk,
    parse_yes_no,
)
from commutepool.intake.other_languages import weekdays_in_english
from commutepool.intake.point_cells import parse_point
from commutepool.intake.rosters.day_cells import numbered_days, parse_weekdays, undated_days
from commutepool.intake.rosters.shift_cells import is_off, split_shifts
from commutepool.intake.times import TimeReader, plain_text

_SAMPLE = 200


def sample(cells: Sequence[str]) -> list[str]:
    """The first cells that are filled."""
    return list(islice((text for text in cells if text and text.lower() not in PLACEHOLDERS), _SAMPLE))


def mostly(cells: Sequence[str], parse: Callable[[str], object], *, if_empty: bool = False) -> bool:
    """Whether `parse` takes half of the cells. It raises or gives None for the others."""
    texts, taken = sample(cells), 0
    for text in texts:
        try:
            taken += parse(text) is not None
        except CellError:
            continue
    return 2 * taken >= len(texts) if texts else if_empty


def dates_of(cells: Sequence[str]) -> list[dt.date]:
    """The first dates among the cells. Empty if one of them does not exist."""
    texts = [date for text in sample(cells) if (date := split_date(plain_text(text))[0])]
    try:
        return list(map(DateReader(texts).read, texts))
    except CellError:
        return []


def like_ids(cells: Sequence[str]) -> bool:
    """Short texts of which no two are the same, unlike times and measures."""
    distinct = len(set(cells) - {""}) == len(cells) > 1
    return distinct and not any(len(text) > 60 or re.search(r"\d[:.,]\d", text) for text in sample(cells))


def like_degrees(cells: Sequence[str]) -> bool:
    """Unlike the meters of a map grid."""
    return mostly(cells, lambda text: abs(parse_longitude(text)) <= 180 or None)


def like_points(cells: Sequence[str]) -> bool:
    """Both coordinates in each cell."""
    return mostly(cells, parse_point)


def like_numbers(cells: Sequence[str]) -> bool:
    """Bare numbers, or clock times that a header calls hours or minutes."""
    return mostly(cells, re.compile(r"\d+([.,]\d+)?|\d\d?:\d\d(:\d\d)?").fullmatch)


def like_times(cells: Sequence[str]) -> bool:
    """Times of day, with or without their dates."""
    texts = sample(cells)
    dates = DateReader(filter(None, (split_date(plain_text(text))[0] for text in texts)))
    return mostly(texts, TimeReader(texts, dates).read) or mostly(texts, re.compile(r".*\d:\d\d").match)


def like_times_or_numbers(cells: Sequence[str]) -> bool:
    """Times in any unit."""
    return like_times(cells) or like_numbers(cells)


def like_shifts(cells: Sequence[str]) -> bool:
    """A start and an end in each cell that is not a day off."""
    return mostly(
        [text for text in sample(cells) if not is_off(text)], lambda text: split_shifts(text) or None
    )


def like_clock_shifts(cells: Sequence[str]) -> bool:
    """Shifts that could not be ages or years, as 18-24 and 2025-2026 could."""
    clock = re.compile(r"(?i)\d(:| ?[aph])|\b0\d")
    return like_shifts(cells) and any(map(clock.search, sample(cells)))


def like_days(cells: Sequence[str]) -> bool:
    """Days of the week or dates, unlike a number of days, or M and F."""
    if all(len(text) < 2 for text in sample(cells)):
        return False
    english = weekdays_in_english(texts := set(sample(cells)))
    dated = re.compile(rf"({WEEKDAY}\.?,? )?({DATE})(?!\d)")
    return bool(numbered_days(texts) or undated_days(texts)) or mostly(
        cells, lambda text: parse_weekdays(english.get(text, text)) or dated.match(plain_text(text))
    )


def like_counts(cells: Sequence[str]) -> bool:
    """Whole numbers."""
    return mostly(cells, parse_count)


def like_parties(cells: Sequence[str]) -> bool:
    """Whole numbers, unlike those of the others who come along, of which many are 0."""
    texts = sample(cells)
    return like_counts(cells) and 2 * sum(text in ("0", "0.0") for text in texts) < len(texts)


def like_lengths(cells: Sequence[str]) -> bool:
    """The hours or minutes of a shift, unlike the hours of a week."""
    numbers = [int(found[0]) for text in sample(cells) if (found := re.match(r"\d{1,4}", text))]
    return like_numbers(cells) and (max(numbers) <= 16 or min(numbers) >= 120)


def like_row_numbers(cells: Sequence[str]) -> bool:
    """1, 2, 3 and so on."""
    return all(text == str(number) for number, text in enumerate(cells[:_SAMPLE], 1))


def like_yes_or_no(cells: Sequence[str]) -> bool:
    """Answers or ticks."""
    return mostly(cells, parse_yes_no, if_empty=True)


def like_wheelchairs(cells: Sequence[str]) -> bool:
    """Answers, ticks or kinds of wheelchair."""
    return mostly(cells, parse_wheelchair, if_empty=True)


def like_needs(cells: Sequence[str]) -> bool:
    """Words, unlike answers that do not say what is needed."""
    return like_known_needs(cells) or not mostly(cells, parse_yes_no)


def like_known_needs(cells: Sequence[str]) -> bool:
    """Words of which some are about the vehicle, unlike notes on allergies."""
    return any(map(mentions_a_need, set(cells)))


def like_stop_times(cells: Sequence[str]) -> bool:
    """Lengths of time, unlike the times of day at which a bus stops."""
    return mostly(cells, lambda text: parse_stop_time(text, 1), if_empty=True)


def like_walks(cells: Sequence[str]) -> bool:
    """Distances, unlike answers to whether someone walks to work."""
    texts = {text.lower() for text in sample(cells)}
    answers = texts == {"0", "1"} or (bool(texts) and texts <= {"yes", "no"})
    return not answers and mostly(cells, lambda text: parse_walk(text, 1), if_empty=True)
