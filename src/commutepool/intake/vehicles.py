"""Reads the table of vehicle types."""

import re
from functools import partial
from typing import Any

from commutepool.intake import amounts
from commutepool.intake.columns import Schema
from commutepool.intake.dates import DateReader
from commutepool.intake.faults import CellError, quote
from commutepool.intake.needs import parse_needs, parse_wheelchair
from commutepool.intake.numbers import parse_seats
from commutepool.intake.tables.read_table import read_table
from commutepool.intake.tables.table import Table
from commutepool.intake.times import TimeReader, plain_text
from commutepool.model.vehicle_type import VehicleType
from commutepool.system.errors import InputError
from commutepool.system.wording import DAY_S

MOST_TYPES = 32
_COST, _CURRENCY = "(costs?|price|rate)", "(in)?(usd|eur|gbp|chf|cad|aud)?"
_LENGTH = "(km|kilomet(er|re)|mi|mile)s?"
_ENERGY = f"k?wh(per)?(100)?{_LENGTH}"
VEHICLES = Schema(
    "vehicles",
    {
        "type": (
            "(vehicle|bus|car|van)?(type|class|category|kind)(name)?",
            "(vehicle)?(name|model)|vehicles?",
        ),
        "seats": (
            "(passenger|rider)?seats?(count)?|(number|no|num)(of)?seats|seatingcapacity",
            "(passenger|seat|vehicle)?capacity|(max)?(passengers|riders)|pax|places",
        ),
        "count": (
            "(vehicle|max)count|(number|no|num)(of)?(vehicles|available)|quantity|qty|fleetsize|maxvehicles",
            "available|units|number|howmany",
        ),
        "depot": ("(home|start)?(depot|garage|base|yard)(name|site)?",),
        "cost_per_day": (
            f"(fixed)?{_COST}{_CURRENCY}(per|a)?day{_CURRENCY}|(daily|day|fixed){_COST}{_CURRENCY}",
            f"{_CURRENCY}(per)?day",
        ),
        "cost_per_km": (
            f"(variable|running)?{_COST}{_CURRENCY}(per|a)?{_LENGTH}{_CURRENCY}|{_LENGTH}{_COST}{_CURRENCY}",
            f"{_CURRENCY}per{_LENGTH}",
        ),
        "from": ("(available|hours|operates)from|fromtime|(earliest|shift)?start(time)?|earliestdeparture",),
        "to": ("(available|hours|operates)?(to|until)(time)?|(latest|shift)?end(time)?|latestreturn|backby",),
        "max_hours": (
            "(max|maximum|longest)(hours|hrs|duration|shift|day|time)(aday|perday|out|length)?(h|hours)?",
        ),
        "features": ("features?|equipment|amenities|skills|capabilities",),
        "wheelchair": ("wheelchairs?(access(ible)?|spaces?|lift)?|accessible|wav",),
        "battery_kwh": ("battery(size|capacity)?(in)?(kwh)?|capacitykwh", "kwh"),
        "kwh_per_km": (f"(energy)?(consumption|use|efficiency)?(in)?{_ENERGY}", "(energy)?consumption"),
        "charge_kw": ("(max)?charg(e|er|ing)(power|rate|speed)?(in)?(kw)?", "kw|powerkw"),
    },
    needs=(("type",), ("seats",)),
)
_AMOUNTS = {
    "cost_per_day": (amounts.PER_DAY, 10**9, "85 or 85.50"),
    "cost_per_km": (amounts.PER_KM, 10**6, "0.22"),
    "max_hours": (amounts.HOURS, 96, "10 or 9:30"),
    "battery_kwh": (amounts.KWH, 2000, "60"),
    "kwh_per_km": (amounts.KWH_PER_KM, 5, "0.18 or 18 kWh/100 km"),
    "charge_kw": (amounts.KW, 2000, "50"),
}


