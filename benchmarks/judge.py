"""Hands a plan to a checker from outside the project, for a second opinion."""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

import commutepool as cp
from commutepool.model.vehicle_type import VehicleType
from commutepool.store.plan_json import write_plan_json

HELP = "a Python script that checks each plan too: it is given COMMUTERS, plan.json and the plan's flags"
RULES = ("capacity", "flex", "detour", "extra_ride", "stop_time", "boarding_time", "walk")
TYPE_NUMBERS = ("seats", "count", "cost_per_day", "cost_per_km", "max_hours")
BATTERY = ("battery_kwh", "kwh_per_km", "charge_kw")


def judge(script: Path, plan: cp.Plan, folder: Path, travel: cp.Matrix | cp.Roads) -> None:
    """Exit unless the script accepts the plan. `folder` holds its commuters.csv and sites.csv."""
    rules = plan.rules
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        write_plan_json(plan, scratch / "plan.json")
        flags: dict[str, object] = {"sites": folder / "sites.csv", "windows": rules.windows}
        flags |= {rule: f"{value:g}" for rule in RULES if (value := getattr(rules, rule)) is not None}
        flags |= {"osrm": travel.dataset()} if isinstance(travel, cp.Roads) else {"matrix": travel.path}
        if plan.settings.depot in plan.community.site_index:
            flags["depot"] = plan.settings.depot
        if rules.chargers:
            flags["chargers"] = ",".join(rules.chargers)
        if stops := [(stop.name, stop.lat, stop.lon) for stop in plan.community.stops]:
            flags["stops"] = _write(scratch / "stops.csv", ("stop", "lat", "lon"), stops)
        if rules.vehicles:
            header = ("type", "depot", "from", "to", "features", *TYPE_NUMBERS, *BATTERY)
            flags["vehicles"] = _write(scratch / "vehicles.csv", header, map(_row, rules.vehicles))
        words = [f"--{flag.replace('_', '-')}={value}" for flag, value in flags.items()]
        command = [sys.executable, script, folder / "commuters.csv", scratch / "plan.json", *words]
        verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    if verdict.returncode:
        raise SystemExit(f"{script} refuses a plan of {folder}:\n{verdict.stdout}{verdict.stderr}")


def _row(kind: VehicleType) -> tuple[object, ...]:
    hours = (None if s is None else f"{s // 3600}:{s // 60 % 60}:{s % 60}" for s in (kind.from_s, kind.to_s))
    numbers = (getattr(kind, column) for column in (*TYPE_NUMBERS, *BATTERY))
    return kind.name, kind.depot, *hours, " ".join(kind.features), *numbers


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return path
