"""The figure of section 7.1: when commuters wish to arrive and leave."""

from collections import Counter

from commutepool.report.charts import Figure, Lines, Series, Table, number_axis, steps, time_axis
from commutepool.study.outcome import Study
from commutepool.system.wording import clock

BIN_S = 1800
MOST_DAYS_CHARTED = 7
_COLORS = {"Arrivals": "fleet", "Departures": "carpool"}


def demand_figure(study: Study) -> Figure:
    """A histogram for each day or, of more than a week, for the busiest."""
    days = {day: _histograms(study, day) for day in study.days}
    every = [counts for kinds in days.values() for counts in kinds.values() if counts]
    bins = range(min(map(min, every)), max(map(max, every)) + 1)
    x = time_axis(bins[0] * BIN_S, bins[-1] * BIN_S)
    y = number_axis("Trips in a half hour", max(max(counts.values()) for counts in every), whole=True)

    def chart(day: str | None) -> Lines:
        series = [
            Series(kind, _COLORS[kind], steps(bins[0] * BIN_S, BIN_S, [counts[at] for at in bins]))
            for kind, counts in days[day].items()
        ]
        return Lines(day or "", x, y, series)

    peaks = [
        f"{kind} peak at {count:,} in the half hour from {clock(at * BIN_S)}."
        for kind, counts in days[study.busiest_day].items()
        for at, count in counts.most_common(1)
    ]
    columns = {f"{kind}, {day}" if day else kind: days[day][kind] for day in days for kind in _COLORS}
    return Figure(
        "When people wish to arrive and leave",
        " ".join(peaks),
        list(map(chart, days if len(days) <= MOST_DAYS_CHARTED else [study.busiest_day])),
        Table(
            ("Half hour from", *columns),
            [(clock(at * BIN_S), *(f"{counts[at]:,}" for counts in columns.values())) for at in bins],
        ),
    )


def _histograms(study: Study, day: str | None) -> dict[str, Counter[int]]:
    plans = next(outcome for outcome in study.outcomes if outcome.day == day).plans.values()
    rows = [row for plan in plans for row in plan.community.commuters]
    return {
        "Arrivals": Counter(row.arrive_s // BIN_S for row in rows if row.arrive_s is not None),
        "Departures": Counter(row.depart_s // BIN_S for row in rows if row.depart_s is not None),
    }
