"""`commutepool replay`, and what the files of a plan in assumed traffic say."""

import json
import zipfile
from dataclasses import replace

from commutepool.store.own_files import own_files
from tests.support.command import contents, read_table, run_command
from tests.support.planning_command import run_plan
from tests.support.worked_plan import worked_plan

TWO_DAYS = """id,home_lat,home_lon,site,arrive,depart,day
a,42.25,-83.70,Main Street,08:00,17:00,Monday
b,42.26,-83.71,Main Street,08:05,17:00,Tuesday
"""


def text_of(path):
    if not zipfile.is_zipfile(path):
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        return b"".join(map(archive.read, archive.namelist())).replace(b"\r\n ", b"")


def test_it_writes_each_trips_odds_and_leaves_the_plan_as_it_was(tmp_path, capsys):
    worked_plan().save(tmp_path)
    before = contents(tmp_path)
    assert run_command("replay", tmp_path, "--leg-spread", 90) == 0
    assert before.items() < contents(tmp_path).items()
    figures, rows = json.loads((tmp_path / "replay.json").read_bytes()), read_table(tmp_path / "replay.csv")
    assert (len(rows), figures["leg_spread"], figures["promise_kept"]) == (5, 90, None)
    assert figures["worst_trip"] == min(float(row["on_time_percent"]) for row in rows) < 100
    assert f"{figures['inbound']:g}% of trips to work" in capsys.readouterr().out


def test_a_promise_that_wilder_days_break_is_said_to_be_broken(tmp_path, capsys):
    plan = worked_plan()
    replace(plan, rules=replace(plan.rules, on_time=99)).save(tmp_path)
    run_command("replay", tmp_path, "--leg-spread", 90)
    assert "BREAKS the promise" in capsys.readouterr().out


def test_a_folder_without_a_plan_gets_an_error_and_no_file(tmp_path, capsys):
    assert run_command("replay", tmp_path) == 2
    assert "plan.json" in capsys.readouterr().err
    assert not contents(tmp_path)


def test_every_file_with_times_says_that_the_rush_hour_is_assumed(tmp_path, capsys):
    out = tmp_path / "out"
    flags = "--traffic", "rush-hour", "--no-bounds", "--calendar", "table", "--time-zone", "America/Detroit"
    assert run_plan(tmp_path, TWO_DAYS, *flags) == 0
    assert "an assumption" in capsys.readouterr().out
    assert run_command("replay", out) == 0
    assert "an assumption" in capsys.readouterr().out
    files = [path for path in out.rglob("*") if path.is_file()]
    silent = {path.name for path in files if b"assum" not in text_of(path)}
    assert silent == {"legs.npz", "days.json", "calendars.json"}
    assert {out / path for path in own_files(out)} == set(files)
