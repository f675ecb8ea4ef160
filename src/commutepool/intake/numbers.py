"""Coordinates, minutes and seats, as people write them."""

import re
import unicodedata

from commutepool.intake.faults import CellError
from commutepool.model.rules import MAX_CAPACITY

PLACEHOLDERS = frozenset({"-", "--", "\u2013", "\u2014", "n/a", "na", "nan", "none", "null"})
"""What people and programs write in an optional cell that they mean to leave empty."""

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
_ANGLE = re.compile(
    r"([nsew]?) ?(-?)(\d{1,3}(?:\.\d+)?) ?"
    r"(?:[°o] ?(?:([0-5]?\d(?:\.\d+)?) ?' ?(?:([0-5]?\d(?:\.\d+)?) ?(?:\"|''))?)?)? ?([nsew]?)"
)
_SIGNS = str.maketrans("\u2212\u2013\u2010\u2032\u2019\u201d,", "---''\".")


def parse_latitude(text: str) -> float:
    """Degrees north. The range is checked later, where a swap with the longitude can be seen."""
    return _degrees(text, "ns", "42.2808")


def parse_longitude(text: str) -> float:
    """Degrees east."""
    return _degrees(text, "ew", "-83.7430")


def parse_minutes(text: str, least: int) -> int | None:
    """The seconds in `15`, `7.5`, `15 min` or `0:15`."""
    plain = _plain(text)
    if plain in PLACEHOLDERS:
        return None
    minutes = -1.0
    # From four hours up, H:MM is more likely to be minutes and seconds.
    if clock := re.fullmatch(r"0?([0-3]):([0-5]\d)(?::00)?", plain):
        minutes = int(clock[1]) * 60 + int(clock[2])
    elif _NUMBER.fullmatch(number := re.sub(r" ?(m|min|mins|minutes?)\.?$", "", plain)):
        minutes = float(number)
    # A tiny number is Excel's fraction of a day.
    if not least <= minutes <= 720 or 0 < minutes < 0.25:
        raise CellError(
            f"is not a number of minutes from {least} to 720", "Write it as 15, or leave it empty."
        )
    return round(minutes * 60)


def parse_seats(text: str) -> int | None:
    """How many seats a row takes."""
    plain = _plain(text)
    if plain in PLACEHOLDERS:
        return None
    if not _NUMBER.fullmatch(plain) or float(plain) not in range(1, MAX_CAPACITY + 1):
        raise CellError("is not a number of seats", f"Give a whole number from 1 to {MAX_CAPACITY}.")
    return int(float(plain))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_SIGNS).lower()


def _degrees(text: str, hemispheres: str, example: str) -> float:
    if _NUMBER.fullmatch(text) or _NUMBER.fullmatch(text := _plain(text)):
        return float(text)
    # Accounting formats write a negative number as (83.74) or 83.74-.
    if negative := re.fullmatch(r"\((\d+\.\d+)\)|(\d+\.\d+)-", text):
        return -float(negative[1] or negative[2])
    if angle := _ANGLE.fullmatch(text):
        before, minus, degrees, minutes, seconds, after = angle.groups("0")
        side = before + after
        # A bare O is west in Spanish and east in German, and not a degree sign.
        if len(side) + len(minus) <= 1 and side in hemispheres and not text.endswith("o"):
            size = float(degrees) + float(minutes) / 60 + float(seconds) / 3600
            return -size if minus or side == hemispheres[1] else size
    raise CellError("is not a coordinate", f"Write decimal degrees, as in {example}.")
