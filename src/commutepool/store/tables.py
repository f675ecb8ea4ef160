"""A plan's tables, for spreadsheets."""

from collections.abc import Iterator
from pathlib import Path

from commutepool.model.plan import Bottleneck, Plan, TripName
from commutepool.store.own_files import HEADERS
from commutepool.study.itinerary import Itinerary
from commutepool.system.spreadsheet_csv import write_csv
from commutepool.system.wording import clock, yes_no

Cells = tuple[str | int | float | None, ...]


def write_tables(itinerary: Itinerary, folder: Path) -> None:
    """Write riders.csv and stops.csv, and the three other tables where they have a row."""
    plan = itinerary.plan
    estimated = yes_no(plan.travel.estimated)
    for name, rows in (("riders.csv", _riders(itinerary)), ("stops.csv", _stops(itinerary))):
        write_csv(folder / name, HEADERS[name], ((*row, estimated) for row in rows))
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
    )
    for row, outbound, vehicle, pickup_s, dropoff_s, wish_s, ride_s, direct_s in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        rider = plan.community.commuters[row]
        yield (
            *(rider.id, "outbound" if outbound else "inbound", rider.shift, plan.vehicles[vehicle].id),
            *(_time(pickup_s), _time(dropoff_s), rider.site, _time(wish_s)),
            *(_minutes(ride_s), _minutes(direct_s), pickup_s, dropoff_s),
        )


def _stops(itinerary: Itinerary) -> Iterator[Cells]:
    plan, visits = itinerary.plan, itinerary.visits
    columns = (column[visits.row >= 0].tolist() for column in (visits.place, visits.aboard, visits.leg_m))
    stops = ((v.id, number, stop) for v in plan.vehicles for number, stop in enumerate(v.stops, 1))
    for (vehicle, number, stop), index, aboard, leg_m in zip(stops, *columns, strict=True):
        place = plan.community.places[index]
        yield (
            *(vehicle, number, _time(stop.time_s), stop.action, stop.commuter, stop.trip, stop.shift),
            *(
                place.name if place.kind == "site" else "home",
                place.lat,
                place.lon,
                aboard,
                plan.travel.meters(leg_m),
                stop.time_s,
            ),
        )


def _time(time_s: int) -> str:
    return clock(time_s, seconds=True)


def _minutes(time_s: int) -> float:
    return round(time_s / 60, 1)
