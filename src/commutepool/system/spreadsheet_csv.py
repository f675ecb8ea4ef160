"""CSV files that both Excel and scripts read correctly."""

import csv
import io
import os
import re
from collections.abc import Iterable, Sequence

from commutepool.system.atomic_file import write_atomically

# A spreadsheet would run text that starts like this. A plain negative number is harmless. Apostrophes
# that are already there get one more, so that `unguard` can tell them from ours.
_FORMULA = re.compile(r"(?!-\d+([.,]\d+)?\Z)'*(\s*[-=+@]|[\t\r\n])")


def write_csv(path: str | os.PathLike[str], header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write a table whole or not at all. None is an empty cell."""
    write_atomically(path, csv_bytes(header, rows))


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """The table in UTF-8, with an apostrophe before any text that looks like a formula."""
    buffer = io.StringIO()
    # Excel takes a file that starts with the bare letters ID for the SYLK format.
    like_sylk = header[0].startswith("ID")
    csv.writer(buffer, quoting=csv.QUOTE_ALL if like_sylk else csv.QUOTE_MINIMAL).writerow(
        map(_guard, header)
    )
    csv.writer(buffer).writerows(
        [_guard(cell) if isinstance(cell, str) and not cell[:1].isalnum() else cell for cell in row]
        for row in rows
    )
    text = buffer.getvalue()
    # Excel needs the byte-order mark to see UTF-8, but scripts trip on it, so it is there only if needed.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def unguard(text: str) -> str:
    """The text that `csv_bytes` was given for a cell that it wrote."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def _guard(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
