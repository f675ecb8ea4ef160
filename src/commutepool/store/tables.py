"""A plan's tables, for spreadsheets."""

import math
from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path

import numpy as np

from commutepool.model.meeting_point import walking_s
from commutepool.model.plan import Bottleneck, Charge, Plan, TripName
from commutepool.store.own_files import HEADERS, MORE_COLUMNS
from commutepool.study.energy import energy_of
from commutepool.study.itinerary import Itinerary
from commutepool.system.spreadsheet_csv import write_csv
from commutepool.system.wording import clock, yes_no

Cells = tuple[str | int | float | None, ...]


def trip_tables(itinerary: Itinerary) -> Iterator[tuple[str, tuple[str, ...], Iterator[Cells]]]:
    """The name, the header and the rows of riders.csv and of stops.csv, for the plan's rules."""
    plan, unused = itinerary.plan, set()
    if not plan.rules.vehicles:
        unused |= {"type"}
    if not plan.community.stops:
        unused |= {"meeting_point", "walk_m", "leave_home", "reach_home"}
    if not any(kind.battery_kwh for kind in plan.rules.vehicles):
        unused |= {"until", "until_s", "battery_kwh"}
    for name, rows in (("riders.csv", _riders(itinerary)), ("stops.csv", _stops(itinerary))):
        header = HEADERS[name] + MORE_COLUMNS[name]
        pick = itemgetter(*(at for at, column in enumerate(header) if column not in unused))
        yield name, pick(header), map(pick, rows)


def write_tables(itinerary: Itinerary, folder: Path) -> None:
    """Write riders.csv and stops.csv, and the three other tables where they have a row."""
    plan = itinerary.plan
    for name, header, rows in trip_tables(itinerary):
        write_csv(folder / name, header, rows)
    if pressing := list(_bottlenecks(plan)):
        write_csv(folder / "bottleneck.csv", HEADERS["bottleneck.csv"], pressing)
    if plan.unserved:
        unserved = ((trip.commuter, trip.trip, trip.shift, trip.reason) for trip in plan.unserved)
        write_csv(folder / "unserved.csv", HEADERS["unserved.csv"], unserved)
    if plan.moved:
        moved = (
            (
                *(trip.commuter, trip.trip, trip.shift, _time(trip.was_s), _time(trip.now_s)),
                *(_minutes(trip.now_s - trip.was_s), trip.was_s, trip.now_s),
            )
            for trip in plan.moved
        )
        write_csv(folder / "moved.csv", HEADERS["moved.csv"], moved)


def pressing_trips(plan: Plan, bottleneck: Bottleneck) -> Iterator[tuple[TripName, str, int]]:
    """Each trip with its site and wished time, but for those that an edit has taken out of the plan."""
    for trip in bottleneck.trips:
        row = plan.rows.get((trip.commuter, trip.shift))
        if row and (wish_s := row.arrive_s if trip.trip == "inbound" else row.depart_s) is not None:
            yield trip, row.site, wish_s


def _bottlenecks(plan: Plan) -> Iterator[Cells]:
    for number, neighborhood in enumerate(plan.neighborhoods, 1):
        if found := neighborhood.bottleneck:
            need = number, found.vehicles, _time(found.start_s), _time(found.end_s)
            for rank, (trip, site, wish_s) in enumerate(pressing_trips(plan, found), 1):
                yield *need, rank, trip.commuter, trip.trip, trip.shift, site, _time(wish_s)


def _riders(itinerary: Itinerary) -> Iterator[Cells]:
    plan, visits, rides = itinerary.plan, itinerary.visits, itinerary.rides
    columns = (
        *(column[rides.pickup] for column in (visits.row, visits.outbound, visits.vehicle, visits.time_s)),
        *(visits.time_s[rides.dropoff], rides.wish_s, rides.ride_s, rides.direct_s),
        *(visits.place[rides.home_end], visits.walk_m[rides.home_end]),
    )
    for row, outbound, at, pickup_s, dropoff_s, wish_s, ride_s, direct_s, home_end, walk_m in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        rider, vehicle, place = (
            plan.community.commuters[row],
            plan.vehicles[at],
            plan.community.places[home_end],
        )
        at_door = _time(dropoff_s + walking_s(walk_m) if outbound else pickup_s - walking_s(walk_m))
        yield (
            *(rider.id, "outbound" if outbound else "inbound", rider.shift, vehicle.id),
            *(_time(pickup_s), _time(dropoff_s), rider.site, _time(wish_s)),
            *(_minutes(ride_s), _minutes(direct_s), pickup_s, dropoff_s, yes_no(plan.travel.estimated)),
            *(vehicle.type, place.name if place.kind == "stop" else None, walk_m),
            *((None, at_door) if outbound else (at_door, None)),
        )


def _stops(itinerary: Itinerary) -> Iterator[Cells]:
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
            more: Cells = (None, _time(stop.until_s), stop.until_s)
        else:
            what = stop.action, stop.commuter, stop.trip, stop.shift
            more = walk_m if stop.at_home_end else None, None, None
        yield (
            *(vehicle.id, number, _time(stop.time_s), *what, "home" if place.kind == "home" else place.name),
            *(place.lat, place.lon, aboard, plan.travel.meters(leg_m), stop.time_s),
            *(yes_no(plan.travel.estimated), vehicle.type, *more, None if math.isnan(kwh) else kwh),
        )


def _time(time_s: int) -> str:
    return clock(time_s, seconds=True)


def _minutes(time_s: int) -> float:
    return round(time_s / 60, 1)
