"""The units of a matrix, and what a heading such as "Drive time (min)" says about them."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Literal, NamedTuple

Measure = Literal["time", "distance"]
GivenUnits = Mapping[Measure, str | None]
"""The unit that the user named for each measure."""

UNITS: dict[Measure, tuple[str, ...]] = {"time": ("s", "min", "h", "ms"), "distance": ("m", "km", "mi", "ft")}
"""The first of each is the default."""
SIZE = {"s": 1, "min": 60, "h": 3600, "ms": 0.001, "m": 1, "km": 1000, "mi": 1609.344, "ft": 0.3048}
"""In seconds or meters."""
NAME = {
    **{"s": "seconds", "min": "minutes", "h": "hours", "ms": "milliseconds"},
    **{"m": "meters", "km": "kilometers", "mi": "miles", "ft": "feet"},
}

_SPELLINGS = {
    "s": "s|secs?|seconds?|secondes|sekunden|sek|segundos|secondi|seconden",
    "min": "mins?|minutes?|minuten|minutos|minuti",
    "h": "h|hrs?|hours?|stunden|heures|horas",
    "ms": "ms|msecs?|millis|milliseconds?",
    "m": "m|meters?|metres?|metros",
    "km": "kms?|kilometers?|kilometres?|kilometros",
    "mi": "mi|miles?|mileage",
    "ft": "ft|feet|foot",
}
_KIND = "(?:travel|drive|driving|trip|total|road|route|car)?"
_NOUNS: dict[Measure, str] = {
    "time": "times?|durations?|dur|tt|(?:fahr|reise)?zeit|dauer|duree|temps|tiempo|duracion"
    "|tempo|durata|(?:reis|rij)?tijd",
    "distance": "distances?|dist|length|entfernung|distanz|strecke|distancia|distanza|afstand",
}
_NOT_A_DRIVE = re.compile(
    r"(depart|arriv|wait|snap|euclid|haversine|geodesic).*|start|end|date|stamp|zone|speed|per|kph|mph"
    r"|straight|crow|beeline|shape"
)


class Heading(NamedTuple):
    """What a heading names. Either part may be unknown."""

    measure: Measure | None = None
    unit: str | None = None


def words(text: str) -> list[str]:
    """The words of `fromId`, `Total_Miles` or `Durée (min)`, in plain lower case."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])|['\u2019]s\b", " ", plain).lower())


def unit_named(word: str, measure: Measure) -> str | None:
    """The unit of this measure that a word spells. An `m` of time is a minute."""
    if (word, measure) == ("m", "time"):
        return "min"
    return next((unit for unit in UNITS[measure] if re.fullmatch(_SPELLINGS[unit], word)), None)


def read_heading(text: str) -> Heading:
    """A unit outweighs a noun, as a "distance matrix" often holds minutes."""
    said, nouns = [], set[Measure]()
    for word in words(text):
        for measure, noun in _NOUNS.items():
            if joined := re.fullmatch(f"{_KIND}(?:{noun})({'|'.join(_SPELLINGS.values())})?", word):
                nouns.add(measure)
                word = joined[1] or ""
        said.append(word)
    if said[:2] == ["min", ""] or re.search(r"h:mm|mm:ss", text.lower()):  # The least time, or a clock.
        said = []
    # A single letter is a unit only at the end, or in brackets.
    said = [w for at, w in enumerate(said) if len(w) > 1 or at == len(said) - 1 or f"({w})" in text.lower()]
    measures = ["time"] if nouns == {"time"} and "m" in said else list(UNITS)
    units = {
        Heading(measure, unit)
        for word in said
        for measure in UNITS
        if measure in measures
        and (unit := unit_named(word, measure))
        and (word != "m" or measure == measures[-1])
    }
    if len(units) == 1:
        return units.pop()
    return Heading(nouns.pop() if len(nouns) == 1 else None)


def read_column_heading(text: str) -> Heading:
    """As `read_heading`, but a departure time, a speed or a straight line is no measure of a drive."""
    if any(map(_NOT_A_DRIVE.fullmatch, words(text))) or re.search(r"(km|mi|m) ?/ ?(h|s)", text.lower()):
        return Heading()
    return read_heading(text)
