"""Reads a table as `plan` would, and tells what was understood in place of raising on a fault."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from commutepool.api.inspection import InspectedRow, Inspection
from commutepool.api.options import Options
from commutepool.intake.points import Point
from commutepool.intake.read_rows import Reading, Tables, open_tables, read_rows
from commutepool.intake.schemas import COMMUTERS
from commutepool.intake.tables.choose_sheet import SheetError
from commutepool.intake.tables.table import Table
from commutepool.model.community import WARNING, Community
from commutepool.system.errors import Fault, InputError

_FIELDS = tuple(field for field in COMMUTERS.all_fields if field != "week")


def inspect(commuters: object, sites: object = None, *, trips: bool = True, **keywords: Any) -> Inspection:
    """Show how a commuter table is understood, and solve nothing.

    Args:
        commuters: The path of a table file, a DataFrame or a list of dicts.
        sites: The same, for the sites.
        trips: Whether to look up travel times, for the faults that show only then.
        keywords: Those of `read_community` and of `plan`, such as `columns`, `matrix` or `capacity`.

    Raises:
        InputError: Only for a wrong keyword. What is wrong with a table is in the result.
        ServiceError: If a geocoder or a routing server fails.
    """
    return inspect_with(Options.of(sites=sites, **keywords), commuters, trips=trips)


def inspect_with(options: Options, commuters: object, *, trips: bool = True) -> Inspection:
    """As `inspect`, for options that are already checked."""
    given, geocoder = options.table, options.table.made_geocoder()
    faults: list[Fault] = []
    # The commuters' columns are worth showing even if another table cannot be opened.
    for sites, shifts in ((given.sites, given.shifts), (None, None)):
        try:
            tables = open_tables(
                commuters, sites, shifts, given.sheet, given.columns, geocoder, given.coordinates
            )
            break
        except InputError as error:
            faults += error.faults
            sheets = error.sheets if isinstance(error, SheetError) else ()
    else:
        name = Path(commuters).name if isinstance(commuters, str | os.PathLike) else "the commuter table"
        return Inspection(name, tuple(sheets), fields=_FIELDS, faults=tuple(dict.fromkeys(faults)))

    try:
        reading = None if faults else read_rows(tables, geocoder, given.coordinates)
    except InputError as error:
        faults += error.faults
        reading = None
    found = _inspection(tables, reading, faults)
    if trips and found.community.commuters and not (tables.sites and tables.sites.faults):
        found = replace(found, faults=(*found.faults, *dict.fromkeys(_trip_faults(options, found.community))))
    by_row: dict[int | None, list[Fault]] = {}
    for fault in found.faults:
        if fault.file in (tables.commuters.file, found.source) and fault.sheet in (None, found.sheet):
            by_row.setdefault(fault.row, []).append(fault)
    return replace(found, rows=tuple(_rows(tables.commuters, reading.homes if reading else (), by_row)))


def _inspection(tables: Tables, reading: Reading | None, faults: list[Fault]) -> Inspection:
    table = reading.table if reading else tables.commuters
    notes = reading.community.notes if reading else table.notes
    return Inspection(
        source=table.source,
        sheets=tuple(table.sheets),
        sheet=table.sheet or None,
        header=tuple(table.header),
        columns=dict(table.columns),
        day_columns=tuple(table.matching.groups.get("week", ())),
        fields=_FIELDS,
        missing=(*table.matching.missing, *(table.matching.doubts if table.matching.problems else ())),
        community=reading.community if reading else Community((), ()),
        faults=(*faults, *(fault for each in (table, tables.sites) if each for fault in each.fault_data())),
        notes=tuple(note for note in notes if not note.startswith(WARNING)),
        warnings=tuple(note.removeprefix(WARNING) for note in notes if note.startswith(WARNING)),
    )


def _trip_faults(options: Options, community: Community) -> Iterator[Fault]:
    """Such as a home off the map, a ride limit below the direct trip, or a need that no vehicle meets."""
    for day in community.by_day().values():
        try:
            replace(options.request, skip_bad_rows=False).prepare(day)
        except InputError as error:
            yield from error.faults


def _rows(
    table: Table, homes: Sequence[Point | None], faults: dict[int | None, list[Fault]]
) -> Iterator[InspectedRow]:
    cells = zip(*map(table.column, range(len(table.header))), strict=True)
    for index, (number, own) in enumerate(zip(table.numbers, cells, strict=True)):
        lat, lon = (homes[index] if homes else None) or (None, None)
        yield InspectedRow(number, own, lat, lon, tuple(faults.get(number, ())))
