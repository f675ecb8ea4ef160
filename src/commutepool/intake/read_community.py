"""Reads a commuter table and its sites."""

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from commutepool.errors import InputError
from commutepool.model.community import Community, Commuter, Site


def read_community(
    commuters: Any,
    sites: Any = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    skip_bad_rows: bool = False,
    geocoder: Any = None,
) -> Community:
    """Read a clean CSV file, a DataFrame or a list of dicts."""
    if sheet or columns or skip_bad_rows or geocoder:
        raise InputError("Only clean tables with the standard column names can be read.")
    source = Path(commuters).name if isinstance(commuters, str | Path) else "the commuter table"
    known = {r["site"]: Site(r["site"], float(r["lat"]), float(r["lon"])) for r in _records(sites or [])}
    rows = []
    for number, r in enumerate(_records(commuters), 2):
        try:
            point = (float(r["work_lat"]), float(r["work_lon"])) if "work_lat" in r else (None, None)
            name = r.get("site") or f"{point[0]},{point[1]}"
            site = known[name] if sites else known.setdefault(name, Site(name, *point))
            home = float(r["home_lat"]), float(r["home_lon"])
            times = _seconds(r["arrive"]), _seconds(r["depart"])
        except (KeyError, ValueError) as error:
            raise InputError(f"{source}, row {number}: cannot read {error}.") from error
        rows.append(
            Commuter(str(r["id"]), *home, site.name, *times, zone=r.get("zone"), day=r.get("day"), row=number)
        )
    return Community(tuple(rows), tuple(known.values()), source=source)


def _records(table: Any) -> list[dict[str, Any]]:
    if isinstance(table, str | Path):
        with Path(table).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))
    return list(table.to_dict("records") if hasattr(table, "to_dict") else table)


def _seconds(text: str) -> int | None:
    return (
        sum(int(part) * unit for part, unit in zip(text.split(":"), (3600, 60, 1), strict=False))
        if text
        else None
    )
