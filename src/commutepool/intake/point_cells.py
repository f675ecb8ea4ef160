"""A point in one cell, as map apps and GIS programs write it."""

import re
from contextlib import suppress
from urllib.parse import unquote

from commutepool.intake.faults import CellError
from commutepool.intake.numbers import header_words, parse_latitude, parse_longitude

_DEGREES = r"[-+]?\d{1,3}(?:\.\d+)?"
_LON_FIRST = re.compile(
    rf"(?:srid=4326;)?point ?z? ?\( ?({_DEGREES}) ({_DEGREES})(?: [-\d.]+)? ?\)"
    rf"|(?:\{{.*coordinates\W+?|c\()({_DEGREES}), ?({_DEGREES})(?:.*\}}|\))"
)
# In a link to a place, "@" is where the map is centered, and "!3d" where the place is.
_LINKS = (
    re.compile(rf"!3d({_DEGREES})!4d({_DEGREES})"),
    re.compile(rf"(?:^geo:|[?&](?:q|query|ll|mlat)=)({_DEGREES})(?:,[+ ]?|&mlon=)({_DEGREES})"),
    re.compile(rf"/@({_DEGREES}),({_DEGREES})"),
)
_LABELED = re.compile(rf"\b(lat|lon|lng)[a-z]*[\"']? ?[:=]? ?[\"']?({_DEGREES})")
_BETWEEN = (r" ?[;|/] ?", ", ", " ?,", " ", r"(?<=[nsew]) ?,? ?(?=\d)", r" (?=[nsew] ?\d)")


def parse_point(text: str, lon_first: bool = False) -> tuple[float, float]:
    """The latitude and longitude. `lon_first` is the order of two bare numbers."""
    plain = text.lower()
    if found := _LON_FIRST.fullmatch(plain):
        return float(found[2] or found[4]), float(found[1] or found[3])
    if plain.startswith(("http", "geo:", "www.")):
        for link in _LINKS:
            if found := link.search(unquote(plain)):
                return float(found[1]), float(found[2])
    elif len(labeled := {name == "lat": float(size) for name, size in _LABELED.findall(plain)}) == 2:
        return labeled[True], labeled[False]
    # Two whole numbers are a decimal comma, a date or a code.
    elif re.search(r"\d\.\d|°|\d,\d.*\d,\d", plain):
        for between in _BETWEEN:
            if len(parts := re.split(between, plain.strip("()[] "))) == 2:
                for north, east in (parts[::-1], parts) if lon_first else (parts, parts[::-1]):
                    with suppress(CellError):
                        return parse_latitude(north.strip()), parse_longitude(east.strip())
    raise CellError("is not a latitude and a longitude", "Write them as 42.2808, -83.7430.")


def is_lon_first(title: str) -> bool:
    """Whether a header puts the longitude first, as "lon,lat" and GeoJSON's "geometry" do."""
    name = "".join(header_words(title))
    return bool(re.search("(lon|lng).*lat|xy$|geometrycoordinates", name))
