"""What a geocoder is asked, and what it answers."""

from typing import NamedTuple

from commutepool.intake.points import Point

NO_MATCH = "was not found"


class Address(NamedTuple):
    """`street` holds the whole address if the table has no columns for the other parts."""

    street: str
    city: str = ""
    state: str = ""
    zip: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.street, self.city, f"{self.state} {self.zip}".strip())))

    def in_the_us(self) -> "Address":
        """With the leading zero that a spreadsheet drops from a ZIP code."""
        return self._replace(zip=self.zip.zfill(5)) if self.zip.isdigit() else self


class Match(NamedTuple):
    """A point, or a `fault` that completes a sentence about the address. `found` is the service's wording."""

    point: Point | None
    found: str = ""
    fault: str = ""


def matched(lat: str | float, lon: str | float, found: str) -> Match:
    """A good match. Raises ValueError for coordinates that no sound reply has."""
    point = float(lat), float(lon)
    if not (abs(point[0]) <= 90 and abs(point[1]) <= 180):
        raise ValueError("a coordinate is out of range")
    return Match(point, str(found)) if any(point) else Match(None, fault=NO_MATCH)


def too_coarse(found: str, kind: str) -> Match:
    """A match to the center of a town, a postal area or a street, which is not a home."""
    return Match(None, str(found), f"matched only the center of {str(found)[:80]!r} ({kind}), not a building")
