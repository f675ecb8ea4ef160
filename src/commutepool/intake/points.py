"""Reads coordinates, and catches those that cannot be meant."""

import math
import re
from contextlib import suppress
from functools import partial

from commutepool.intake.faults import CellError, quote
from commutepool.intake.numbers import parse_latitude, parse_longitude
from commutepool.intake.point_cells import is_lon_first, parse_point
from commutepool.intake.tables.table import Table

Point = tuple[float, float]
"""A latitude and a longitude."""

MAX_COMMUTE_KM = 250
_SWAPPED = "Latitude and longitude seem to be swapped: exchange them."


def read_points(table: Table, lat: str, lon: str, cell: str = "") -> list[Point | None]:
    """Each row's point, None where it is empty or faulty. The field `cell` may hold both coordinates."""
    if cell in table.columns:
        found = table.values(cell, partial(parse_point, lon_first=_is_lon_first(table, cell)))
        for axis, name in enumerate((lat, lon)):
            texts = [repr(point[axis]) if point else "" for point in found]
            table.derive(name, texts, [table.columns[cell]] * len(found))
        return _checked_points(table, lat, lon)
    if lat not in table.columns and lon not in table.columns:
        return [None] * len(table.rows)
    return _checked_points(table, lat, lon)


def _is_lon_first(table: Table, cell: str) -> bool:
    """A list such as [8.54, 47.37] has the longitude first in GeoJSON, and elsewhere the latitude."""
    lists = [text for text in table.texts(cell)[:200] if re.fullmatch(r"\[[-\d., ]+\]", text)]
    if is_lon_first(table.title(cell)) or not lists or re.search("(?i)lat", table.title(cell)):
        return is_lon_first(table.title(cell))
    with suppress(CellError):
        points = list(map(parse_point, lists))
        if all(_inhabited(east, north) for north, east in points):
            if not any(_inhabited(*point) for point in points):
                return True
            table.warn(
                f"The column {quote(table.title(cell))} was read as [latitude, longitude]. If the longitude "
                "comes first, add (lon, lat) to its name."
            )
    return False


def _checked_points(table: Table, lat: str, lon: str) -> list[Point | None]:
    points: list[Point | None] = []
    lats, lons = table.values(lat, parse_latitude), table.values(lon, parse_longitude)
    rows = zip(lats, lons, table.texts(lat), table.texts(lon), strict=True)
    for index, (north, east, lat_text, lon_text) in enumerate(rows):
        points.append(None)
        if north is None or east is None:
            if bool(lat_text) != bool(lon_text):
                table.blame(index, lon if lat_text else lat, "the cell is empty", "Give both coordinates.")
        elif north == 0 and east == 0:
            table.blame(index, lat, "the point 0,0 stands for an unknown place", "Give the real coordinates.")
        elif not _inhabited(north, east):
            name, text = (lon, lon_text) if _inhabited(north, 0) else (lat, lat_text)
            remedy = "Give a latitude from -60 to 80 and a longitude from -180 to 180."
            table.blame(
                index, name, f"{text[:40]} is out of range", _SWAPPED if _inhabited(east, north) else remedy
            )
        else:
            points[-1] = north, east
    return points


def check_commute(table: Table, index: int, home: Point, near: Point, what: str) -> None:
    """Blame a home that is too far from `near`, which `what` names."""
    lat, lon = home
    # Two degrees are never that far, which spares nearly every row the trigonometry.
    if abs(lat - near[0]) + abs(lon - near[1]) < 2 or (km := distance_km(home, near)) <= MAX_COMMUTE_KM:
        return
    name, remedy = "home_lat", f"Correct the one that is wrong: a commute is at most {MAX_COMMUTE_KM} km."
    if distance_km((lon, lat), near) <= MAX_COMMUTE_KM:
        remedy = f"In one of the two, {_SWAPPED.lower()}"
    elif distance_km((lat, -lon), near) <= MAX_COMMUTE_KM:
        name, remedy = "home_lon", "One of the two seems to lack a minus sign: west is negative."
    elif distance_km((-lat, lon), near) <= MAX_COMMUTE_KM:
        remedy = "One of the two seems to lack a minus sign: south is negative."
    table.blame(
        index, name, f"the home at {lat},{lon} is {km:,.0f} km from {what} at {near[0]},{near[1]}", remedy
    )


def distance_km(a: Point, b: Point) -> float:
    """The great-circle distance."""
    lat_a, lat_b, east = math.radians(a[0]), math.radians(b[0]), math.radians(b[1] - a[1])
    cosine = math.sin(lat_a) * math.sin(lat_b) + math.cos(lat_a) * math.cos(lat_b) * math.cos(east)
    return 6371 * math.acos(max(-1, min(1, cosine)))


def _inhabited(lat: float, lon: float) -> bool:
    """Leaving out the poles shows a swap in most of the Americas, even if every table has it."""
    return -60 <= lat <= 80 and -180 <= lon <= 180
