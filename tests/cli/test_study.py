import json
import shutil
from dataclasses import replace

import pytest

from benchmarks.study import table
from commutepool._core import StopFlag
from commutepool.api.study_files import load_study
from commutepool.api.table_options import TableOptions
from commutepool.intake.generate import generate_community, write_community
from commutepool.study import run_study
from tests.support.command import contents, read_table, run_command


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    write_community(generate_community(16, 1), folder)
    return folder


def study(town, out, *flags):
    tables = (town / "commuters.csv", "--sites", town / "sites.csv")
    return run_command("study", *tables, "--iterations", 200, "--no-bounds", "--out", out, *flags)


@pytest.fixture(scope="module")
def finished(town, tmp_path_factory):
    out = tmp_path_factory.mktemp("study")
    assert study(town, out, "--vary", "capacity=1,2", "--workers", 1) == 0
    return out


@pytest.fixture
def solved(monkeypatch):
    """The setups that the study solves."""
    setups, solve = [], run_study.solve_setup
    monkeypatch.setattr(
        run_study, "solve_setup", lambda setup, *rest: setups.append(setup) or solve(setup, *rest)
    )
    return setups


def test_every_way_has_a_row_and_its_zones_add_up(finished):
    rows = [row for row in read_table(finished / "study.csv") if not row["varied"]]
    ways = {}
    for row in rows:
        ways.setdefault((row["method"], row["objective"], row["depot"]), {})[row["zone"]] = row
    fleets = [
        ("search", objective, depot) for objective in ("fleet", "distance") for depot in ("central", "local")
    ]
    assert list(ways) == [
        ("solo", "", ""),
        ("carpool", "fleet", ""),
        *fleets,
        ("one-fleet", "fleet", "central"),
    ]
    assert ways["solo", "", ""]["all"]["vehicles"] == "16"
    one_fleet = ways.pop(("one-fleet", "fleet", "central"))
    assert int(one_fleet["all"]["vehicles"]) <= int(ways[fleets[0]]["all"]["vehicles"])
    for zones in ways.values():
        for column in ("commuters", "vehicles", "distance_m"):
            assert int(zones["all"][column]) == int(zones["inside"][column]) + int(zones["outside"][column])


def test_more_seats_need_no_more_vehicles(finished):
    series = {}
    for row in read_table(finished / "study.csv"):
        if row["objective"] == "fleet" and row["depot"] != "local":
            series.setdefault((row["method"], row["zone"]), {})[row["capacity"]] = int(row["vehicles"])
    assert len(series) == 7
    assert all(vehicles["1"] >= vehicles["2"] >= vehicles["4"] for vehicles in series.values())


def test_a_row_is_its_saved_plan(finished):
    rows = [row for row in read_table(finished / "study.csv") if row["folder"]]
    assert len(rows) == 11 + 2 * 7
    for row in rows:
        summary = json.loads((finished / row["folder"] / "plan.json").read_text())["summary"]
        assert (summary["vehicles"], summary["distance_m"]) == (int(row["vehicles"]), int(row["distance_m"]))


def test_check_and_report_need_only_the_folder(finished, tmp_path):
    copy = shutil.copytree(finished, tmp_path / "copy", ignore=shutil.ignore_patterns("*.csv", "*.html"))
    assert run_command("check", copy) == run_command("report", copy) == 0
    assert contents(copy) == contents(finished)


def test_a_study_with_runs_removed_is_refused(finished, tmp_path, capsys):
    path = shutil.copytree(finished, tmp_path / "copy") / "study.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"runs": []}))
    assert run_command("report", path.parent) == 2
    assert "lacks some" in capsys.readouterr().err


