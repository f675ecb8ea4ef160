"""Scripts written against the release's commands keep working."""

import json
import re
from pathlib import Path

import openpyxl
import pytest

import commutepool as cp

SHARED = """--out --sites --sheet --column --skip-bad-rows --geocoder --geocoder-url --matrix --roads --router
    --router-url --slowdown --capacity --flex --detour --stop-time --windows --objective --depot --method
    --neighborhood-size --max-vehicles --time-limit --iterations --no-bounds --cold-start --seed --workers
    --scheduler --anonymous"""
FLAGS = {
    "": "--version demo generate plan check report study darp",
    "demo": "--out",
    "generate": "--commuters --seed --out",
    "plan": f"{SHARED} --start-from",
    "check": "--help",
    "report": "--anonymous",
    "study": f"{SHARED} --vary --paper --costs",
    "darp": "--time-limit --out",
}
STAFF = "input/staff.csv --sites input/sites.csv --iterations 50 --workers 1"
COSTS = """
years = [2]
first_year_depreciation = 0.5
later_depreciation = 0.5
fuel_per_mile = 0
wear_per_km = 0
permit_per_year = 100
charger = 7
days_per_year = 200
vehicle_price = 4000
car_price = 400
car_co2_g_per_km = 100
fleet_co2_g_per_km = 0
currency = "EUR"
distance_unit = "miles"
"""


@pytest.mark.parametrize("name", FLAGS)
def test_every_command_has_its_flags(name, command):
    assert set(FLAGS[name].split()) <= set(re.findall(r"[\w-]+", command(f"{name} --help").out))


def test_generate_writes_tables_that_can_be_planned(command):
    command("generate --commuters 12 --seed 1 --out town")
    assert len(cp.read_community("town/commuters.csv", "town/sites.csv").commuters) == 12


def test_the_same_command_writes_the_same_files_with_the_same_columns(command, table):
    command(f"plan {STAFF} --out new")
    assert {path.name for path in Path("plan").iterdir()} <= {path.name for path in Path("new").iterdir()}
    for path in Path("plan").glob("*.csv"):
        assert table(path)[0].keys() <= table(Path("new", path.name))[0].keys()
    new, old = (json.loads(Path(folder, "plan.json").read_bytes()) for folder in ("new", "plan"))
    assert old.keys() <= new.keys()
    assert (new["sites"], new["commuters"]) == (old["sites"], old["commuters"])
    for key in ("commuters", "vehicles", "vehicles_bound", "proved_smallest", "solo_distance_m"):
        assert new["summary"][key] == old["summary"][key]


def test_the_flags_reach_the_plan(command):
    command(
        f"plan {STAFF} --capacity 8 --flex 7.5 --detour 25 --stop-time 0 --windows arrival --slowdown 20 "
        "--objective distance --depot 42.27,-83.74 --method ctspav --cold-start --neighborhood-size 4 "
        "--time-limit 60 --no-bounds --seed 5 --anonymous --out new"
    )
    plan = cp.load_plan("new")
    settings = plan.settings
    assert plan.rules == cp.Rules(8, 7.5, 25, 0, "arrival")
    assert (settings.objective, settings.depot, settings.method) == ("distance", "42.27,-83.74", "ctspav")
    assert (settings.cold_start, settings.bounds, settings.seed) == (True, False, 5)
    assert (settings.time_limit, settings.iterations, plan.travel.slowdown) == (60, 50, 20)
    assert [len(part.commuters) for part in plan.neighborhoods] == [4, 4]
    assert "c0001" not in Path("new/report.html").read_text(encoding="utf-8")


def test_every_optional_column_is_read_as_it_was(command):
    words = "plan input/roster.csv --sites input/sites.csv --max-vehicles 2 --iterations 50 --out new"
    assert "row 6" in command(words, status=2).err
    command(f"{words} --windows arrival --skip-bad-rows")
    new, old = cp.load_plan("new"), cp.load_plan("limited")
    assert new.community.commuters == old.community.commuters
    assert new.summary.vehicles == 2


def test_a_sheet_and_its_columns_can_be_named(command):
    book = openpyxl.Workbook()
    for title, name in (("Days", "101"), ("Nights", "102")):
        sheet = book.create_sheet(title)
        sheet.append(["Employee ID", "Home Latitude", "Home Longitude", "work_lat", "work_lon", "A", "B"])
        sheet.append([name, 42.25, -83.69, 42.28, -83.73, "7:00 am", "3:30 pm"])
    book.save("staff.xlsx")
    columns = '--column "arrive=#6" --column depart=B --column group='
    command(f"plan staff.xlsx --sheet Nights {columns} --iterations 50 --out new")
    (row,) = cp.load_plan("new").community.commuters
    assert (row.id, row.arrive_s, row.depart_s) == ("102", 25_200, 55_800)


def test_a_study_takes_sweeps_and_costs(command, table):
    Path("costs.toml").write_text(COSTS)
    Path("two.csv").write_text("".join(Path("input/staff.csv").read_text().splitlines(keepends=True)[:3]))
    stored = {name: table(f"study/{name}.csv")[0] for name in ("study", "costs")}
    command(
        "study two.csv --sites input/sites.csv --vary stop-time=0 --costs costs.toml --no-bounds "
        "--iterations 20 --workers 1 --out study"
    )
    runs, costs = table("study/study.csv"), table("study/costs.csv")
    assert stored["study"].keys() <= runs[0].keys()
    assert stored["costs"].keys() <= costs[0].keys()
    assert {run["method"] for run in runs} >= {"solo", "carpool", "search", "one-fleet"}
    assert {(run["varied"], run["stop_time"]) for run in runs} == {("", "30"), ("stop_time", "0")}
    # In two years, each of two cars loses 300 of its 400 and needs 200 for permits.
    assert next(float(row["total_cost"]) for row in costs if row["method"] == "solo") == 1000
