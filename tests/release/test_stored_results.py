"""What users stored with the release opens, whole. Later code may add keys, columns and files."""

import json
from pathlib import Path

import pytest

import commutepool as cp
from commutepool.planning.checkpoints import Checkpoints

PLANS = {  # commuters, vehicles, the fleet's bound, meters
    "plan": (8, 2, 2, 357_396),
    "anonymous": (8, 2, 2, 357_396),
    "limited": (10, 2, None, 442_517),
    "moved": (8, 3, 3, 363_983),
    "carpool": (8, 6, 6, 171_518),
    "darp": (8, 4, 4, 356_821),
    "days/Mon": (4, 2, 2, 197_416),
    "days/Tue": (3, 2, 2, 200_697),
}
CHECKPOINTS = {  # the killed command, and the vehicles and meters of its checkpoint
    "one-fleet": ("input/commuters.csv --sites input/sites.csv", 5, 1_329_934),
    "neighborhoods": (
        "input/monday.csv --matrix input/matrix.json --neighborhood-size 20 --capacity 3 --flex 15 "
        "--windows arrival --objective distance --slowdown 10 --seed 3",
        11,
        1_192_272,
    ),
}
STAFF = "input/staff.csv --sites input/sites.csv --iterations 50 --workers 1"
WEEK = "input/week.csv --sites input/sites.csv --iterations 50 --workers 1"
LOOSER = "--flex 30"
"""The stored plans stay valid, but one made anew has fewer vehicles and other times."""


