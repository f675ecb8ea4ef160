"""Reads a commuter table and its sites."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from statistics import median_low

from commutepool.intake.columns import COMMUTERS, SITES
from commutepool.intake.faults import CellError, describe_faults, quote
from commutepool.intake.geocoders.geocoder import Geocoder
from commutepool.intake.locate_rows import locate_rows
from commutepool.intake.numbers import PLACEHOLDERS, parse_minutes, parse_seats
from commutepool.intake.points import Point, check_commute
from commutepool.intake.repeated_ids import number_shifts
from commutepool.intake.shifts import Shift, read_shifts
from commutepool.intake.sites import assign_sites, read_sites, site_point
from commutepool.intake.tables.read_table import read_table
from commutepool.intake.tables.table import Table
from commutepool.intake.times import plain_text
from commutepool.model.community import Community, Commuter, Direction, Site, Unserved
from commutepool.system.errors import InputError

_TRIPS: dict[str, Direction] = {"arrive": "inbound", "depart": "outbound"}


def read_community(
    commuters: object,
    sites: object = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    skip_bad_rows: bool = False,
    geocoder: Geocoder | None = None,
) -> Community:
    """Read and check a commuter table. docs/input.md lists the forms that it may take.

    Args:
        commuters: The path of a table file, a DataFrame or a list of dicts.
        sites: The same, for the sites. Not needed if rows carry work_lat and work_lon, or with a matrix.
        sheet: The commuters' sheet in a workbook, by name or by number from 1.
        columns: The column for a field, as in {"arrive": "Badge In"}. An empty name leaves a field out.
        skip_bad_rows: List the trips of faulty rows in `Community.skipped`, and go on without them.
        geocoder: Looks up the address of each row that has no coordinates.

    Raises:
        InputError: With every fault that was found, by row and column.
        ServiceError: If the geocoder fails.
    """
    if not isinstance(geocoder, Geocoder | None):
        raise InputError(f"geocoder is {geocoder!r}. Give a Geocoder, as in Geocoder('census').")
    site_table = None if sites is None else read_table(sites, SITES)
    one_site = site_table is not None and len(site_table.rows) == 1
    table = read_table(
        commuters, COMMUTERS, sheet=sheet, columns=columns, waived=["site"] if one_site else []
    )
    _blame_stray_rows(table)

    ids = table.values("id", _parse_id, if_empty="Give each person an id.")
    homes = locate_rows(table, geocoder)
    workplaces, all_sites = assign_sites(table, read_sites(site_table, geocoder) if site_table else None)
    _check_commutes(table, homes, workplaces)
    shifts = read_shifts(table)
    options = zip(
        _labels(table, "zone", frozenset()),
        table.values("flex", partial(parse_minutes, least=0)),
        table.values("max_ride", partial(parse_minutes, least=1)),
        table.values("seats", parse_seats),
        _labels(table, "group", PLACEHOLDERS),
        strict=True,
    )
    numbers = number_shifts(table, ids, homes, shifts)

    rows = []
    for index, (zone, flex_s, max_ride_s, seats, group) in enumerate(options):
        if index not in table.faults:
            person, home, site, (day, *times) = ids[index], homes[index], workplaces[index], shifts[index]
            assert person
            assert home
            assert site
            rows.append(
                Commuter(
                    person, *home, site.name, times[0], times[1], numbers[index], zone, day,
                    flex_s, max_ride_s, seats or 1, group, table.numbers[index],
                )
            )  # fmt: skip

    tables = [table, site_table] if site_table else [table]
    if (table.faults and not (skip_bad_rows and rows)) or (site_table and site_table.faults):
        messages = [describe_faults(each.source, each.all_faults()) for each in tables if each.faults]
        if table.faults and rows and not skip_bad_rows:
            messages.append("To plan the other rows without these, add --skip-bad-rows.")
        raise InputError("\n".join(messages))
    notes = [note for each in tables for note in each.notes]
    if geocoder and "address" not in table.columns:
        notes.append(f"{table.source} has no address column, so no home was looked up.")
    if table.faults:
        notes.append(f"Bad rows were skipped. {describe_faults(table.source, table.all_faults())}")
    return Community(
        tuple(rows), all_sites, tuple(_skipped(table, shifts, numbers)), table.source, tuple(notes)
    )


def _blame_stray_rows(table: Table) -> None:
    """A total or a footnote is one fault, and not one for each column."""
    fields = ("home_lat", "home_lon", "address", "site", "work_lat", "arrive", "depart")
    for index, cells in enumerate(zip(*map(table.texts, fields), strict=True)):
        if not any(cells):
            table.blame(index, None, "there is no home, site or time", "Complete the row, or delete it.")


def _parse_id(text: str) -> str:
    if re.fullmatch(r"\d[.,]\d+[eE]\+\d\d|\d[eE]\+\d\d", text):
        raise CellError("is a long number that has lost digits", "Export the ids again, formatted as text.")
    return text


def _labels(table: Table, field: str, blanks: frozenset[str]) -> list[str | None]:
    """Labels that differ only in case or a final period are one, under its most common spelling."""

    def key(text: str) -> str:
        return plain_text(text).rstrip(".")

    spellings = {key(text): text for text, _ in reversed(Counter(table.texts(field)).most_common())}
    return table.values(field, lambda text: None if key(text) in blanks else spellings[key(text)])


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
