"""Coordinates, counts, lengths and answers, as people write them."""

import re
import unicodedata

from commutepool.intake import other_languages
from commutepool.intake.faults import CellError
from commutepool.model.rules import MAX_CAPACITY

PLACEHOLDERS = frozenset({"-", "--", "\u2013", "\u2014", "n/a", "na", "nan", "none", "null"})
"""What people and programs write in an optional cell that they mean to leave empty."""

CHECK_MARKS = frozenset("\u2713\u2714\u2705\u2611\u221a")
_YES = CHECK_MARKS | {"yes", "y", "true", "t", "1", "1.0", "x", "\u2612", "\u25cf", "\u2022", "*", "required"}
_YES |= other_languages.YES
_NO = other_languages.NO | {"no", "n", "false", "f", "0", "0.0", "\u2610", "\u2717", "\u2718", "\u274c"}
_METERS = {
    "m|met(er|re)s?": 1.0,
    "km|kilomet(er|re)s?": 1000.0,
    "mi|miles?": 1609.344,
    "ft|f(ee|oo)t": 0.3048,
}
_METERS["yds?|yards?"] = 0.9144
_SECONDS = {"s|secs?|seconds?": 1.0, "mins?|minutes?": 60.0}
_MAX_STOP_S = 3600
_MAX_WALK_M = 5000

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
_ANGLE = re.compile(
    r"([nsew]?) ?(-?)(\d{1,3}(?:\.\d+)?) ?"
    r"(?:[°o] ?(?:([0-5]?\d(?:\.\d+)?) ?' ?(?:([0-5]?\d(?:\.\d+)?) ?(?:\"|''))?)?)? ?([nsew]?)"
)
_PEOPLE = re.compile(r"(?<=\d)[ -]?(pax|people|seater|(seat|passenger|person|rider|worker|employee)s?)$")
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
    plain = _PEOPLE.sub("", _plain(text))
    if plain in PLACEHOLDERS:
        return None
    if not _NUMBER.fullmatch(plain) or float(plain) not in range(1, MAX_CAPACITY + 1):
        raise CellError("is not a number of seats", f"Give a whole number from 1 to {MAX_CAPACITY}.")
    return int(float(plain))


def parse_count(text: str) -> int | None:
    """How many people a row stands for."""
    plain = _PEOPLE.sub("", _plain(text))
    if plain in PLACEHOLDERS:
        return None
    if not re.fullmatch(r"\d{1,6}(\.00?)?", plain, re.ASCII):
        raise CellError("is not a number of people", "Give a whole number, as in 6 or 1200.")
    return int(float(plain))


def parse_yes_no(text: str) -> bool | None:
    """An answer or a tick."""
    plain = text.lower().rstrip(".\ufe0f")
    if plain not in _YES | _NO | PLACEHOLDERS:
        raise CellError("is neither yes nor no", "Write yes or no, or leave it empty.")
    return None if plain in PLACEHOLDERS else plain in _YES


def parse_stop_time(text: str, unit_s: float) -> int | None:
    """The seconds in `90`, `90 s`, `1.5 min` or `0:01:30`. A bare number counts `unit_s`."""
    if (plain := _plain(text)) in PLACEHOLDERS:
        return None
    # From four up, M:SS is more likely to be a time of day.
    clock = re.fullmatch(r"(?:00?:(\d\d)|([0-3])):([0-5]\d)", plain)
    time_s = int(clock[1] or clock[2]) * 60 + int(clock[3]) if clock else _measure(plain, _SECONDS, unit_s)
    # A tiny number is Excel's fraction of a day.
    if not 0 <= time_s <= _MAX_STOP_S or 0 < time_s < 0.5:
        raise CellError(
            f"is not a time from 0 to {_MAX_STOP_S:,} seconds",
            "Write it as 90 or 1.5 min, or leave it empty.",
        )
    return round(time_s)


def parse_walk(text: str, unit_m: float) -> int | None:
    """The meters in `400`, `400 m` or `0.25 mi`. A bare number counts `unit_m`."""
    if (plain := _plain(text)) in PLACEHOLDERS:
        return None
    if unit_m < 2:
        plain = re.sub(r"^([1-9])[. ](\d{3})(?= ?(m|ft)?$)", r"\1\2", plain)
    walk_m = 0 if plain in ("no", "door") else _measure(plain, _METERS, unit_m)
    if not 0 <= walk_m <= _MAX_WALK_M or 0 < walk_m < 1:
        raise CellError(
            f"is not a walk from 0 to {_MAX_WALK_M:,} meters",
            "Write it as 400 or 0.25 mi, or leave it empty.",
        )
    return round(walk_m)


def header_words(title: str) -> list[str]:
    """The lower-case words of "stopTime_s" or "Stop time (s)"."""
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", title).lower())


def seconds_in(title: str) -> float | None:
    """The seconds in the unit of time that a header names."""
    return _unit(header_words(title), _SECONDS)


def meters_in(title: str) -> float | None:
    """The meters in the unit of length that a header names."""
    return _unit(header_words(title), _METERS)


def _unit(words: list[str], units: dict[str, float]) -> float | None:
    return next(
        (size for word in words[::-1] for name, size in units.items() if re.fullmatch(name, word)), None
    )


def _measure(plain: str, units: dict[str, float], default: float) -> float:
    """A number times its unit, or -1."""
    number = _NUMBER.match(plain)
    name = plain[number.end() :].strip(" .") if number else ""
    size = _unit([name], units) if name else default
    return float(number[0]) * size if number and size else -1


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
