"""A plan's tables, for spreadsheets."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from operator import itemgetter
from pathlib import Path

import numpy as np

from commutepool.model.plan import Bottleneck, Charge, Plan, TripName
from commutepool.store.assumed_traffic import assumed_traffic
from commutepool.store.own_files import HEADERS, MORE_COLUMNS
from commutepool.study.energy import energy_of
from commutepool.study.itinerary import Itinerary
from commutepool.study.rider_trips import rider_trips
from commutepool.system.spreadsheet_csv import write_csv
from commutepool.system.wording import DAY_S, clock, yes_no

Cells = tuple[str | int | float | None, ...]
NamedTable = tuple[str, tuple[str, ...], Iterator[Cells]]
"""A file's name, its header and its rows."""
TimeCell = Callable[[int], str | int]
"""Makes the cell for a time in seconds."""


@lru_cache(maxsize=DAY_S)
def _as_text(time_s: int) -> str:
    return clock(time_s, seconds=True)


def trip_tables(itinerary: Itinerary, time: TimeCell = _as_text) -> Iterator[NamedTable]:
    """riders.csv and stops.csv, with the columns of the plan's rules."""
    plan, unused = itinerary.plan, set()
    if not plan.rules.vehicles:
        unused |= {"type"}
    if not plan.community.stops:
        unused |= {"meeting_point", "walk_m", "leave_home", "reach_home"}
    if not any(kind.battery_kwh for kind in plan.rules.vehicles):
        unused |= {"until", "until_s", "battery_kwh"}
    mark = assumed_traffic(plan.rules)
    for name, rows in (("riders.csv", _riders(itinerary, time)), ("stops.csv", _stops(itinerary, time))):
        header = HEADERS[name] + MORE_COLUMNS[name]
        pick = itemgetter(*(at for at, column in enumerate(header) if column not in unused))
        yield name, (*pick(header), *mark), ((*row, *mark.values()) for row in map(pick, rows))


def exception_tables(plan: Plan, time: TimeCell = _as_text) -> Iterator[NamedTable]:
    """unserved.csv and moved.csv, where they have a row."""
    if plan.unserved:
        unserved = ((trip.commuter, trip.trip, trip.shift, trip.reason) for trip in plan.unserved)
        yield "unserved.csv", HEADERS["unserved.csv"], unserved
    if plan.moved:
        moved = (
            (
                *(trip.commuter, trip.trip, trip.shift, time(trip.was_s), time(trip.now_s)),
                *(_minutes(trip.now_s - trip.was_s), trip.was_s, trip.now_s),
            )
            for trip in plan.moved
        )
        yield "moved.csv", HEADERS["moved.csv"], moved


def write_tables(itinerary: Itinerary, folder: Path) -> None:
    """Write riders.csv and stops.csv, and the three other tables where they have a row."""
    for name, header, rows in (*trip_tables(itinerary), *exception_tables(itinerary.plan)):
        write_csv(folder / name, header, rows)
    if pressing := list(_bottlenecks(itinerary.plan)):
        write_csv(folder / "bottleneck.csv", HEADERS["bottleneck.csv"], pressing)


def pressing_trips(plan: Plan, bottleneck: Bottleneck) -> Iterator[tuple[TripName, str, int]]:
    """Each trip with its site and wished time, but for those that an edit has taken out of the plan."""
    for trip in bottleneck.trips:
        row = plan.rows.get((trip.commuter, trip.shift))
        if row and (wish_s := row.arrive_s if trip.trip == "inbound" else row.depart_s) is not None:
            yield trip, row.site, wish_s


def _bottlenecks(plan: Plan) -> Iterator[Cells]:
    for number, neighborhood in enumerate(plan.neighborhoods, 1):
        if found := neighborhood.bottleneck:
            need = number, found.vehicles, _as_text(found.start_s), _as_text(found.end_s)
            for rank, (trip, site, wish_s) in enumerate(pressing_trips(plan, found), 1):
                yield *need, rank, trip.commuter, trip.trip, trip.shift, site, _as_text(wish_s)


def _riders(itinerary: Itinerary, time: TimeCell) -> Iterator[Cells]:
    estimated = yes_no(itinerary.plan.travel.estimated)
    for each in rider_trips(itinerary):
        at_door = time(each.at_door_s)
        yield (
            *(each.rider.id, each.trip, each.rider.shift, each.vehicle.id),
            *(time(each.pickup_s), time(each.dropoff_s), each.rider.site, time(each.wish_s)),
            *(_minutes(each.ride_s), _minutes(each.direct_s), each.pickup_s, each.dropoff_s, estimated),
            *(each.vehicle.type, each.meeting_point, each.walk_m),
            *((at_door, None) if each.trip == "inbound" else (None, at_door)),
        )


def _stops(itinerary: Itinerary, time: TimeCell) -> Iterator[Cells]:
    plan, visits, energy = itinerary.plan, itinerary.visits, energy_of(itinerary)
    left_kwh = np.full(len(visits.row), np.nan) if energy is None else energy.leaving_kwh.round(1)
    columns = (
        column[(visits.row >= 0) | visits.is_charge].tolist()
        for column in (visits.place, visits.aboard, visits.leg_m, visits.walk_m, left_kwh)
    )
    stops = ((v, number, stop) for v in plan.vehicles for number, stop in enumerate(v.day, 1))
    for (vehicle, number, stop), index, aboard, leg_m, walk_m, kwh in zip(stops, *columns, strict=True):
        place = plan.community.places[index]
        if isinstance(stop, Charge):
            what: Cells = ("charge", None, None, None)
            more: Cells = (None, time(stop.until_s), stop.until_s)
        else:
            what = stop.action, stop.commuter, stop.trip, stop.shift
            more = walk_m if stop.at_home_end else None, None, None
        yield (
            *(vehicle.id, number, time(stop.time_s), *what, "home" if place.kind == "home" else place.name),
            *(place.lat, place.lon, aboard, plan.travel.meters(leg_m), stop.time_s),
            *(yes_no(plan.travel.estimated), vehicle.type, *more, None if math.isnan(kwh) else kwh),
        )


def _minutes(time_s: int) -> float:
    return round(time_s / 60, 1)