def read_json(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def like(found, stored):
    """`found`, from its keys or attributes, without those that `stored` lacks."""
    if isinstance(stored, dict):
        get = found.__getitem__ if isinstance(found, dict) else found.__getattribute__
        return {key: like(get(key), value) for key, value in stored.items()}
    if isinstance(stored, list):
        return [like(*pair) for pair in zip(found, stored, strict=True)]
    return found


def pickups(folder):
    stops = [stop for vehicle in cp.load_plan(folder).vehicles for stop in vehicle.stops]
    return {(stop.commuter, stop.trip, stop.shift): stop.time_s for stop in stops if stop.action == "pickup"}


@pytest.mark.parametrize("folder", PLANS)
def test_a_plan_loads_with_every_field_and_is_saved_the_same(folder):
    plan, stored = cp.load_plan(folder), read_json(f"{folder}/plan.json")
    summary = plan.summary
    assert (summary.commuters, summary.vehicles, summary.vehicles_bound, summary.distance_m) == PLANS[folder]
    assert cp.broken_rules(plan) == []

    plan.save("again")
    assert like(read_json("again/plan.json"), stored) == stored

    people = {key: stored.pop(key) for key in ("sites", "commuters")}
    assert like(plan.community, people) == people
    del stored["format"], stored["table"]
    del stored["summary"]["proved_smallest"], stored["summary"]["vehicles_gap"]
    assert like(plan, stored) == stored


@pytest.mark.parametrize(
    "folder", ["plan", "anonymous", "limited", "moved", "carpool", "darp", "days", "study"]
)
def test_check_accepts_a_result_and_report_writes_its_tables_again(folder, command, table):
    tables = {path: table(path) for path in Path(folder).rglob("*.csv")}
    maps = {path: read_json(path) for path in Path(folder).rglob("*.geojson")}
    page = Path(folder, "report.html")
    for path in (*tables, *maps, page):
        path.unlink(missing_ok=True)

    command(f"check {folder}")
    command(f"report {folder}")
    assert "</html>" in page.read_text(encoding="utf-8")
    assert tables
    assert {path: like(table(path), rows) for path, rows in tables.items()} == tables
    assert {path: like(read_json(path), lines) for path, lines in maps.items()} == maps


@pytest.mark.parametrize(
    ("folder", "inner"), [("plan", "."), ("days", "Tue"), ("study", "runs/search-fleet-central-*")]
)
def test_check_finds_a_rule_that_an_edit_broke(folder, inner, command):
    path = min(Path(folder).glob(f"{inner}/plan.json"))
    edited = read_json(path)
    late = edited["vehicles"][0]["stops"][-1]
    late["time_s"] += 7200
    path.write_text(json.dumps(edited), encoding="utf-8")
    assert late["commuter"] in command(f"check {folder}", status=1).out


def test_a_report_names_riders_unless_it_is_anonymous(command):
    for folder, flag, is_named in (("plan", "", True), ("anonymous", "--anonymous", False)):
        command(f"report {folder} {flag}")
        assert ("c0001" in Path(folder, "report.html").read_text(encoding="utf-8")) == is_named


def test_one_run_of_a_study_gets_its_own_report(command, table):
    run = next(row for row in table("study/study.csv") if row["method"] == "search")
    assert cp.load_plan(Path("study", run["folder"])).summary.distance_m == int(run["distance_m"]) == 197_416
    command(f"report study/{run['folder']}")
    assert len(table(f"study/{run['folder']}/riders.csv")) == 8


@pytest.mark.parametrize("folder", ["plan", "anonymous"])
def test_starting_from_a_plan_keeps_its_pickups(folder, command):
    earlier = pickups(folder)
    command(f"plan {STAFF} {LOOSER} --start-from {folder} --out {folder}")
    assert pickups(folder) == earlier
    assert len(earlier) == 16


def test_a_rider_who_left_moves_nobody_else_by_over_two_minutes(command):
    earlier, staff = pickups("plan"), Path("input/staff.csv")
    staff.write_text("".join(staff.read_text().splitlines(keepends=True)[:-1]))
    command(f"plan {STAFF} {LOOSER} --start-from plan --out next")
    moves_s = [abs(time_s - earlier[trip]) for trip, time_s in pickups("next").items()]
    assert len(moves_s) == 14
    assert max(moves_s) <= 120


def test_each_day_starts_from_its_own_plan(command):
    earlier = {day: pickups(f"days/{day}") for day in ("Mon", "Tue")}
    command(f"plan {WEEK} {LOOSER} --start-from days --out days")
    assert {day: pickups(f"days/{day}") for day in earlier} == earlier
    assert [len(trips) for trips in earlier.values()] == [8, 6]


@pytest.mark.parametrize("folder", ["limited", "moved", "days", "study"])
def test_a_new_result_replaces_a_stored_one_and_nothing_else(folder, command):
    Path(folder, "notes.txt").write_text("mine")
    command(f"plan {STAFF} --no-bounds --out {folder}")
    assert cp.load_plan(folder).summary.commuters == 8
    assert Path(folder, "notes.txt").read_text() == "mine"
    left = {path.name for path in Path(folder).iterdir()}
    assert not left & {"unserved.csv", "moved.csv", "days.json", "Mon", "study.json"}


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_killed_run_resumes_from_its_checkpoint(name, command):
    words, vehicles, distance_m = CHECKPOINTS[name]
    (checkpoint,) = Path("killed", name).iterdir()
    # One iteration from nothing is far from what the killed run had found.
    printed = command(f"plan {words} --iterations 1 --no-bounds --workers 1 --out killed/{name}")
    summary = cp.load_plan(checkpoint.parent).summary
    assert checkpoint.name in printed.err
    assert (summary.commuters, summary.vehicles) == (40, vehicles)
    assert summary.distance_m <= distance_m
    assert not checkpoint.exists()


def test_a_killed_program_resumes_from_its_checkpoint():
    (checkpoint,) = Path("killed/python").iterdir()
    checkpoints = Checkpoints(folder="killed/python")
    community = cp.read_community("input/commuters.csv", "input/sites.csv")
    summary = cp.plan(community, iterations=1, bounds=False, workers=1, checkpoints=checkpoints).summary
    assert (summary.vehicles, summary.distance_m) <= CHECKPOINTS["one-fleet"][1:]
    assert checkpoint.exists()
    checkpoints.discard()
    assert not checkpoint.exists()


def test_a_dial_a_ride_solution_is_written_again_in_its_shape(command):
    stored = read_json("dial-a-ride/solution.json")
    command("darp input/dial-a-ride.txt --time-limit 60 --out dial-a-ride")
    found = read_json("dial-a-ride/solution.json")
    # One vehicle drives 3 + 5 + 3 + 3 + 4, and the other 10 + 5 + 5.
    assert found["cost"] == found["bound"] == stored["cost"] == 38
    nodes = [sorted([node for node, _ in route] for route in each["routes"]) for each in (found, stored)]
    assert nodes[0] == nodes[1]
