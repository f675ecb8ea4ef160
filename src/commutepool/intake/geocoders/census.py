"""The US Census Bureau's batch geocoder."""

import csv
import io
from collections.abc import Sequence

from commutepool.intake.geocoders.address import NO_MATCH, Address, Match, matched
from commutepool.intake.geocoders.us_address import in_parts, is_same_address
from commutepool.system.web import Reply, Service


def ask_census(service: Service, addresses: Sequence[Address]) -> list[Match]:
    """One match for each address."""
    parts, upload = list(map(in_parts, addresses)), io.StringIO()
    csv.writer(upload).writerows((number, *address) for number, address in enumerate(parts, 1))

    def read(reply: Reply) -> list[Match]:
        # Rows come back in any order. One that is missing or cut short raises, and the batch is sent again.
        rows = {row[0]: row for row in csv.reader(io.StringIO(reply.text(), newline=""), strict=True) if row}
        return [_match(address, rows[str(number)]) for number, address in enumerate(parts, 1)]

    return service.request(
        read,
        form={"benchmark": "Public_AR_Current"},
        files={"addressFile": ("addresses.csv", upload.getvalue().encode(), "text/csv")},
    )


def _match(asked: Address, row: list[str]) -> Match:
    if row[2] != "Match":
        return Match(None, fault={"No_Match": NO_MATCH, "Tie": "fits several places equally well"}[row[2]])
    found, (lon, lat) = row[4], row[5].split(",")
    if row[3] != "Exact" and not is_same_address(asked, in_parts(Address(found))):
        return Match(None, found, f"matched only {found[:80]!r} at {lat},{lon}, which may be another address")
    return matched(lat, lon, found)
