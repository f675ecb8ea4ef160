"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from commutepool.intake.limits import MAX_CELLS, require_within
from commutepool.intake.tables.sheet import TITLE_ROWS, Sheet
from commutepool.system.errors import InputError

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'\s*"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)


def read_delimited(source: str, text: str, fit: Callable[[Sequence[object]], int]) -> Sheet:
    """Split the text on its declared separator, or else on the one that gives the best header."""

    def merit(separator: str) -> tuple[int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(islice(filter(any, _reader(text[:200_000], separator)), TITLE_ROWS))
        return max(map(fit, rows), default=0), len(rows[0]) if rows else 0

    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=merit)
    require_within(source, text.count(separator), MAX_CELLS, "cells")
    return Sheet(delimited=True).fill(source, _rows(source, text, separator))


def _reader(text: str, separator: str) -> Iterator[list[Any]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != " ")


def _rows(source: str, text: str, separator: str) -> Iterator[tuple[int, list[Any]]]:
    number, quoted = 0, '"' in text
    try:
        for number, row in enumerate(_reader(text, separator), 1):
            if quoted and any(_holds_rows(cell, separator, len(row)) for cell in row):
                raise InputError(
                    f'{source}, row {number}: a quotation mark (") is not closed, so the rows below it '
                    "would be lost. Close or remove it."
                )
            yield number, row
    except csv.Error as error:
        raise InputError(
            f"{source}, row {number + 1}: a cell is longer than {csv.field_size_limit():,} characters. "
            'Look for a quotation mark (") that is not closed.'
        ) from error


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a cell has several lines and as many separators as a row, unlike a two-line address."""
    return ("\n" in cell or "\r" in cell) and cell.count(separator) >= max(width - 1, 2)
