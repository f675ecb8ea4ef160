"""study.csv and costs.csv."""

from collections.abc import Iterator
from pathlib import Path

from commutepool.model.record import later_fields
from commutepool.model.rules import PAPER_CAPACITY, Rules
from commutepool.store.assumed_traffic import assumed_traffic
from commutepool.store.own_files import RUNS
from commutepool.study.measures import share
from commutepool.study.outcome import Row, Study
from commutepool.study.runs import CARPOOL, SOLO, UNSET
from commutepool.system.spreadsheet_csv import write_csv
from commutepool.system.wording import yes_no

Record = dict[str, object]


def write_study_tables(study: Study, folder: Path) -> None:
    """Write a row for each run, day and zone, and one for each base run, zone and period."""
    later = [name for name in later_fields(Rules) if any(name in run.later_rules for run in study.runs)]
    blank: Record = {column: None for run in study.runs for column in assumed_traffic(run.rules)}
    seats = max(PAPER_CAPACITY, *(run.rules.most_seats for run in study.runs))
    tables = {
        "study.csv": [
            _measures(study, row, seats) | _rules(row, later) | blank | assumed_traffic(row.run.rules)
            for row in study.rows
        ],
        "costs.csv": [record | assumed_traffic(study.runs[0].rules) for record in _costs(study)],
    }
    for name, records in tables.items():
        write_csv(folder / name, list(records[0]), (record.values() for record in records))


def _rules(row: Row, names: list[str]) -> Record:
    """The vehicle table's column is not named `vehicles`, as that is the size of the fleet."""
    values = {"vehicle_types" if name == "vehicles" else name: row.run.value(name) for name in names}
    return {
        column: None if value == UNSET else value if isinstance(value, str) else f"{value:g}"
        for column, value in values.items()
    }


def _measures(study: Study, row: Row, seats: int) -> Record:
    way, rules, measures, solo = row.run.way, row.run.rules, row.measures, study.solo(row)
    record: Record = {
        "method": way.method,
        "objective": way.objective,
        "depot": way.depot,
        "capacity": rules.most_seats,
        "flex": f"{rules.flex:g}",
        "detour": f"{rules.detour:g}",
        "stop_time": rules.stop_time,
        "windows": rules.windows,
        "varied": row.run.varied,
        "day": row.day,
        "zone": row.zone,
        "commuters": measures.commuters,
        "vehicles": measures.vehicles,
        "vehicles_bound": row.vehicles_bound,
        "distance_m": measures.distance_m.total,
        "vehicles_share": round(share(measures.vehicles, solo.vehicles), 4),
        "distance_share": round(share(measures.distance_m.total, solo.distance_m.total), 4),
        "empty_share": round(measures.empty_share, 4),
    }
    for name, unit, spread in (
        ("trips", "", measures.trips),
        ("distance", "_m", measures.distance_m),
        ("rider_time", "_s", measures.rider_s),
        ("busy_time", "_s", measures.busy_s),
    ):
        record[f"vehicle_{name}_mean{unit}"] = round(spread.mean, 2)
        record[f"vehicle_{name}_sd{unit}"] = round(spread.sd, 2)
    occupancy = [*measures.occupancy, *[0.0] * seats][:seats]
    record |= {f"share_{riders}_aboard": round(part, 4) for riders, part in enumerate(occupancy, 1)}
    return record | {
        "ride_mean_s": round(measures.mean_ride_s, 1),
        "parking_freed": solo.vehicles - measures.vehicles,
        "co2_kg": round(study.costs.co2_kg(measures.distance_m.total, autonomous=way.is_autonomous), 1),
        "estimated": yes_no(study.travel.estimated),
        "folder": row.key and f"{RUNS}/{row.key}",
    }


def _costs(study: Study) -> Iterator[Record]:
    costs = study.costs
    for (way, zone), usage in study.usage.items():
        for years in costs.years:
            record: Record = {
                "method": way.method,
                "objective": way.objective,
                "depot": way.depot,
                "zone": zone,
                "years": years,
                "vehicles": usage.vehicles,
                "daily_distance_m": round(usage.daily_m),
                "vehicle_cost": round(costs.vehicle_cost(usage, years)),
                "operating_cost": round(costs.operating_cost(usage, years)),
                "total_cost": round(costs.total_cost(usage, years)),
            }
            for suffix, kept in (("", False), ("_cars_kept", True)):
                for rival in (SOLO, CARPOOL):
                    price = costs.break_even_price(usage, study.usage[rival, zone], years, cars_kept=kept)
                    shown = way.is_autonomous and price is not None
                    record[f"break_even_{rival.method}{suffix}"] = round(price or 0) if shown else None
            yield record | {"estimated": yes_no(study.travel.estimated)}
