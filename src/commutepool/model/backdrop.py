"""The streets, water and place names that a report draws under its routes."""

from dataclasses import dataclass
from typing import Literal

AreaKind = Literal["park", "water"]
LineKind = Literal["stream", "river", "rail", "lane", "street", "minor", "major", "ramp", "highway"]
PointKind = Literal["city", "town", "village", "quarter"]
Kind = Literal[AreaKind, LineKind, PointKind]


@dataclass(frozen=True, slots=True)
class Feature:
    """All that has one kind and one name, which may be empty.

    Attributes:
        lines: Encoded polylines of precision 5. A place's has one point. An area's are its rings, and
            a hole runs against the ring around it.
    """

    kind: Kind
    name: str
    lines: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class Backdrop:
    """A piece of a map, and the sentence that credits its makers."""

    features: tuple[Feature, ...]
    credit: str