def test_an_interrupted_study_resumes_to_the_same_result(town, finished, tmp_path, solved, monkeypatch):
    solve = run_study.solve_setup

    def stop_after_five(setup, budget, *rest):
        if len(solved) == 5:
            stop.set()
        return solve(setup, budget, *rest)

    stop = StopFlag()
    with monkeypatch.context() as patch:
        patch.setattr("commutepool.planning.cancel.StopFlag", lambda: stop)
        patch.setattr(run_study, "solve_setup", stop_after_five)
        assert study(town, tmp_path, "--vary", "capacity=1,2", "--workers", 1) == 130
    assert [path.name for path in tmp_path.iterdir()] == ["runs"]
    solved.clear()
    assert study(town, tmp_path, "--vary", "capacity=1,2", "--workers", 2) == 0
    assert len(solved) == 25 - 5
    assert read_table(tmp_path / "study.csv") == read_table(finished / "study.csv")


def test_a_cluster_runs_the_plans(town, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    workers, solve = [], run_study.solve_setup
    # get_worker() raises anywhere but on the cluster.
    monkeypatch.setattr(
        run_study, "solve_setup", lambda *given: workers.append(distributed.get_worker()) or solve(*given)
    )
    loopback = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **loopback) as cluster:
        assert study(town, tmp_path, "--scheduler", cluster.scheduler_address) == 0
    assert len(workers) == 11


def test_new_costs_need_no_solving_and_unused_runs_go(town, finished, tmp_path, solved):
    out = shutil.copytree(finished, tmp_path / "out")
    (costs := tmp_path / "costs.toml").write_text('permit_per_year = 1\ndistance_unit = "miles"')
    assert study(town, out, "--costs", costs) == 0
    assert not solved
    assert len(list((out / "runs").iterdir())) == 11
    assert read_table(out / "costs.csv")[0]["operating_cost"] == str(16 * 5)
    assert "Distance a day (miles)" in (out / "report.html").read_text(encoding="utf-8")


def test_other_travel_times_are_not_resumed(town, finished, tmp_path, solved):
    assert study(town, shutil.copytree(finished, tmp_path / "out"), "--slowdown", 20) == 0
    assert len(solved) == 11


def test_days_and_one_way_riders(town, tmp_path, monkeypatch):
    community = generate_community(8, 0)
    monday = [replace(row, day="Mon", zone=None) for row in community.commuters]
    tuesday = [replace(row, day="Tue", depart_s=None) for row in monday[:3]]
    both = replace(community, commuters=(*tuesday, *monday))
    monkeypatch.setattr(TableOptions, "read", lambda *_: both)
    assert study(town, tmp_path, "--vary", "windows=arrival", "--vary", "flex=5", "--depot", "local") == 0
    rows = {(row["method"], row["day"]): row for row in read_table(tmp_path / "study.csv")}
    assert [rows["solo", day]["vehicles"] for day in ("Mon", "Tue")] == ["8", "3"]
    # No car pools one way, so these three drive alone.
    assert rows["carpool", "Tue"]["vehicles"] == "3"
    # The cars to own are those of the busier day, and the distance is the mean day's.
    solo = read_table(tmp_path / "costs.csv")[0]
    mean_m = sum(int(rows["solo", day]["distance_m"]) for day in ("Mon", "Tue")) / 2
    assert (int(solo["vehicles"]), int(solo["daily_distance_m"])) == (8, round(mean_m))
    assert "Day by day" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_rider_whom_no_plan_can_serve_is_skipped_on_request(town, tmp_path, monkeypatch, capsys):
    community = generate_community(6, 0)
    rows = (replace(community.commuters[0], max_ride_s=1), *community.commuters[1:])
    monkeypatch.setattr(TableOptions, "read", lambda *_: replace(community, commuters=rows))
    assert study(town, tmp_path) == 2
    assert study(town, tmp_path, "--skip-bad-rows") == 0
    assert "Left out as bad rows: 2 trips" in capsys.readouterr().out
    assert {row["commuters"] for row in read_table(tmp_path / "study.csv") if row["zone"] == "all"} == {"5"}


def test_the_table_beside_the_papers(finished):
    line = next(line for line in table(load_study(finished)) if "Carpooling: fewer cars" in line)
    cars = next(row for row in read_table(finished / "study.csv") if row["method"] == "carpool")["vehicles"]
    assert line.endswith(f"| 57% | {1 - int(cars) / 16:.0%} |")


