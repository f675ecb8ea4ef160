"""Turns a cell of any type into clean text, so that every format shares the same parsers."""

import datetime as dt
import re
import unicodedata
from decimal import Decimal
from typing import Any

import numpy as np

from commutepool.system.spreadsheet_csv import unguard

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that was saved without its value."""

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
# The two ways in which exports keep Excel from dropping leading zeros: ="007" and '007.
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'(\d.*)""")


def cell_text(cell: object) -> str:
    """The cell without stray spaces or invisible marks. A missing value is empty."""
    if not isinstance(cell, str):
        return _spell(cell)
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _CONTROL.sub(" ", _INVISIBLE.sub("", cell)))
    text = " ".join(cell.split())
    if text.startswith(("'", "=")):
        kept = _KEPT_AS_TEXT.fullmatch(text)
        return ((kept[1] or kept[2] or "") if kept else unguard(text)).strip()
    return text


def column_texts(cells: list[Any]) -> list[str]:
    """The text of each cell."""
    kinds = set(map(type, cells))
    if kinds == {str}:
        # Most columns need no cleaning, which one look at all of their text can tell.
        joined = f"|{'|'.join(cells)}|"
        untidy = any(mark in joined for mark in ("| ", " |", "  ", "|'", "|="))
        if joined.isascii() and joined.isprintable() and not untidy:
            return cells
    if kinds == {float}:
        # Only whole numbers, huge ones and NaN need a closer look.
        return [repr(cell) if cell % 1 > 0 else _spell(cell) for cell in cells]
    # Times in different zones can be equal, so only those without one are spelled once for all.
    if kinds <= {dt.time, str} and not any(getattr(cell, "tzinfo", None) for cell in set(cells)):
        return list(map({cell: cell_text(cell) for cell in set(cells)}.__getitem__, cells))
    if dt.datetime in kinds:
        # A workbook's timestamp at midnight comes as a bare date.
        cells = [f"{cell} 00:00:00" if type(cell) is dt.date else cell for cell in cells]
    return list(map(cell_text, cells))


def _spell(cell: object) -> str:
    if isinstance(cell, float | np.floating):
        if cell != cell:
            return ""
        # Beyond 15 digits a float has lost part of an id, and its exponent form says so.
        return str(int(cell)) if abs(float(cell)) < 1e15 and cell.is_integer() else str(cell)
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):  # pandas' missing values
        return ""
    if isinstance(cell, np.datetime64 | np.timedelta64):
        return _spell(cell.astype(f"{cell.dtype.kind}8[us]").item())
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, bytes):
        return cell_text(cell.decode(errors="backslashreplace"))
    if isinstance(cell, Decimal) and cell.is_nan():
        return ""
    return cell_text(str(cell))
