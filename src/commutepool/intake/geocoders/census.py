"""The US Census Bureau's batch geocoder."""

import csv
import io
import re
from collections.abc import Sequence

from commutepool.intake.geocoders.address import NO_MATCH, Address, Match, matched
from commutepool.system.web import Reply, Service

_ONE_LINE = re.compile(r"(.+), ?([^,]+?),? ([A-Za-z]{2})\b\.?,? ?(\d{5})?(?:-\d{4})?(?:,? USA?)?")


def ask_census(service: Service, addresses: Sequence[Address]) -> list[Match]:
    """One match for each address."""
    upload = io.StringIO()
    csv.writer(upload).writerows((number, *_in_parts(a)) for number, a in enumerate(addresses, 1))

    def read(reply: Reply) -> list[Match]:
        # Rows come back in any order. One that is missing or cut short raises, and the batch is sent again.
        rows = {row[0]: row for row in csv.reader(io.StringIO(reply.text(), newline=""), strict=True) if row}
        return [_match(rows[str(number + 1)]) for number in range(len(addresses))]

    return service.request(
        read,
        form={"benchmark": "Public_AR_Current"},
        files={"addressFile": ("addresses.csv", upload.getvalue().encode(), "text/csv")},
    )


def _in_parts(address: Address) -> Address:
    if not any(address[1:]) and (parts := _ONE_LINE.fullmatch(address.street)):
        return Address(*parts.groups(""))
    return address.in_the_us()


def _match(row: list[str]) -> Match:
    if row[2] == "Match":
        lon, lat = row[5].split(",")
        return matched(lat, lon, row[4])
    return Match(None, fault={"No_Match": NO_MATCH, "Tie": "fits several places equally well"}[row[2]])
