"""Cuts an inspection down to what a page can show."""

from dataclasses import asdict, replace
from typing import Any

from commutepool.api.inspection import InspectedRow, Inspection

_FAULTY_ROWS_SHOWN = 500
_SOUND_ROWS_SHOWN = 50
_OTHER_FAULTS_SHOWN = 50


def roster_view(found: Inspection) -> dict[str, Any]:
    """`error` tells the faults that belong to no row of the roster, such as a missing column."""
    faulty, sound = ([row for row in found.rows if bool(row.faults) is wanted] for wanted in (True, False))
    in_rows = {fault for row in faulty for fault in row.faults}
    others = [str(fault) for fault in found.faults if fault not in in_rows]
    people = found.sites
    homes = {(row.lat, row.lon, bool(row.faults)) for row in found.rows if row.lat is not None}
    return {
        "error": "\n".join(others[:_OTHER_FAULTS_SHOWN]) or None,
        "notes": found.notes,
        "warnings": found.warnings,
        "sheets": found.sheets,
        "sheet": found.sheet,
        "header": found.header,
        "columns": {field: found.columns.get(field) for field in (*found.fields, *found.columns)},
        "day_columns": found.day_columns,
        "missing": found.missing,
        "commuters": len({row.id for row in found.community.commuters}),
        "days": list(found.days),
        "good_rows": len(sound),
        "bad_rows": len(faulty),
        "rows": list(map(_row, (*faulty[:_FAULTY_ROWS_SHOWN], *sound[:_SOUND_ROWS_SHOWN]))),
        "homes": [{"lat": lat, "lon": lon, "is_faulty": is_faulty} for lat, lon, is_faulty in homes],
        "sites": [asdict(site) | {"people": people[site.name]} for site in found.community.sites],
    }


def _row(row: InspectedRow) -> dict[str, Any]:
    faults = [
        {"column": fault.column, "text": str(replace(fault, file=None, sheet=None, row=None, column=None))}
        for fault in row.faults
    ]
    return {"number": row.number, "cells": row.cells, "faults": faults}
