"""Charts as plain data, which templates/charts.html draws with HTML and SVG.

They need no script, so they print and reflow on a phone, and their text keeps its size.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from commutepool.system.wording import DAY_S, clock, percent

Point = tuple[float, float]
_MOST_STEPS = 6
_BLUES = 8


@dataclass(frozen=True)
class Axis:
    """A linear scale whose title names its unit."""

    title: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    def percent(self, value: float) -> float:
        """How far along the axis a value lies."""
        return round(100 * (value - self.low) / (self.high - self.low), 2)


def number_axis(title: str, most: float, *, whole: bool = False) -> Axis:
    """From 0 to a round number that is at least `most`."""
    rough = max((most or 1) / (_MOST_STEPS - 1), 1 if whole else 0)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    values = [index * step for index in range(max(1, math.ceil(most / step)) + 1)]
    return Axis(title, 0, values[-1], [(value, _short(value, values[-1])) for value in values])


def time_axis(start_s: int, end_s: int) -> Axis:
    """Whole hours around a span of the day."""
    low, high = start_s // 3600, end_s // 3600 + 1
    step = next((hours for hours in (1, 2, 3, 4, 6, 12) if hours * _MOST_STEPS >= high - low), 24)
    ticks = [(hour * 3600, clock(hour * 3600 % DAY_S)) for hour in range(low, high + 1) if hour % step == 0]
    return Axis("Time of day (h:mm)", low * 3600, high * 3600, ticks)


def _short(value: float, largest: float) -> str:
    for size, least, suffix in ((1e9, 1e9, "B"), (1e6, 1e6, "M"), (1e3, 1e4, "k")):
        if value and largest >= least:
            return f"{value / size:g}{suffix}"
    return f"{value:,g}"


@dataclass(frozen=True)
class Bar:
    """One bar. `parts` are drawn end to end, each in its color, and `sd` as a whisker at the end."""

    label: str
    parts: Sequence[tuple[float, str]]
    text: str
    sd: float = 0

    @property
    def value(self) -> float:
        """The bar's whole length."""
        return sum(value for value, _ in self.parts)


@dataclass(frozen=True)
class Bars:
    """Horizontal bars. `legend` pairs a name with a color."""

    kind: ClassVar[str] = "bars"
    title: str
    axis: Axis
    bars: Sequence[Bar]
    legend: Sequence[tuple[str, str]] = ()


@dataclass(frozen=True)
class Series:
    """One line. `color` names a class of the style sheet, which also sets its dashes."""

    name: str
    color: str
    points: Sequence[Point]
    filled: bool = False
    marked: bool = False


@dataclass(frozen=True)
class Band:
    """A shaded span of the x axis."""

    low: float
    high: float
    name: str


@dataclass(frozen=True)
class Lines:
    """Lines over two axes."""

    kind: ClassVar[str] = "lines"
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    band: Band | None = None

    def path(self, series: Series) -> str:
        """The series as an SVG path in a box of 100 by 100."""
        points = series.points
        if series.filled:
            points = [(points[0][0], 0), *points, (points[-1][0], 0)]
        return "M" + "L".join(map(self._position, points))

    def marks(self, series: Series) -> str:
        """A path of no length at each point, which round caps turn into dots."""
        return "".join(f"M{self._position(point)}h0" for point in series.points)

    def _position(self, point: Point) -> str:
        return f"{self.x.percent(point[0]):g} {100 - self.y.percent(point[1]):g}"


@dataclass(frozen=True)
class Strip:
    """A level from 0 to 1 along an axis, with some spans of that axis marked."""

    label: str
    points: Sequence[Point]
    spans: Sequence[Point]
    text: str


@dataclass(frozen=True)
class Strips:
    """Levels in rows, over one axis. `legend` names the level, the spans and the line at `floor`."""

    kind: ClassVar[str] = "strips"
    title: str
    axis: Axis
    strips: Sequence[Strip]
    floor: float
    legend: tuple[str, str, str]

    def path(self, strip: Strip) -> str:
        """The area under the level, as an SVG path in a box of 100 by 100."""
        points = (f"{self.axis.percent(x):.1f} {100 * (1 - level):.0f}" for x, level in strip.points)
        return f"M0 100L{' '.join(points)}V100"

    def marks(self, strip: Strip) -> str:
        """The spans, in the same box."""
        return "".join(
            f"M{self.axis.percent(a):g} 0H{self.axis.percent(b):g}V100H{self.axis.percent(a):g}"
            for a, b in strip.spans
        )


@dataclass(frozen=True)
class Table:
    """Text in rows. The first `labels` columns are names, and the others numbers."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1


@dataclass(frozen=True)
class Figure:
    """Charts of one subject, what they show in a sentence, and the table behind them. More may be folded."""

    title: str
    finding: str
    charts: Sequence[Bars | Lines | Strips]
    table: Table
    note: str = ""
    folded: Sequence[Bars | Lines | Strips] = ()
    fold: str = "Zone by zone"


def shares_chart(name: str, things: str, counts: Mapping[str, int]) -> tuple[Bars, Table]:
    """How some things are spread over the classes of `name`."""
    shares = {label: count / sum(counts.values()) for label, count in counts.items()}
    bars = [Bar(label, [(100 * part, "fleet")], percent(part)) for label, part in shares.items()]
    rows = [(label, f"{counts[label]:,}", percent(part)) for label, part in shares.items()]
    axis = number_axis(f"Share of {things} (%)", 100 * max(shares.values()))
    return Bars("", axis, bars), Table((name, things.capitalize(), "Share"), rows)


def steps(start: float, width: float, values: Sequence[float]) -> list[Point]:
    """The outline of a histogram whose bins begin at `start`."""
    return [(start + (index + end) * width, value) for index, value in enumerate(values) for end in (0, 1)]


@dataclass(frozen=True)
class Load:
    """Some numbers of riders aboard, which share one blue."""

    riders: range
    color: str

    @property
    def name(self) -> str:
        """As in "3" or "4 to 6"."""
        return " to ".join(map(str, dict.fromkeys((self.riders[0], self.riders[-1]))))

    @property
    def label(self) -> str:
        """With its noun."""
        return f"{self.name} rider{'s' * (self.riders[-1] > 1)}"

    def total(self, values: Sequence[float]) -> float:
        """Its part of some values, which are for 1, 2, ... riders."""
        return sum(values[self.riders.start - 1 : self.riders.stop - 1])


def loads(most: int) -> list[Load]:
    """From 1 to `most` riders, in blues that darken. A bus's loads are grouped, as the blues are few."""
    step = -(-most // _BLUES)
    firsts = enumerate(range(1, most + 1, step), 1)
    return [Load(range(first, min(first + step, most + 1)), f"riders-{blue}") for blue, first in firsts]
