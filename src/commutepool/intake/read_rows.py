"""Reads every row of a commuter table that can be read, and leaves the faults of the others in the table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import median_low
from typing import NamedTuple

from commutepool.intake.faults import CellError, quote
from commutepool.intake.geocoders.geocoder import Geocoder
from commutepool.intake.locate_rows import locate_rows
from commutepool.intake.passed_over import warn_of_ignored_columns
from commutepool.intake.points import Point, check_commute
from commutepool.intake.repeated_ids import number_shifts
from commutepool.intake.rosters.head_counts import spread_people
from commutepool.intake.rosters.shift_lengths import end_by_length
from commutepool.intake.rosters.spread_days import spread_days
from commutepool.intake.rosters.spread_shifts import spread_shifts
from commutepool.intake.rosters.trips import hint_at_trips, read_as_trips
from commutepool.intake.row_options import RowOptions, read_options
from commutepool.intake.schemas import COMMUTERS, SHIFTS, SITES
from commutepool.intake.shifts import Shift, read_shifts
from commutepool.intake.sites import assign_sites, read_sites, site_point
from commutepool.intake.tables.read_table import column_notes, open_table, read_table, require_usable
from commutepool.intake.tables.table import Table
from commutepool.model.community import Community, Commuter, Direction, Site, Unserved
from commutepool.system.errors import InputError

_TRIPS: dict[str, Direction] = {"arrive": "inbound", "depart": "outbound"}
_HOME = ("home_lat", "home_lon", "home", "address")


class Tables(NamedTuple):
    """The user's tables. That of the commuters may lack columns."""

    commuters: Table
    sites: Table | None
    shifts: Table | None


class Reading(NamedTuple):
    """`table` has a row for each shift of each person, and `homes` a point for each row of the file."""

    table: Table
    homes: list[Point | None]
    community: Community


def open_tables(
    commuters: object,
    sites: object,
    shifts: object,
    sheet: str | None,
    columns: Mapping[str, str] | None,
    geocoder: Geocoder | None,
    coordinates: bool | None,
) -> Tables:
    """Find each table's header and columns. The arguments are those of `read_community`."""
    either = [*(["geocoder"] if geocoder else ()), *(["point"] if coordinates is False else ())]
    site_table = None if sites is None else read_table(sites, SITES, waived=either)
    shift_table = None if shifts is None else read_table(shifts, SHIFTS)
    given = {
        "id": True,
        "home": not coordinates,
        "site": site_table is not None and len(site_table.rows) == 1,
        "sites": site_table is not None and site_table.matching.has("lat", "point", "address"),
        "shifts": shift_table is not None,
    }
    waived = [*either, *(word for word, holds in given.items() if holds)]
    table = open_table(commuters, COMMUTERS, sheet=sheet, columns=columns, waived=waived)
    if not table.matching.has("id", *_HOME) and "home_lat" not in table.matching.missing:
        table.matching.missing += ["home_lat", "home_lon"]
        table.matching.problems.append(
            "the columns home_lat and home_lon are missing. Add them, or name yours with "
            "--column home_lat=NAME. With --matrix, the column id will do."
        )
    if table.matching.problems:
        hint_at_trips(table)
    return Tables(table, site_table, shift_table)


