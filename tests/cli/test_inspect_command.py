import html
import json

import pytest

from tests.support.command import run_command

TABLE = """Name,Home,School,School Lat,School Lon,Shift,Max travel time
a,"42.25, -83.7",North,42.3,-83.75,9a-5p,30
b,"42.26, -83.7",North,42.3,-83.75,{},45
"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "good.csv").write_text(TABLE.format("22:00-06:00"))
    (tmp_path / "bad.csv").write_text(TABLE.format("late"))


def test_it_shows_the_table_and_writes_nothing(tmp_path, capsys):
    assert run_command("inspect", "good.csv") == 0
    shown = " ".join(capsys.readouterr().out.split())
    for part in (
        "#6 Shift shift",
        "3 b 42.26, -83.7 North 22:00 6:00 (+1 day)",
        "North 2 commuters",
        "No faults.",
    ):
        assert part in shown
    assert len(list(tmp_path.iterdir())) == 2


def test_a_fault_is_listed_and_sets_the_exit_status(capsys):
    assert run_command("inspect", "bad.csv") == 2
    assert "row 3, column Shift: 'late' is not a start and an end" in capsys.readouterr().out
    assert run_command("inspect", "bad.csv", "--skip-bad-rows", "--json") == 0
    assert json.loads(capsys.readouterr().out)["faults"][0]["row"] == 3


def test_warnings_reach_the_screen_and_the_report(tmp_path, capsys):
    flags = "--flex", 5, "--flex=7", "--seed", 1, "--seed", 1, "--column", "zone=", "--column", "group="
    assert run_command("plan", "good.csv", *flags, "--iterations", 20, "--no-bounds", "--out", "out") == 0
    screen = capsys.readouterr().err
    assert screen.count("Warning: ") == 2
    for text in (screen, html.unescape((tmp_path / "out" / "report.html").read_text(encoding="utf-8"))):
        assert "--flex was given more than once" in text
        assert "--column 'max_ride=Max travel time'" in text
