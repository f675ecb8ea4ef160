"""The figures of sections 7.6 to 7.8: what changes when one rule does."""

from collections.abc import Callable
from typing import Any

from commutepool.output.charts import Axis, Bar, Bars, Figure, Lines, Series, number_axis
from commutepool.output.study_figures import row_table
from commutepool.output.study_names import RULES, rule_value, way_color, way_name, way_phrase
from commutepool.output.wording import change, counted, figure, percent
from commutepool.study.measures import Measures, share
from commutepool.study.outcome import Row, Study
from commutepool.study.pieces import ALL
from commutepool.study.runs import Way

_MOST_TICKS = 8


def sweep_figures(study: Study) -> list[Figure]:
    """A figure for each rule that was varied."""
    return [_sweep(study, name) for name in dict.fromkeys(row.run.varied for row in study.rows) if name]


def _sweep(study: Study, name: str) -> Figure:
    def value(row: Row) -> Any:
        return getattr(row.run.rules, name)

    ways = list(dict.fromkeys(row.run.way for row in study.rows if row.run.varied == name))
    rows = [row for row in study.rows if row.run.way in ways and row.run.varied in (name, None)]
    rows.sort(key=lambda row: (ways.index(row.run.way), value(row)))
    charted = [row for row in rows if row.zone == ALL and row.day == study.busiest_day]
    curves = {way: {value(row): row.measures for row in charted if row.run.way == way} for way in ways}
    solo, costs, fleets = study.solo(charted[0]), study.costs, [way for way in ways if way.is_autonomous]

    def chart(title: str, axis: str, shown: list[Way], measure: Callable[[Measures], float]) -> Bars | Lines:
        points = {way: [(x, measure(measures)) for x, measures in curves[way].items()] for way in shown}
        most = max(y for curve in points.values() for _, y in curve)
        y_axis = number_axis(axis, most, whole=axis == "Vehicles")
        if name == "windows":
            bars = [
                Bar(f"{way_name(w)}: {x}", [(y, way_color(w))], figure(y))
                for w in shown
                for x, y in points[w]
            ]
            return Bars(title, y_axis, bars)
        series = [Series(way_name(way), way_color(way), points[way], marked=True) for way in shown]
        return Lines(title, _rule_axis(name, list(curves[ways[0]])), y_axis, series)

    def cells(row: Row) -> list[str]:
        own, alone = row.measures, study.solo(row)
        return [
            rule_value(name, value(row)),
            *(figure(own.vehicles), percent(share(own.vehicles, alone.vehicles))),
            figure(own.distance_m.total / costs.unit_m),
            percent(share(own.distance_m.total, alone.distance_m.total)),
            figure(own.mean_ride_s / 60),
        ]

    featured = study.smallest if study.smallest in ways else fleets[0]
    share_of_solo = "Share of driving alone"
    return Figure(
        RULES[name][0],
        _finding(name, featured, curves[featured]),
        [
            chart("Autonomous fleets", "Vehicles", fleets, lambda m: m.vehicles),
            chart("Vehicles", f"{share_of_solo} (%)", ways, lambda m: 100 * share(m.vehicles, solo.vehicles)),
            chart(
                "Distance",
                f"{share_of_solo} (%)",
                ways,
                lambda m: 100 * share(m.distance_m.total, solo.distance_m.total),
            ),
            chart("Ride time", "Mean ride (minutes)", ways, lambda m: m.mean_ride_s / 60),
        ],
        row_table(
            study,
            rows,
            (
                "Rule",
                "Vehicles",
                share_of_solo,
                f"Distance ({costs.distance_unit})",
                share_of_solo,
                "Mean ride (min)",
            ),
            cells,
        ),
        "A least-distance plan takes on a vehicle whenever that saves distance, so looser rules can add some.",
    )


def _finding(name: str, way: Way, curve: dict[Any, Measures]) -> str:
    (low, first), *_, (high, last) = curve.items()
    reached = next(value for value, measures in curve.items() if measures.vehicles == last.vehicles)
    fleet = f"{counted(last.vehicles, 'vehicle')} with {rule_value(name, high)}"
    if first.vehicles == last.vehicles:
        fleet += f", as with {rule_value(name, low)}"
    else:
        early = f" (already with {rule_value(name, reached)})" if reached != high else ""
        fleet += f"{early}, against {first.vehicles:,} with {rule_value(name, low)}"
    distance = change(last.distance_m.total, first.distance_m.total)
    return f"{way_phrase(way).capitalize()} needs {fleet}, and drives {distance} that plan."


def _rule_axis(name: str, values: list[float]) -> Axis:
    title, unit = RULES[name]
    ticks = [(value, f"{value:g}") for value in values[:: -(-len(values) // _MOST_TICKS)]]
    margin = (values[-1] - values[0]) / 20
    return Axis(f"{title} ({unit})", values[0] - margin, values[-1] + margin, ticks)
