"""The charts and tables of a plan's report."""

from collections.abc import Iterator

import numpy as np

from commutepool.model.plan import Plan
from commutepool.model.rules import PAPER_CAPACITY
from commutepool.report.charts import (
    Axis,
    Band,
    Bar,
    Bars,
    Figure,
    Lines,
    Load,
    Series,
    Table,
    loads,
    number_axis,
    steps,
)
from commutepool.report.sentences import driven, driven_noun, tightest, vehicle_noun
from commutepool.store.tables import pressing_trips
from commutepool.study.itinerary import Itinerary, Longs
from commutepool.study.measures import Measures
from commutepool.study.replay import usual_replay
from commutepool.system.wording import clock, counted, figure, percent

ROWS_SHOWN = 200
_BIN_MINUTES = 10
_WEAK_ODDS = 95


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


def plan_loads(itinerary: Itinerary) -> list[Load]:
    """Up to a car's seats, and in larger vehicles up to the most that are ever aboard."""
    seats = itinerary.plan.rules.most_seats
    return loads(seats if seats <= PAPER_CAPACITY else int(itinerary.visits.aboard.max(initial=1)))


def occupancy_figure(itinerary: Itinerary, measures: Measures) -> Figure:
    """The share of time with 1, 2, ... riders aboard."""
    shares = [(load, load.total(measures.occupancy)) for load in plan_loads(itinerary)]
    bars = [Bar(load.label, [(100 * part, load.color)], percent(part)) for load, part in shares]
    rows = [(load.name, figure(load.total(measures.occupancy_s) / 3600), percent(p)) for load, p in shares]
    axis = number_axis("Share of the time with a rider aboard (%)", max(bar.value for bar in bars))
    return Figure(
        "Occupancy",
        f"An occupied vehicle holds {measures.mean_riders:.1f} riders on average, and "
        f"{percent(measures.empty_share)} of the {driven_noun(itinerary.plan.travel)} is driven empty.",
        [Bars("", axis, bars)],
        Table(("Riders aboard", "Vehicle hours", "Share"), rows),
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
    tables += _punctuality_tables(plan)
    if plan.moved:
        moved = [(trip.commuter, trip.trip, clock(trip.was_s), clock(trip.now_s)) for trip in plan.moved]
        tables.append(_listed("Pickups that moved", Table(("Commuter", "Trip", "Was", "Now"), moved, 2)))
    return tables


def unserved_table(plan: Plan, *, anonymous: bool) -> tuple[str, Table] | None:
    """Who is left out and why. A reason may name someone, so an anonymous report has none."""
    if anonymous or not plan.unserved:
        return None
    trips: dict[tuple[str, str], dict[str, None]] = {}
    for trip in plan.unserved:
        trips.setdefault((trip.commuter, trip.reason), {})[trip.trip] = None
    rows = [(commuter, " and ".join(ways), reason) for (commuter, reason), ways in trips.items()]
    return _listed("Who is not served, and why", Table(("Commuter", "Trip", "Reason"), rows, 3))


def _punctuality_tables(plan: Plan) -> Iterator[tuple[str, Table]]:
    found = usual_replay(plan)
    if weak := sorted((t for t in found.trips if t.on_time < _WEAK_ODDS), key=lambda trip: trip.on_time):
        trips = [
            (
                *(trip.commuter, trip.trip, trip.vehicle, clock(trip.pickup_s), f"{trip.on_time:g}%"),
                *(figure(trip.pickup_delay), "" if trip.late is None else figure(trip.late)),
            )
            for trip in weak
        ]
        header = ("Commuter", "Trip", "Vehicle", "Pickup", "Days on time")
        delays = ("Pickup delay, 1 day in 20 (min)", "Late for work, 1 day in 20 (min)")
        heading = f"Trips that are on time on under {_WEAK_ODDS}% of days, the weakest first"
        yield _listed(heading, Table((*header, *delays), trips, 3))
    if found.chains:
        chains = [
            (
                *(chain.vehicle, clock(chain.from_s), clock(chain.to_s + 59), f"{chain.trips:,}"),
                *(figure(chain.late_trips), figure(chain.pickup_delay)),
            )
            for chain in found.chains
        ]
        names = ("Vehicle", "From", "To", "Trips", "Late on average", "Delay, 1 day in 20 (min)")
        yield _listed("Where delay builds up from one group of riders to the next", Table(names, chains))


def _listed(heading: str, table: Table) -> tuple[str, Table]:
    count = len(table.rows)
    shown = f"the first {ROWS_SHOWN} of {count:,}" if count > ROWS_SHOWN else f"{count}"
    return f"{heading} ({shown})", Table(table.header, table.rows[:ROWS_SHOWN], table.labels)
