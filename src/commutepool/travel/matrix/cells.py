"""Reads the cells of a matrix table as numbers: 1800, 1,800, 30,5, 0:30:00, 1 h 5 min or 26 km."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from commutepool.intake.faults import quote
from commutepool.intake.numbers import PLACEHOLDERS
from commutepool.intake.tables.cell_text import cell_text
from commutepool.model.arrays import Floats
from commutepool.system.errors import InputError
from commutepool.travel.matrix.grid import StatedIn
from commutepool.travel.matrix.units import SIZE, UNITS, GivenUnits, Measure, read_heading, unit_named

_NO_ROUTE = {*PLACEHOLDERS, "", "x", "inf", "infinity", "\u221e", "#n/a", "no route", "unreachable"}
_DIGITS = r"[\d.,]*\d(?:[ '\u2019]\d{3}\b[\d.,]*)*"
_AMOUNT = re.compile(rf"(-?{_DIGITS}) ?([a-z]+)\.? ?")
_BARE = re.compile(rf"[-+]?{_DIGITS}\.?(e[-+]?\d+)?")
_CLOCK = re.compile(r"(?:0 days? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def read_numbers(
    cells: list[Any], measure: Measure, heading: str, given: GivenUnits, locate: Callable[[int], str]
) -> tuple[Floats, str | None, StatedIn]:
    """The values, NaN for no route, then their unit and where the file states it."""
    named = read_heading(heading)
    stated = named.unit if named.measure == measure else None
    unit = stated or given[measure]
    stated_in: StatedIn = "heading" if stated else None
    typed = [cell for cell in cells if isinstance(cell, str)]
    if set(map(type, cells)) <= {str, int, float, type(None)} and not _dots_group(typed, measure, unit):
        with suppress(ValueError, OverflowError):
            values = np.array([None if cell == "" else cell for cell in cells], dtype=np.float64)
            return np.where(values == np.inf, np.nan, values), unit, stated_in

    texts = [cell if type(cell) is float else _plain(cell) for cell in cells]
    distinct = [text for text in dict.fromkeys(texts) if isinstance(text, str)]
    reader = _Reader(distinct, measure, unit, heading)
    known: dict[str | float, tuple[float, bool]] = {}
    for text in distinct:
        try:
            known[text] = reader.read(text)
        except ValueError:
            example = "1800, 30 min or 0:30:00" if measure == "time" else "26000 or 26 km"
            at = texts.index(text)
            raise InputError(
                f"{locate(at)}: {quote(cell_text(cells[at]))} is not a {measure}. "
                f"Write it as {example}, or leave it empty for no route."
            ) from None
    values, has_unit = np.array([known.get(text, (text, False)) for text in texts], dtype=np.float64).T
    values[values == np.inf] = np.nan
    if not has_unit.any():
        return values, unit, stated_in
    if unit is None and len(bare := np.flatnonzero((has_unit == 0) & (np.abs(values) > 0))):
        raise InputError(
            f"{locate(int(bare[0]))}: {values[bare[0]]:g} has no unit, and other cells have one. "
            f"Add it, or give --matrix-{measure}."
        )
    return np.where(has_unit, values, values * SIZE[unit or UNITS[measure][0]]), UNITS[measure][0], "cells"


def _plain(cell: object) -> str:
    return unicodedata.normalize("NFKC", cell_text(cell)).lower().replace("\u2212", "-")


def _dots_group(texts: Iterable[str], measure: Measure, unit: str | None) -> bool:
    """Whether 1.800 is 1800. Nobody keeps three decimals of so few seconds or meters in every cell."""
    grouped = re.compile(r"[1-9]\d?\.\d{3}" if measure == "time" else r"[1-9]\d{0,2}(\.\d{3})+")
    has_dots = has_hundreds = False
    for text in texts:
        if "." in text and not grouped.fullmatch(text):
            return False
        has_dots |= "." in text
        has_hundreds |= len(text) == 3 and text.isdigit()
    return has_dots and (unit in ("s", "m") or (unit is None and has_hundreds))


class _Reader:
    """Settles from all of a table's cells what a comma, a dot and a colon mean in it."""

    def __init__(self, texts: list[str], measure: Measure, unit: str | None, heading: str) -> None:
        self._measure = measure
        numbers = [number for text in texts if ":" not in text for number in re.findall(_DIGITS, text)]
        commas = [number for number in numbers if "," in number]
        if any(not re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", number) for number in commas):
            decimal_comma = True
        elif any("." in number for number in numbers):
            decimal_comma = not commas and _dots_group(numbers, measure, unit)
        else:
            decimal_comma = unit is not None and SIZE[unit] > 1
        self._decimal, self._group = ",." if decimal_comma else ".,"
        firsts = [int(clock[1]) for text in texts if (clock := _CLOCK.fullmatch(text)) and not clock[3]]
        # From six hours up, 30:15 is minutes and seconds.
        in_minutes = "h:m" not in heading.lower() and ("m:s" in heading.lower() or max(firsts, default=0) > 5)
        self._clock_unit_s = 1 if in_minutes else 60

    def read(self, text: str) -> tuple[float, bool]:
        """The value, and whether the cell has a unit, in which case the value is in seconds or meters."""
        if text in _NO_ROUTE:
            return np.nan, False
        if _BARE.fullmatch(text):
            return self._number(text), False
        if self._measure == "time" and (clock := _CLOCK.fullmatch(text)):
            sixtieths = 60 * int(clock[1]) + int(clock[2])
            return (60 * sixtieths + float(clock[3]) if clock[3] else sixtieths * self._clock_unit_s), True
        text = text.removeprefix("pt")  # ISO 8601
        amounts = [(number, unit_named(word, self._measure)) for number, word in _AMOUNT.findall(text)]
        if _AMOUNT.sub("", text) or not amounts or not all(unit for _, unit in amounts):
            raise ValueError(text)
        return sum(self._number(number) * SIZE[unit] for number, unit in amounts if unit), True

    def _number(self, text: str) -> float:
        text = re.sub("[ '\u2019]", "", text)
        if re.fullmatch(rf"-?[1-9]\d{{0,2}}([{self._group}]\d{{3}})+([{self._decimal}]\d*)?", text):
            text = text.replace(self._group, "")
        return float(text.replace(",", "."))