def test_a_users_file_in_the_way_is_refused_before_solving(town, tmp_path, solved):
    (tmp_path / "costs.csv").write_text("item,price\n")
    assert study(town, tmp_path) == 2
    assert not solved
    assert contents(tmp_path) == {"costs.csv": (tmp_path / "costs.csv").read_bytes()}


def test_a_later_rule_and_a_file_can_be_varied_and_the_study_read_again(tmp_path):
    write_community(generate_community(3, 1), tmp_path)
    (jam := tmp_path / "jam.csv").write_text("from,factor\n0:00,1\n5:00,2\n")
    out, sweeps = tmp_path / "out", ("--vary", f"traffic={jam}", "--vary", "boarding-time=0")
    assert study(tmp_path, out, *sweeps, "--iterations", 1, "--workers", 1) == 0
    rows = [row for row in read_table(out / "study.csv") if row["method"] == "one-fleet"]
    assert [(row["traffic"], row["boarding_time"]) for row in rows] == [("", ""), (str(jam), ""), ("", "0")]
    assert float(rows[1]["ride_mean_s"]) > 1.5 * float(rows[0]["ride_mean_s"])
    assert json.loads((out / "study.json").read_bytes())["format"] == 2
    before = contents(out)
    assert run_command("report", out) == 0
    assert contents(out) == before


def test_the_report_says_that_one_price_stands_for_every_vehicle_type(finished, tmp_path):
    write_community(generate_community(3, 1), tmp_path)
    (tmp_path / "vehicles.csv").write_text("type,seats,cost_per_day\nvan,8,90\n")
    assert study(tmp_path, tmp_path / "out", "--vehicles", tmp_path / "vehicles.csv", "--workers", 1) == 0
    said = [
        b"whatever its type" in (out / "report.html").read_bytes() for out in (finished, tmp_path / "out")
    ]
    assert said == [False, True]


def test_a_varied_vehicle_table_may_name_a_yard_where_nobody_works(tmp_path):
    community = generate_community(3, 1)
    yard = replace(community.sites[0], name="Yard", lat=community.sites[0].lat + 0.01)
    write_community(replace(community, sites=(*community.sites, yard)), tmp_path)
    (vans := tmp_path / "vans.csv").write_text("type,seats,depot\nvan,12,Yard\n")
    out = tmp_path / "out"
    assert study(tmp_path, out, "--vary", f"vehicles={vans}", "--iterations", 1, "--workers", 1) == 0
    plan = json.loads((out / read_table(out / "study.csv")[-1]["folder"] / "plan.json").read_bytes())
    assert {vehicle["depot"] for vehicle in plan["vehicles"]} == {"Yard"}


def test_stops_for_a_walk_that_varies_are_not_called_unused(tmp_path):
    community = generate_community(4, 1)
    write_community(community, tmp_path)
    home = community.commuters[0]
    (stops := tmp_path / "stops.csv").write_text(
        f"stop,lat,lon\nCorner,{home.home_lat + 0.001},{home.home_lon}\n"
    )
    assert study(tmp_path, tmp_path / "out", "--stops", stops, "--vary", "walk=400", "--workers", 1) == 0
    plans = [plan for outcome in load_study(tmp_path / "out").outcomes for plan in outcome.plans.values()]
    warned = {plan.rules.walk for plan in plans if "without --walk" in str(plan.community.warnings)}
    assert warned == {0}


def test_the_shares_aboard_go_on_to_the_largest_vehicle(town, tmp_path):
    (vehicles := tmp_path / "vehicles.csv").write_text("type,seats\nminibus,12\n")
    assert study(town, tmp_path / "out", "--vehicles", vehicles, "--workers", 1) == 0
    row = next(row for row in read_table(tmp_path / "out" / "study.csv") if row["method"] == "one-fleet")
    assert row["capacity"] == "12"
    assert sum(float(row[f"share_{riders}_aboard"]) for riders in range(1, 13)) == pytest.approx(1, abs=0.01)
