"""The charts and tables of a plan's report."""

from itertools import pairwise

import numpy as np

from commutepool.model.plan import Plan
from commutepool.report.charts import (
    Axis,
    Band,
    Bar,
    Bars,
    Figure,
    Lines,
    Series,
    Table,
    number_axis,
    riders_color,
    steps,
)
from commutepool.report.sentences import driven, driven_noun, tightest, vehicle_noun
from commutepool.store.tables import pressing_trips
from commutepool.study.itinerary import Itinerary, Longs
from commutepool.study.measures import Measures, share
from commutepool.system.wording import clock, counted, figure, percent

ROWS_SHOWN = 200
_BIN_MINUTES = 10
_EXTRA_RIDE_MINUTES = (1, 5, 10, 15, 20)


def busy_figure(itinerary: Itinerary, day: Axis) -> Figure:
    """Vehicles at work, minute by minute."""
    visits, noun = itinerary.visits, vehicle_noun(itinerary.plan)
    minutes_s = np.arange(int(day.low), int(day.high), 60)

    def under_way(start_s: Longs, end_s: Longs) -> Longs:
        started, ended = (
            np.searchsorted(np.sort(ends), minutes_s, side="right") for ends in (start_s, end_s)
        )
        return (started - ended).astype(np.int64)

    loaded = visits.aboard_before > 0
    carrying = under_way(np.roll(visits.time_s, 1)[loaded], visits.time_s[loaded])
    busy = carrying + under_way((visits.time_s - visits.leg_s)[~loaded], visits.time_s[~loaded])
    peak, fleet = int(busy.argmax()), len(itinerary.plan.vehicles)
    series = [
        Series(
            name,
            color,
            steps(day.low, 60 * _BIN_MINUTES, counts.reshape(-1, _BIN_MINUTES).max(axis=1).tolist()),
            filled=True,
        )
        for name, color, counts in (("Driving empty", "empty", busy), ("With riders", "fleet", carrying))
    ]
    hours = zip(minutes_s[::60].tolist(), busy.reshape(-1, 60), carrying.reshape(-1, 60), strict=True)
    band = None
    if len(itinerary.plan.neighborhoods) == 1 and (found := itinerary.plan.neighborhoods[0].bottleneck):
        label = f"{counted(len(found.trips), 'trip')} in this span need {found.vehicles:,} or more"
        band = Band(max(found.start_s, day.low), min(found.end_s, day.high), label)
    return Figure(
        f"{noun.capitalize()}s busy by time of day",
        f"The peak is at {clock(int(minutes_s[peak]))}, with {busy[peak]:,} of {counted(fleet, noun)} busy.",
        [
            Lines(
                "",
                day,
                number_axis(f"Most {noun}s at once in {_BIN_MINUTES} minutes", fleet, whole=True),
                series,
                band,
            )
        ],
        Table(
            ("Hour from", "Most busy at once", "Busy on average", "With riders on average"),
            [(clock(at), f"{b.max():,}", figure(b.mean()), figure(c.mean())) for at, b, c in hours],
        ),
    )


def occupancy_figure(measures: Measures, plan: Plan) -> Figure:
    """The share of time with 1, 2, ... riders aboard."""
    shares = list(enumerate(measures.occupancy, 1))
    bars = [Bar(counted(n, "rider"), [(100 * part, riders_color(n))], percent(part)) for n, part in shares]
    return Figure(
        "Occupancy",
        f"An occupied vehicle holds {measures.mean_riders:.1f} riders on average, "
        f"and {percent(measures.empty_share)} of the {driven_noun(plan.travel)} is driven empty.",
        [
            Bars(
                "", number_axis("Share of the time with a rider aboard (%)", max(b.value for b in bars)), bars
            )
        ],
        Table(
            ("Riders aboard", "Vehicle hours", "Share"),
            [(str(n), figure(measures.occupancy_s[n - 1] / 3600), percent(part)) for n, part in shares],
        ),
    )


def rides_figure(itinerary: Itinerary) -> Figure:
    """What sharing costs the riders."""
    rides, edges = itinerary.rides, _EXTRA_RIDE_MINUTES
    extra_s = rides.ride_s - rides.direct_s
    counts = np.bincount(np.digitize(extra_s / 60, edges), minlength=len(edges) + 1).tolist()
    labels = [
        f"Under {edges[0]} min",
        *(f"{low} to {high} min" for low, high in pairwise(edges)),
        f"{edges[-1]} min or more",
    ]
    while counts[-1] == 0:
        counts.pop()
    rows = [(label, count, share(count, len(extra_s))) for label, count in zip(labels, counts, strict=False)]
    bars = [Bar(label, [(100 * part, "fleet")], percent(part)) for label, _, part in rows]
    return Figure(
        "Extra ride time over the direct trip",
        f"The average ride takes {figure(rides.ride_s.mean() / 60)} minutes, against "
        f"{figure(rides.direct_s.mean() / 60)} alone, and is "
        f"{figure(np.abs(rides.shift_s).mean() / 60)} minutes off its wished time.",
        [Bars("", number_axis("Share of trips (%)", max(bar.value for bar in bars)), bars)],
        Table(("Extra ride time", "Trips", "Share"), [(label, f"{n:,}", percent(p)) for label, n, p in rows]),
    )


def plan_tables(plan: Plan, *, anonymous: bool) -> list[tuple[str, Table]]:
    """The lists that apply to this plan, each with its heading. An anonymous report names nobody."""
    tables = []
    if len(plan.neighborhoods) > 1:
        rows = [
            (
                *(str(number), f"{len(part.commuters):,}", f"{part.vehicles:,}"),
                "none" if part.vehicles_bound is None else f"{part.vehicles_bound:,}",
                driven(plan.travel, part.distance_m),
            )
            for number, part in enumerate(plan.neighborhoods, 1)
        ]
        header = (
            "Neighborhood",
            "Commuters",
            "Vehicles",
            "Proved to need",
            driven_noun(plan.travel).capitalize(),
        )
        tables.append(("Neighborhoods", Table(header, rows)))
    if anonymous:
        return tables

    if (part := tightest(plan)) and part.bottleneck:
        pressing = [
            (trip.commuter, trip.trip, site, clock(wish_s))
            for trip, site, wish_s in pressing_trips(plan, part.bottleneck)
        ]
        heading = "Whom to ask for flexibility: the trips that force the fleet's size, most pressing first"
        tables.append(_listed(heading, Table(("Commuter", "Trip", "Site", "Wished time"), pressing, 3)))
    if plan.unserved:
        unserved = [(trip.commuter, trip.trip, trip.reason) for trip in plan.unserved]
        tables.append(_listed("Trips not served", Table(("Commuter", "Trip", "Reason"), unserved, 3)))
    if plan.moved:
        moved = [(trip.commuter, trip.trip, clock(trip.was_s), clock(trip.now_s)) for trip in plan.moved]
        tables.append(_listed("Pickups that moved", Table(("Commuter", "Trip", "Was", "Now"), moved, 2)))
    return tables


def _listed(heading: str, table: Table) -> tuple[str, Table]:
    count = len(table.rows)
    shown = f"the first {ROWS_SHOWN} of {count:,}" if count > ROWS_SHOWN else f"{count}"
    return f"{heading} ({shown})", Table(table.header, table.rows[:ROWS_SHOWN], table.labels)
