"""A study's figure for --vary on_time: what each step of punctuality costs in vehicles."""

from commutepool.report.charts import Bar, Bars, Figure, Table, number_axis
from commutepool.report.study_names import way_color, way_name, way_phrase
from commutepool.study.outcome import Row, Study
from commutepool.study.pieces import ALL
from commutepool.study.runs import Way
from commutepool.system.wording import counted, figure


def promise_figure(study: Study) -> Figure:
    """The smallest fleet under each promise, and the odds that it reaches. The table has every way."""
    steps: dict[Way, list[Row]] = {row.run.way: [] for row in study.rows if row.run.varied == "on_time"}
    for row in sorted(study.rows, key=lambda row: row.run.rules.on_time or 0):
        is_step = row.run.varied in ("on_time", None) and (row.day, row.zone) == (study.busiest_day, ALL)
        if is_step and row.run.way in steps:
            steps[row.run.way].append(row)
    way = study.smallest if study.smallest in steps else next(way for way in steps if way.is_autonomous)
    first, *others = steps[way]
    fleets, late = [], []
    for row in steps[way]:
        vehicles, odds = row.measures.vehicles, study.odds(row.run)
        more = "" if row is first else f" ({vehicles - first.measures.vehicles:+,})"
        fleets.append(Bar(_promise(row), [(vehicles, way_color(way))], f"{vehicles:,}{more}"))
        late.append(Bar(_promise(row), [(100 - odds.worse_way, "empty")], f"{100 - odds.worse_way:.1f}%"))
    needs = ", ".join(f"{row.measures.vehicles:,} for {row.run.rules.on_time:g}%" for row in others)
    base = f"for {first.run.rules.on_time:g}%" if first.run.rules.on_time else "with no promise"
    fleet, unit = counted(first.measures.vehicles, "vehicle"), study.costs.distance_unit
    return Figure(
        "What punctuality costs",
        f"{way_phrase(way).capitalize()} needs {fleet} {base}, {needs}.",
        [
            Bars("The fleet", number_axis("Vehicles", max(bar.value for bar in fleets), whole=True), fleets),
            Bars(
                "Trips that are late on an ordinary day",
                number_axis("Share of trips, in the worse direction (%)", max(bar.value for bar in late)),
                late,
            ),
        ],
        Table(
            ("Way", "Promise", "Vehicles", f"Distance ({unit})", "On time to work", "Home", "Worst trip"),
            [
                (
                    *(way_name(row.run.way), _promise(row), f"{row.measures.vehicles:,}"),
                    figure(row.measures.distance_m.total / study.costs.unit_m),
                    *(f"{share:g}%" for share in study.odds(row.run)),
                )
                for rows in steps.values()
                for row in rows
            ],
            2,
        ),
        "A promise is for the average trip in each direction. One trip may be late three times as often.",
    )


def _promise(row: Row) -> str:
    return "No promise" if row.run.rules.on_time is None else f"{row.run.rules.on_time:g}% on time"
