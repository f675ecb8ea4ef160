"""Charts as plain data, which templates/charts.html draws with HTML and SVG.

They need no script, so they print and reflow on a phone, and their text keeps its size.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from commutepool.system.wording import DAY_S, clock

Point = tuple[float, float]
_MOST_STEPS = 6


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
class Table:
    """Text in rows. The first `labels` columns are names, and the others numbers."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1


@dataclass(frozen=True)
class Figure:
    """Charts of one subject, what they show in a sentence, and the table behind them. `by_zone` is folded."""

    title: str
    finding: str
    charts: Sequence[Bars | Lines]
    table: Table
    note: str = ""
    by_zone: Sequence[Bars | Lines] = ()


def steps(start: float, width: float, values: Sequence[float]) -> list[Point]:
    """The outline of a histogram whose bins begin at `start`."""
    return [(start + (index + end) * width, value) for index, value in enumerate(values) for end in (0, 1)]


def riders_color(riders: int) -> str:
    """One blue that darkens with the number aboard."""
    return f"riders-{min(riders, 8)}"