def read_rows(tables: Tables, geocoder: Geocoder | None, coordinates: bool | None) -> Reading:
    """Read the sound rows. Only a fault of a whole table raises an InputError."""
    if not isinstance(geocoder, Geocoder | None):
        raise InputError(f"geocoder is {geocoder!r}. Give a Geocoder, as in Geocoder('census').")
    whole = tables.commuters
    require_usable(whole)
    first_notes = len(whole.notes)
    warn_of_ignored_columns(whole)
    _blame_stray_rows(whole)
    if "id" not in whole.columns:
        whole.derive("id", [f"row {number}" for number in whole.numbers])
        whole.notes.append(
            f"{whole.source} has no ids, so row numbers serve. Name yours with --column id=NAME."
        )
    whole.values("id", _parse_id, if_empty="Give each person an id.")
    required = whole.matching.has(*_HOME) if coordinates is None else coordinates
    points = locate_rows(whole, geocoder, required=required)

    table = spread_people(read_as_trips(spread_days(spread_shifts(end_by_length(whole), tables.shifts))))
    if not table.rows:
        raise InputError(f"{table.source} has nobody with a shift. Give at least one row its times and days.")
    table.notes[first_notes:first_notes] = column_notes(table)
    homes = points if table.parents is None else [points[index] for index in table.parents]
    listed = read_sites(tables.sites, geocoder, required=coordinates is not False) if tables.sites else None
    workplaces, all_sites = assign_sites(table, listed, required=coordinates is not False)
    _check_commutes(table, homes, workplaces)
    shifts = read_shifts(table)
    options = read_options(table)
    numbers = number_shifts(table, table.texts("id"), homes, shifts)

    rows = _commuters(table, homes, workplaces, shifts, numbers, options)

    notes = [*table.notes, *(tables.sites.notes if tables.sites else ())]
    if geocoder and "address" not in table.columns:
        notes.append(f"{table.source} has no address column, so no home was looked up.")
    skipped = tuple(_skipped(table, shifts, numbers))
    return Reading(table, points, Community(tuple(rows), all_sites, skipped, table.source, tuple(notes)))


def _commuters(
    table: Table,
    homes: Sequence[Point | None],
    workplaces: Sequence[Site | None],
    shifts: Sequence[Shift],
    numbers: Sequence[int],
    options: RowOptions,
) -> Iterator[Commuter]:
    cells = zip(table.texts("id"), homes, workplaces, shifts, zip(*options, strict=True), strict=True)
    for index, (person, home, site, (day, arrive_s, depart_s), own) in enumerate(cells):
        if index not in table.faults:
            assert site
            lat, lon = home or (None, None)
            zone, flex_s, max_ride_s, seats, group, needs, stop_time_s, walk_m = own
            yield Commuter(
                person, lat, lon, site.name, arrive_s, depart_s, numbers[index], zone, day,
                flex_s, max_ride_s, seats or 1, group, table.numbers[index], needs, stop_time_s, walk_m,
            )  # fmt: skip


def _blame_stray_rows(table: Table) -> None:
    """A total or a footnote is one fault, and not one for each column."""
    fields = (*_HOME, "site", "work_lat", "work", "arrive", "depart", "shift")
    columns = [table.texts(field) for field in fields if field in table.columns]
    columns += map(table.column, table.matching.groups.get("week", ()))
    for index, filled in enumerate(map(any, zip(*columns, strict=True))):
        if not filled:
            table.blame(index, None, "there is no home, site or time", "Complete the row, or delete it.")


def _parse_id(text: str) -> str:
    if "+" in text and re.fullmatch(r"\d[.,]\d+[eE]\+\d\d|\d[eE]\+\d\d", text):
        raise CellError("is a long number that has lost digits", "Export the ids again, formatted as text.")
    return text


def _check_commutes(table: Table, homes: Sequence[Point | None], workplaces: Sequence[Site | None]) -> None:
    """Each home must be near its site or, if that has no coordinates, near the other homes."""
    sites = {site.name: site for site in workplaces if site}
    works = {name: (site_point(site), f"the site {quote(name)}") for name, site in sites.items()}
    if known := list(filter(None, homes)):
        middle = median_low(lat for lat, _ in known), median_low(lon for _, lon in known)
        for index, (home, site) in enumerate(zip(homes, workplaces, strict=True)):
            work, what = works[site.name] if site else (None, "")
            if home:
                check_commute(table, index, home, work or middle, what if work else "the other homes")


def _skipped(table: Table, shifts: Sequence[Shift], numbers: Sequence[int]) -> Iterator[Unserved]:
    for index, faults in sorted(table.faults.items()):
        person = table.texts("id")[index] or f"row {table.numbers[index]}"
        reason = f"Skipped: {table.source}, {' '.join(map(str, faults))}"
        asked = [trip for field, trip in _TRIPS.items() if table.texts(field)[index]]
        for trip in asked if asked and not table.is_garbled(index) else _TRIPS.values():
            yield Unserved(person, trip, reason, numbers[index], shifts[index].day)
