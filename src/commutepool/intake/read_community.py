"""Reads a commuter table and its sites."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace

from commutepool.intake.faults import describe_faults
from commutepool.intake.geocoders.geocoder import Geocoder
from commutepool.intake.read_rows import open_tables, read_rows
from commutepool.model.community import Community
from commutepool.system.errors import InputError
from commutepool.system.paused_collector import paused_collector


def read_community(
    commuters: object,
    sites: object = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    skip_bad_rows: bool = False,
    geocoder: Geocoder | None = None,
    shifts: object = None,
    coordinates: bool | None = None,
) -> Community:
    """Read and check a commuter table. docs/input.md lists the forms that it may take.

    Args:
        commuters: The path of a table file, a DataFrame or a list of dicts.
        sites: The same, for the sites. Not needed if rows carry work_lat and work_lon, or with a matrix.
        sheet: The commuters' sheet in a workbook, by name or by number from 1.
        columns: The column for a field, as in {"arrive": "Badge In"}. An empty name leaves a field out.
        skip_bad_rows: List the trips of faulty rows in `Community.skipped`, and go on without them.
        geocoder: Looks up the address of each row that has no coordinates.
        shifts: A table that gives the start and the end of each shift code.
        coordinates: Whether every place must have them. A matrix needs none. By default they must,
            unless the table has no column that says where people live.

    Raises:
        InputError: With every fault that was found, by row and column.
        ServiceError: If the geocoder fails.
    """
    with nullcontext() if geocoder else paused_collector():
        tables = open_tables(commuters, sites, shifts, sheet, columns, geocoder, coordinates)
        reading = read_rows(tables, geocoder, coordinates)
    table, community = reading.table, reading.community
    if (table.faults and not (skip_bad_rows and community.commuters)) or (
        tables.sites and tables.sites.faults
    ):
        faulty = [each for each in (table, tables.sites) if each and each.faults]
        messages = [describe_faults(each.source, each.all_faults()) for each in faulty]
        if table.faults and community.commuters and not skip_bad_rows:
            messages.append("To plan the other rows without these, add --skip-bad-rows.")
        raise InputError(
            "\n".join(messages), faults=[fault for each in faulty for fault in each.fault_data()]
        )
    if table.faults:
        note = f"Bad rows were skipped. {describe_faults(table.source, table.all_faults())}"
        return replace(community, notes=(*community.notes, note))
    return community
