"""Where each row of a table is, from its coordinates or its address."""

from commutepool.intake.faults import quote
from commutepool.intake.geocoders.address import Address
from commutepool.intake.geocoders.correctable_table import write_correctable_table
from commutepool.intake.geocoders.geocoder import Geocoder, look_up
from commutepool.intake.points import Point, read_points
from commutepool.intake.tables.table import Table
from commutepool.system.errors import InputError

_NAME_A_GEOCODER = (
    "look up addresses with --geocoder census, geocodio or nominatim, which sends them to that service"
)


def locate_rows(table: Table, geocoder: Geocoder | None) -> list[Point | None]:
    """Each row's point, None after a fault. Only rows without coordinates are looked up."""
    lat, lon = table.schema.point
    if geocoder is None and lat not in table.columns:
        raise InputError(f"{table.source} has no columns {lat} and {lon}. Add them, or {_NAME_A_GEOCODER}.")
    points = read_points(table, lat, lon)
    addresses = {}
    for index, cells in enumerate(zip(table.texts(lat), table.texts(lon), strict=True)):
        if any(cells) or table.is_garbled(index):
            continue
        street = table.texts("address")[index]
        if street and geocoder:
            addresses[index] = Address(
                street, *(table.texts(part)[index] for part in ("city", "state", "zip"))
            )
        else:
            remedy = f"Give the coordinates, or {_NAME_A_GEOCODER}." if street else "Say where it is."
            table.blame(index, lat if lat in table.columns else "address", "the cell is empty", remedy)
    if geocoder is None or not addresses:
        return points

    found = look_up(geocoder, addresses.values())
    matches = {index: found[address] for index, address in addresses.items()}
    path = write_correctable_table(table, matches)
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