def read_vehicles(table: object) -> tuple[VehicleType, ...]:
    """Read a path, a DataFrame or a list of dicts with a row for each type. See docs/fleets.md.

    Raises:
        InputError: It names each row that cannot be used.
    """
    if isinstance(table, list | tuple) and table and all(isinstance(row, VehicleType) for row in table):
        return tuple(table)
    found = read_table(table, VEHICLES)
    if len(found.rows) > 1 and re.fullmatch(r"(?i)((grand|fleet) )?(totals?|sum):?", found.texts("type")[-1]):
        found.notes.append(f"{found.source}: the total in row {found.numbers[-1]} was ignored.")
        found = found.spread(range(len(found.rows) - 1))
    if len(found.rows) > MOST_TYPES:
        raise InputError(
            f"{found.source} has {len(found.rows):,} rows. Give at most {MOST_TYPES} types: put vehicles "
            "that are alike in one row, and their number under count."
        )
    times = TimeReader([*found.texts("from"), *found.texts("to")], DateReader(()))
    columns: dict[str, list[Any]] = {
        "name": found.values("type", str, if_empty="Name the type."),
        "seats": found.values("seats", _seats, if_empty="Say how many riders it holds."),
        "count": found.values("count", _count),
        "depot": found.values("depot", lambda text: None if text.lower() in amounts.NO_LIMIT else text),
        "from_s": found.values("from", partial(_time_s, times)),
        "to_s": found.values("to", partial(_time_s, times)),
        "features": _features(found),
    }
    for field, (units, most, example) in _AMOUNTS.items():
        usual = amounts.unit_in(found.title(field), units)
        parse = partial(amounts.parse_amount, units=units, usual=usual, most=most, example=example)
        columns[field] = found.values(field, parse)
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    for index, row in enumerate(rows):
        _settle(found, index, row, rows[:index])
    if found.faults:
        raise found.error()
    return tuple(
        VehicleType(**row, source=found.source, row=number, notes=tuple(found.notes))
        for row, number in zip(rows, found.numbers, strict=True)
    )


def _settle(table: Table, index: int, row: dict[str, Any], earlier: list[dict[str, Any]]) -> None:
    """See to what depends on several cells."""
    names = [(other["name"] or "").casefold() for other in earlier]
    if row["name"] and row["name"].casefold() in names:
        first = table.numbers[names.index(row["name"].casefold())]
        cause = f"{quote(row['name'])} is also in row {first}"
        table.blame(index, "type", cause, "Give each row its own name, as in 'van north' and 'van south'.")
    if row["to_s"] is not None and row["to_s"] <= (row["from_s"] or 0):
        row["to_s"] += DAY_S
    if row["max_hours"] == 0:
        table.blame(index, "max_hours", "it is 0", "Give the longest day in hours, or leave it empty.")
    if row["battery_kwh"] and not row["kwh_per_km"] and index not in table.faults:
        table.blame(index, "kwh_per_km", "a battery needs it", "Say how much a kilometer uses, as in 0.18.")
    if row["battery_kwh"] and not row["charge_kw"]:
        table.notes.append(
            f"{table.source}, row {table.numbers[index]}: without charge_kw, it never charges."
        )


def _features(table: Table) -> list[tuple[str, ...]]:
    listed, ticked = table.values("features", parse_needs), table.values("wheelchair", parse_wheelchair)
    return [
        tuple(sorted({*(words or ()), *(["wheelchair"] if has_space else [])}))
        for words, has_space in zip(listed, ticked, strict=True)
    ]


def _seats(text: str) -> int:
    seats = parse_seats(text)
    if seats is None:
        raise CellError("is not a number of seats", "Say how many riders it holds.")
    return seats


def _count(text: str) -> int | None:
    if (plain := plain_text(text)) in amounts.NO_LIMIT - {"none"}:
        return None
    if not re.fullmatch(r"\d{1,6}([.,]00?)?", plain, re.ASCII):
        raise CellError("is not a number of vehicles", "Give a whole number, or leave it empty for no limit.")
    return int(float(plain.replace(",", ".")))


def _time_s(times: TimeReader, text: str) -> int | None:
    try:
        return None if plain_text(text) in amounts.NO_LIMIT else times.read(text).time_s
    except CellError as error:
        raise CellError(error.cause, "Write it as 05:30 or 5:30 am, or leave it empty.") from None
