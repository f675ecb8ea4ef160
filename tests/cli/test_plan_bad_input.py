"""Bad input exits 2, names the place and the remedy, and leaves an earlier result alone."""

import json

import pytest

from tests.support.command import contents
from tests.support.planning_command import run_plan
from tests.support.tables import as_text

CLEAN = as_text()
BAD_TABLES = {
    "missing column": (
        CLEAN.replace("arrive", "foo"),
        "staff.csv: the column arrive",
        "--column arrive=NAME",
    ),
    "unreadable time": (CLEAN.replace("07:45:00", "soon"), "staff.csv, row 3, column arrive", "as 08:05"),
    "unknown site": (CLEAN.replace("81,Café", "81,Cafe"), "staff.csv, row 4, column site", "add the site"),
    "repeated id": (CLEAN.replace("c4", "c2"), "staff.csv, row 5, column id", "its own id"),
    "out of range": (
        CLEAN.replace("42.301", "423.01"),
        "staff.csv, row 3, column home_lat",
        "Give a latitude",
    ),
    "swapped": (
        CLEAN.replace("42.301,-83.7", "-83.7,42.301"),
        "staff.csv, row 3, column home_lat",
        "exchange",
    ),
    "null island": (CLEAN.replace("42.301,-83.7", "0,0"), "staff.csv, row 3, column home_lat", "real coord"),
    "500 km away": (CLEAN.replace("42.301", "46.8"), "staff.csv, row 3, column home_lat", "at most 250 km"),
    "no rows": (CLEAN.splitlines()[0], "staff.csv has a header but no rows", "Add a row"),
    "empty": ("", "staff.csv is empty", "Give a header"),
}


@pytest.mark.parametrize("case", BAD_TABLES)
def test_a_bad_table(case, tmp_path, capsys):
    table, place, remedy = BAD_TABLES[case]
    assert run_plan(tmp_path, table) == 2
    printed = capsys.readouterr()
    assert f"Error: {place}" in printed.err
    assert remedy in printed.err
    assert not printed.out
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        ("--capacity 0", "from 1 to 8"),
        ("--capacity 81", "from 1 to 80"),
        ("--flex -1", "from 0 to 720"),
        ("--detour nan", "from 0 to 1,000"),
        ("--stop-time -1", "from 0 to 3,600"),
        ("--slowdown -5", "from 0 to 1,000"),
        ("--time-limit 0", "from 0.001"),
        ("--iterations 0", "from 1"),
        ("--workers 0", "from 1"),
        ("--seed -1", "from 0"),
        ("--max-vehicles 0", "from 1"),
        ("--neighborhood-size 0", "from 1"),
        ("--objective cheap", "fleet"),
        ("--depot Nowhere", "Café, Main Street"),
        ("--cold-start", "ctspav or darp"),
        ("--matrix a --roads b", "Keep one"),
        ("--router osrm", "--router-url"),
        ("--router-url http://localhost", "Add --router"),
        ("--geocoder-url http://localhost", "Add --geocoder"),
        ("--geocoder atlas", "census, geocodio, nominatim"),
        ("--column arrive", "FIELD=NAME"),
        ("--sheet 2", "Leave out"),
    ],
)
def test_a_bad_flag(flags, remedy, tmp_path, capsys):
    assert run_plan(tmp_path, CLEAN, *flags.split()) == 2
    error = capsys.readouterr().err.partition("Error: ")[2]
    assert flags.split()[0] in error
    assert remedy in error


def test_a_ragged_matrix(tmp_path, capsys):
    ids = ["Café", "Main Street", "007", "c2", "c3", "c4"]
    square = [[60] * 6] * 6
    matrix = {"ids": ids, "durations": [*square[:3], [60] * 5, *square[4:]], "distances": square}
    (tmp_path / "legs.json").write_text(json.dumps(matrix))
    assert run_plan(tmp_path, CLEAN, "--matrix", tmp_path / "legs.json") == 2
    error = capsys.readouterr().err
    assert "legs.json, durations, row 4 (c2)" in error
    assert "square" in error


def test_a_file_over_the_limit_is_refused_unread(tmp_path, capsys):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(250_000_001)
    assert run_plan(tmp_path, tmp_path / "huge.csv") == 2
    assert "huge.csv has more than the limit of 250,000,000 bytes" in capsys.readouterr().err


def test_a_failed_run_leaves_the_earlier_result(tmp_path):
    assert run_plan(tmp_path, CLEAN) == 0
    before = contents(tmp_path / "out")
    assert run_plan(tmp_path, BAD_TABLES["unreadable time"][0]) == 2
    assert contents(tmp_path / "out") == before
