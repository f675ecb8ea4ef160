"""The user's table with the geocoder's results added, to be corrected and read again."""

import re
from collections.abc import Mapping
from itertools import count
from pathlib import Path

from commutepool.intake.geocoders.address import Match
from commutepool.intake.tables.table import Table
from commutepool.system.atomic_file import write_atomically
from commutepool.system.cache_folder import cache_folder
from commutepool.system.spreadsheet_csv import csv_bytes

# Excel would save these back as other numbers or as dates: 007, 1E5, 3-4, and 12 digits or more.
_FRAGILE = re.compile(r"0\d+|\d+[eE]\d+|\d+[-/]\d+|\d{12,}")


def write_correctable_table(table: Table, matches: Mapping[int, Match]) -> Path:
    """Write NAME.geocoded.csv beside the user's file, or in the cache if that is not possible."""
    header = list(table.header)
    columns = [
        [f"'{t}" if _FRAGILE.fullmatch(t) else t for t in table.column(at)] for at in range(len(header))
    ]

    def column(name: str) -> list[str]:
        if name not in table.columns and name not in header:
            header.append(name)
            columns.append([""] * len(table.rows))
        return columns[table.columns[name] if name in table.columns else header.index(name)]

    added = list(map(column, (*table.schema.point, "geocoder_found", "geocoder_fault")))
    for index, match in matches.items():
        for cells, value in zip(added, (*(match.point or ("", "")), match.found, match.fault), strict=True):
            cells[index] = str(value)
    content = csv_bytes(header, zip(*columns, strict=True))

    stem = re.sub(r"\.geocoded(-\d+)?$", "", table.path.stem) if table.path else table.schema.name
    if table.path and table.path.is_file():
        try:
            return _write_new(table.path.parent, stem, content)
        except OSError:
            pass
    return _write_new(cache_folder("geocodes"), stem, content)


def _write_new(folder: Path, stem: str, content: bytes) -> Path:
    """An earlier table may hold the user's corrections, so one that differs is left alone."""
    for number in count(1):
        path = folder / f"{stem}.geocoded{'' if number == 1 else f'-{number}'}.csv"
        try:
            path.touch(exist_ok=False)
            break
        except FileExistsError:
            if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
                return path
    try:
        write_atomically(path, content)
    except BaseException:
        path.unlink()
        raise
    return path
