"""plan.xlsx: a plan's summary, riders, vehicles and stops, a sheet each."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from commutepool.model.plan import Plan
from commutepool.store.sheet_writer import Column, SheetWriter, TimeOfDay, open_workbook
from commutepool.store.tables import Cells, exception_tables, trip_tables
from commutepool.study.itinerary import Itinerary
from commutepool.study.replay import usual_replay
from commutepool.study.vehicle_days import vehicle_days

_SHEETS = {"riders.csv": "Riders", "stops.csv": "Stops", "unserved.csv": "Not served", "moved.csv": "Moved"}
_COLUMNS = {
    "commuter": Column("Commuter", 16),
    "trip": Column("Trip"),
    "shift": Column("Shift"),
    "vehicle": Column("Vehicle"),
    "type": Column("Type", 18),
    "pickup": Column("Pickup", 17),
    "dropoff": Column("Drop-off", 17),
    "site": Column("Site", 20),
    "wished": Column("Wished", 17),
    "ride_min": Column("Ride (min)"),
    "direct_min": Column("Direct (min)"),
    "meeting_point": Column("Meeting point", 30),
    "walk_m": Column("Walk (m)"),
    "leave_home": Column("Leave home", 17),
    "reach_home": Column("Reach home", 17),
    "stop": Column("Stop"),
    "time": Column("Time", 17),
    "action": Column("Action"),
    "place": Column("Place", 30),
    "lat": Column("Latitude"),
    "lon": Column("Longitude"),
    "aboard": Column("Aboard"),
    "leg_m": Column("Drive (m)"),
    "until": Column("Charge until", 17),
    "battery_kwh": Column("Battery (kWh)"),
    "reason": Column("Reason", 110),
    "was": Column("Was", 17),
    "now": Column("Now", 17),
    "moved_min": Column("Moved (min)"),
    "seats": Column("Seats"),
    "depot": Column("Depot", 20),
    "leaves": Column("Leaves", 17),
    "returns": Column("Returns", 17),
    "trips": Column("Trips"),
    "most_aboard": Column("Most aboard"),
    "km": Column("Distance (km)"),
    "cost": Column("Cost"),
}
"""A table's other columns, such as times in seconds, are for scripts."""
_VEHICLES = ("vehicle", "type", "seats", "depot", "leaves", "returns", "trips", "most_aboard", "km", "cost")


def write_workbook(itinerary: Itinerary, remarks: Sequence[str], path: Path, *, anonymous: bool) -> None:
    """`remarks` follow the summary's figures. An anonymous workbook has no sheet that names a rider."""
    plan = itinerary.plan
    unused = {
        "shift": all(row.shift == 1 for row in plan.community.commuters),
        "type": not plan.rules.vehicles,
        "cost": not plan.rules.has_costs,
        **dict.fromkeys(("km", "leg_m"), not plan.travel.knows_distance),
    }

    def add(book: SheetWriter, name: str, header: Sequence[str], rows: Iterable[Cells]) -> None:
        shown = [at for at, key in enumerate(header) if key in _COLUMNS and not unused.get(key)]
        book.add(name, [_COLUMNS[header[at]] for at in shown], ([row[at] for at in shown] for row in rows))

    with open_workbook(path, _earliest_s(itinerary)) as book:
        summary = [*_figures(itinerary), (), *((remark,) for remark in remarks)]
        book.add("Summary", [Column("Figure", 44), Column("Value", 16)], summary, filtered=False)
        tables = [] if anonymous else [*trip_tables(itinerary, TimeOfDay), *exception_tables(plan, TimeOfDay)]
        sheets = [(_SHEETS[file], header, rows) for file, header, rows in tables]
        sheets.insert(1, ("Vehicles", _VEHICLES, _vehicles(itinerary, anonymous)))
        for sheet in sheets:
            add(book, *sheet)


def _earliest_s(itinerary: Itinerary) -> int:
    """No time in any sheet is before this. A walk to a stop takes less than two seconds a meter."""
    visits = itinerary.visits
    return min(
        int((visits.time_s - 2 * visits.walk_m).min(initial=0)),
        int(itinerary.rides.wish_s.min(initial=0)),
        *(trip.was_s for trip in itinerary.plan.moved),
    )


def _figures(itinerary: Itinerary) -> Iterator[Cells]:
    plan, summary = itinerary.plan, itinerary.plan.summary
    odds = usual_replay(plan)
    ways = {trip.trip for trip in odds.trips}
    figures = {
        "Day": plan.community.day,
        "Commuters served": summary.commuters,
        "Trips served": len(itinerary.rides.pickup),
        "Trips not served": len(plan.unserved),
        "Vehicles": summary.vehicles,
        "No plan has fewer vehicles than": summary.vehicles_bound,
        "Distance (km)": _km(plan, summary.distance_m),
        "Distance if all drove alone (km)": _km(plan, summary.solo_distance_m),
        "Longest day of a vehicle (km)": _km(plan, itinerary.longest_day_m),
        "Cost a day": summary.cost,
        "No plan costs less than": summary.cost_bound,
        "Trips to work on time (%)": odds.inbound if "inbound" in ways else None,
        "Trips home on time (%)": odds.outbound if "outbound" in ways else None,
    }
    return ((name, value) for name, value in figures.items() if value is not None)


def _vehicles(itinerary: Itinerary, anonymous: bool) -> Iterator[Cells]:
    for number, day in enumerate(vehicle_days(itinerary), 1):
        depot = day.depot.name
        if day.depot.kind == "home":
            depot = "a home" if anonymous else f"home of {depot}"
        yield (
            *(f"V{number}" if anonymous else day.vehicle.id, day.vehicle.type, day.kind.seats, depot),
            *(TimeOfDay(at_s // 60 * 60 if anonymous else at_s) for at_s in (day.leave_s, day.return_s)),
            *(day.trips, day.most_aboard, _km(itinerary.plan, day.distance_m)),
            round(day.kind.cost(day.distance_m), 2),
        )


def _km(plan: Plan, distance_m: int) -> float | None:
    return round(distance_m / 1000, 1) if plan.travel.knows_distance else None
