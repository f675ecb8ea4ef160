"""The figures of sections 7.6 to 7.8: what changes when one rule does."""

from collections.abc import Callable
from typing import Any

from commutepool.report.charts import Axis, Bar, Bars, Figure, Lines, Series, number_axis
from commutepool.report.promise_figure import promise_figure
from commutepool.report.study_figures import row_table
from commutepool.report.study_names import (
    charted_zones,
    rule_title,
    rule_value,
    way_color,
    way_name,
    way_phrase,
)
from commutepool.study.measures import Measures, share
from commutepool.study.outcome import Row, Study
from commutepool.study.pieces import ALL
from commutepool.study.runs import SOLO, Way
from commutepool.system.wording import change, counted, figure, percent

_MOST_TICKS = 8
_SHARE = "Share of driving alone"


def sweep_figures(study: Study) -> list[Figure]:
    """A figure for each rule that was varied."""
    names = filter(None, dict.fromkeys(row.run.varied for row in study.rows))
    return [promise_figure(study) if name == "on_time" else _sweep(study, name) for name in names]


def _sweep(study: Study, name: str) -> Figure:
    def value(row: Row) -> Any:
        return row.run.value(name)

    ways = list(dict.fromkeys(row.run.way for row in study.rows if row.run.varied == name))
    rows = [row for row in study.rows if row.run.way in ways and row.run.varied in (name, None)]
    # Numbers go in order. Names, such as those of files, stay as they were given, after the study's own.
    numbered = not any(isinstance(value(row), str) for row in rows)
    rows.sort(key=lambda row: (ways.index(row.run.way), -1 if isinstance(value(row), str) else value(row)))
    on_foot = name in ("walk", "stops")
    costs, fleets = study.costs, [way for way in ways if way.is_autonomous]
    curves: dict[tuple[Way, str], dict[Any, Measures]] = {}
    for row in rows:
        if row.day == study.busiest_day:
            curves.setdefault((row.run.way, row.zone), {})[value(row)] = row.measures

    def against_solo(title: str, measure: Callable[[Measures], float], zone: str = ALL) -> Bars | Lines:
        alone = measure(study.base[SOLO, study.busiest_day, zone].measures)
        return chart(title, f"{_SHARE} (%)", ways, lambda m: 100 * share(measure(m), alone), zone)

    def chart(
        title: str, axis: str, shown: list[Way], measure: Callable[[Measures], float], zone: str = ALL
    ) -> Bars | Lines:
        shown = [way for way in shown if (way, zone) in curves]
        points = {way: [(x, measure(measures)) for x, measures in curves[way, zone].items()] for way in shown}
        most = max(y for curve in points.values() for _, y in curve)
        y_axis = number_axis(axis, most, whole=axis == "Vehicles")
        if not numbered:
            bars = [
                Bar(f"{way_name(w)}: {rule_value(name, x)}", [(y, way_color(w))], figure(y))
                for w in shown
                for x, y in points[w]
            ]
            return Bars(title, y_axis, bars)
        series = [Series(way_name(way), way_color(way), points[way], marked=True) for way in shown]
        return Lines(title, _rule_axis(name, list(curves[fleets[0], ALL])), y_axis, series)

    def cells(row: Row) -> list[str]:
        own, alone = row.measures, study.solo(row)
        return [
            rule_value(name, value(row)),
            *(figure(own.vehicles), percent(share(own.vehicles, alone.vehicles))),
            figure(own.distance_m.total / costs.unit_m),
            percent(share(own.distance_m.total, alone.distance_m.total)),
            figure(own.mean_ride_s / 60),
            *[figure(own.mean_walk_m)] * on_foot,
        ]

    featured = study.smallest if study.smallest in ways else fleets[0]
    return Figure(
        rule_title(name)[0],
        _finding(name, featured, curves[featured, ALL]),
        [
            chart("Autonomous fleets", "Vehicles", fleets, lambda m: m.vehicles),
            chart("Walking", "Mean walk of a trip (m)", ways, lambda m: m.mean_walk_m)
            if on_foot
            else against_solo("Vehicles", lambda m: m.vehicles),
            against_solo("Distance", lambda m: m.distance_m.total),
            chart("Ride time", "Mean ride (minutes)", ways, lambda m: m.mean_ride_s / 60),
        ],
        row_table(
            study,
            rows,
            ("Rule", "Vehicles", _SHARE, f"Distance ({costs.distance_unit})", _SHARE, "Mean ride (min)")
            + ("Mean walk (m)",) * on_foot,
            cells,
        ),
        "A least-distance plan adds a vehicle whenever that saves distance, so looser rules can add some.",
        [
            panel
            for zone in charted_zones(study)
            for panel in (
                against_solo(f"Zone: {zone}, vehicles", lambda m: m.vehicles, zone),
                against_solo(f"Zone: {zone}, distance", lambda m: m.distance_m.total, zone),
            )
        ],
    )


def _finding(name: str, way: Way, curve: dict[Any, Measures]) -> str:
    (low, first), *_, (high, last) = curve.items()
    reached = next(value for value, measures in curve.items() if measures.vehicles == last.vehicles)
    fleet = "stays at" if first.vehicles == last.vehicles else f"goes from {first.vehicles:,} to"
    distance = change(last.distance_m.total, first.distance_m.total).removesuffix(" than").removesuffix(" as")
    text = (
        f"From {rule_value(name, low)} to {rule_value(name, high)}, {way_phrase(way)} {fleet} "
        f"{counted(last.vehicles, 'vehicle')} and drives {distance}."
    )
    early = reached not in (low, high)
    return f"{text} It reaches that size at {rule_value(name, reached)}." if early else text


def _rule_axis(name: str, values: list[float]) -> Axis:
    title, unit = rule_title(name)
    ticks = [(value, f"{value:g}") for value in values[:: -(-len(values) // _MOST_TICKS)]]
    margin = (values[-1] - values[0]) / 20
    return Axis(f"{title} ({unit})" if unit else title, values[0] - margin, values[-1] + margin, ticks)
