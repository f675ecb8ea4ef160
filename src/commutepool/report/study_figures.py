"""The figures of sections 7.1 and 7.4: each way to commute, measure by measure."""

from collections.abc import Callable, Sequence

from commutepool.model.rules import PAPER_CAPACITY
from commutepool.report.charts import (
    Bar,
    Bars,
    Figure,
    Table,
    loads,
    number_axis,
)
from commutepool.report.demand_figure import demand_figure
from commutepool.report.study_names import charted_zones, length, way_color, way_name, way_phrase
from commutepool.study.measures import Measures, share
from commutepool.study.outcome import Row, Study
from commutepool.study.pieces import ALL
from commutepool.study.runs import CARPOOL, SOLO
from commutepool.system.wording import counted, figure, percent

Value = Callable[[Measures], float]


class Figures:
    """Charts are of the busiest day unless they say otherwise. Tables hold every day and zone."""

    def __init__(self, study: Study) -> None:
        self.study, self.unit, self.unit_m = study, study.costs.distance_unit, study.costs.unit_m
        self.rows = [row for row in study.base.values() if row.day == study.busiest_day]
        self.totals = {row.run.way: row.measures for row in self.rows if row.zone == ALL}
        self.best, self.carpool, self.solo = (self.totals[way] for way in (study.smallest, CARPOOL, SOLO))

    def savings(self) -> list[Figure]:
        """Vehicles and distance against driving alone."""
        best, fleets = self.best, [measures for way, measures in self.totals.items() if way.is_autonomous]
        least = min(fleets, key=lambda measures: measures.distance_m.total)
        solo_m = self.solo.distance_m.total
        shortest = (
            f"a fleet of {least.vehicles:,} drives {percent(share(least.distance_m.total, solo_m))}, "
        ) * (least.distance_m.total < best.distance_m.total)
        vehicles = self._figure(
            "Vehicles",
            f"With {way_phrase(self.study.smallest)}, {counted(best.vehicles, 'vehicle')} can do the work of "
            f"{counted(self.carpool.vehicles, 'carpool')} or "
            f"{counted(self.solo.vehicles, 'car')} driven alone.",
            "Vehicles",
            lambda m: m.vehicles,
            against_solo=True,
        )
        distance = self._figure(
            "Distance",
            f"The smallest fleet drives {percent(share(best.distance_m.total, solo_m))} of the distance of "
            f"driving alone, {shortest}and carpools {percent(share(self.carpool.distance_m.total, solo_m))}.",
            f"Distance a day ({self.unit})",
            lambda m: m.distance_m.total / self.unit_m,
            against_solo=True,
        )
        return [vehicles, distance, *([self._by_day()] if len(self.study.days) > 1 else [])]

    def workload(self) -> list[Figure]:
        """What a vehicle does in a day, and what that means for its riders."""
        best, carpool, unit_m = self.best, self.carpool, self.unit_m
        return [
            self._figure(
                "Trips for each vehicle",
                f"A vehicle of the smallest fleet serves {figure(best.trips.mean)} trips a day, "
                f"and a carpool {figure(carpool.trips.mean)}.",
                "Trips a day",
                lambda m: m.trips.mean,
                sd=lambda m: m.trips.sd,
            ),
            self._figure(
                "Distance for each vehicle",
                f"A vehicle of the smallest fleet drives {length(self.study.costs, best.distance_m.mean)} "
                f"a day, and a carpool {length(self.study.costs, carpool.distance_m.mean)}.",
                f"Distance a day ({self.unit})",
                lambda m: m.distance_m.mean / unit_m,
                sd=lambda m: m.distance_m.sd / unit_m,
            ),
            self._figure(
                "Time with a rider aboard",
                f"A vehicle of the smallest fleet carries riders for {figure(best.rider_s.mean / 60)} "
                f"minutes a day, and a carpool for {figure(carpool.rider_s.mean / 60)}.",
                "Minutes a day",
                lambda m: m.rider_s.mean / 60,
                sd=lambda m: m.rider_s.sd / 60,
            ),
            self._figure(
                "Time busy, with riders or driving empty",
                f"A vehicle of the smallest fleet is busy for {figure(best.busy_s.mean / 60)} minutes, "
                f"or {percent(best.busy_s.mean / 86_400)} of the day.",
                "Minutes a day",
                lambda m: m.busy_s.mean / 60,
                sd=lambda m: m.busy_s.sd / 60,
            ),
            self._figure(
                "Distance driven empty",
                f"The smallest fleet drives {percent(best.empty_share)} of its distance with nobody aboard.",
                "Share of the distance (%)",
                lambda m: 100 * m.empty_share,
            ),
            self._occupancy(),
            self._figure(
                "Ride time",
                f"The average ride takes {figure(best.mean_ride_s / 60)} minutes in the smallest fleet, "
                f"{figure(carpool.mean_ride_s / 60)} in a carpool "
                f"and {figure(self.solo.mean_ride_s / 60)} alone.",
                "Mean ride (minutes)",
                lambda m: m.mean_ride_s / 60,
            ),
            demand_figure(self.study),
        ]

    def _figure(
        self,
        title: str,
        finding: str,
        axis: str,
        value: Value,
        *,
        sd: Value | None = None,
        against_solo: bool = False,
    ) -> Figure:
        def cells(row: Row) -> list[str]:
            own = value(row.measures)
            if against_solo:
                return [figure(own), percent(share(own, value(self.study.solo(row))))]
            return [figure(own), figure(sd(row.measures))] if sd else [figure(own)]

        def bar(row: Row) -> Bar:
            first, *more = cells(row)
            text = f"{first} ({more[0]})" if against_solo else " ± ".join([first, *more])
            parts = [(value(row.measures), way_color(row.run.way))]
            return Bar(way_name(row.run.way), parts, text, sd(row.measures) if sd else 0)

        charts = []
        for caption, rows in self._panels():
            bars = list(map(bar, rows))
            most = max(bar.value + bar.sd for bar in bars)
            charts.append(Bars(caption, number_axis(axis, most, whole=axis == "Vehicles"), bars))
        more = ["Share of driving alone"] if against_solo else ["Standard deviation"] if sd else []
        note = "Whiskers show one standard deviation among the vehicles." if sd else ""
        note = "In parentheses: the share of driving alone." if against_solo else note
        return Figure(title, finding, charts, self._table([axis, *more], cells), note)

    def _panels(self) -> list[tuple[str, list[Row]]]:
        zones = charted_zones(self.study)
        captions = {ALL: "Everyone" if zones else ""} | {zone: f"Zone: {zone}" for zone in zones}
        return [(text, [row for row in self.rows if row.zone == zone]) for zone, text in captions.items()]

    def _table(self, header: Sequence[str], cells: Callable[[Row], list[str]]) -> Table:
        return row_table(self.study, list(self.study.base.values()), header, cells)

    def _occupancy(self) -> Figure:
        times_s = [row.measures.occupancy_s for row in self.study.base.values()]
        most = max((n for own in times_s for n, time_s in enumerate(own, 1) if time_s), default=1)
        seats = loads(max(most, min(len(self.best.occupancy_s), PAPER_CAPACITY)))

        def shares(row: Row) -> list[float]:
            return [load.total(row.measures.occupancy) for load in seats]

        def bar(row: Row) -> Bar:
            parts = [(100 * part, load.color) for load, part in zip(seats, shares(row), strict=True)]
            return Bar(way_name(row.run.way), parts, f"mean {row.measures.mean_riders:.1f}")

        axis = number_axis("Share of the time with a rider aboard (%)", 100)
        legend = [(load.label, load.color) for load in seats]
        return Figure(
            "Occupancy",
            f"An occupied vehicle of the smallest fleet holds {self.best.mean_riders:.1f} riders on average, "
            f"and a carpool {self.carpool.mean_riders:.1f} with its driver.",
            [Bars(caption, axis, list(map(bar, rows)), legend) for caption, rows in self._panels()],
            self._table([name for name, _ in legend], lambda row: list(map(percent, shares(row)))),
        )

    def _by_day(self) -> Figure:
        study, days = self.study, self.study.days
        fleets = [study.base[study.smallest, day, ALL].measures.vehicles for day in days]
        charts = []
        for axis, value in (
            ("Vehicles", lambda m: m.vehicles),
            (f"Distance ({self.unit})", lambda m: m.distance_m.total / self.unit_m),
        ):
            bars = [
                Bar(f"{day}: {way_name(way)}", [(amount, way_color(way))], figure(amount))
                for day in days
                for way in (SOLO, CARPOOL, study.smallest)
                for amount in [value(study.base[way, day, ALL].measures)]  # type: ignore[no-untyped-call]
            ]
            charts.append(Bars("", number_axis(axis, max(bar.value for bar in bars)), bars))
        spread = f"from {min(fleets):,} to " if min(fleets) < max(fleets) else ""
        return Figure(
            "Day by day",
            f"The smallest fleet needs {spread}{counted(max(fleets), 'vehicle')} on the {len(days)} days.",
            charts,
            self._table(
                ("Vehicles", f"Distance ({self.unit})"),
                lambda row: [
                    figure(row.measures.vehicles),
                    figure(row.measures.distance_m.total / self.unit_m),
                ],
            ),
        )


def row_table(
    study: Study, rows: Sequence[Row], header: Sequence[str], cells: Callable[[Row], list[str]]
) -> Table:
    """A line for each row, named by its way, and by its day and zone where the study has several."""
    has_days, has_zones = len(study.days) > 1, len(study.zones) > 1
    names = ["Way", *["Day"] * has_days, *["Zone"] * has_zones]
    lines = [
        [way_name(row.run.way), *[row.day or ""] * has_days, *[row.zone] * has_zones, *cells(row)]
        for row in rows
        if has_zones or row.zone == ALL
    ]
    return Table([*names, *header], lines, len(names))
