"""Where each row of a table is, from its coordinates or its address."""

from commutepool.intake.accuracy import blame_coarse_rows
from commutepool.intake.faults import quote
from commutepool.intake.geocoders.address import Address, Match
from commutepool.intake.geocoders.correctable_table import write_correctable_table
from commutepool.intake.geocoders.geocoder import Geocoder, look_up
from commutepool.intake.looks import like_points
from commutepool.intake.points import Point, read_points
from commutepool.intake.tables.table import Table
from commutepool.system.errors import InputError

_NAME_A_GEOCODER = (
    "look up addresses with --geocoder census, geocodio or nominatim, which sends them to that service"
)


def locate_rows(table: Table, geocoder: Geocoder | None, *, required: bool = True) -> list[Point | None]:
    """Each row's point, None after a fault. Only rows without coordinates are looked up.

    Unless a point is `required`, a row that cannot be located has none, and no fault.
    """
    lat, lon = table.schema.point
    cell = "home" if lat == "home_lat" else "point"
    if not table.matching.has(lat, cell) and like_points(table.texts("address")):
        table.columns[cell] = table.columns.pop("address")
        table.derive("address", [""] * len(table.rows))
    if geocoder is None and required and not table.matching.has(lat, cell):
        raise InputError(f"{table.source} has no columns {lat} and {lon}. Add them, or {_NAME_A_GEOCODER}.")
    points = read_points(table, lat, lon, cell)
    if table.matching.has("accuracy", "score"):
        blame_coarse_rows(table, [index for index, point in enumerate(points) if point])
    addresses = {}
    for index in (index for index, point in enumerate(points) if point is None):
        if any(table.texts(field)[index] for field in (lat, lon, cell)) or table.is_garbled(index):
            continue
        street = table.texts("address")[index]
        if street and geocoder:
            addresses[index] = Address(
                street, *(table.texts(part)[index] for part in ("city", "state", "zip"))
            )
        elif required:
            remedy = f"Give the coordinates, or {_NAME_A_GEOCODER}." if street else "Say where it is."
            column = next((field for field in (lat, cell) if field in table.columns), "address")
            table.blame(index, column, "the cell is empty", remedy)
    if geocoder is None or not addresses:
        return points

    found = look_up(geocoder, addresses.values())
    matches = {index: found[address] for index, address in addresses.items()}
    known = {index: Match(point) for index, point in enumerate(points) if point and cell in table.columns}
    path = write_correctable_table(table, known | matches)
    table.notes.append(
        f"Looked up {len(found):,} addresses with {geocoder.name}. The results are in {path}: "
        "you can correct that table and give it in place of the first."
    )
    remedy = f"Correct the address, or fill in {lat} and {lon} in {path} and use that table."
    for index, match in matches.items():
        points[index] = match.point
        if match.point is None:
            table.blame(index, "address", f"{quote(str(addresses[index]))} {match.fault}", remedy)
    return points
