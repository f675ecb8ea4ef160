"""What a table asks for reaches the written plan."""

import pytest

from tests.support.command import read_table, run_command
from tests.support.planning_command import run_plan, saved
from tests.support.tables import HEADER, ROWS, as_text, write_xlsx

TWINS = [[name, 42.25, -83.64, "Café", "08:00", "17:00"] for name in ("a", "b")]


def with_column(name, cells, rows=TWINS):
    return as_text([[*HEADER, name], *([*row, cell] for row, cell in zip(rows, cells, strict=True))])


def trips(folder):
    return {(r["commuter"], r["trip"], r["shift"]): r for r in read_table(folder / "riders.csv")}


def proved_fleet(folder):
    summary = saved(folder / "out")["summary"]
    assert summary["vehicles_bound"] == summary["vehicles"]
    return summary["vehicles"]


def test_an_export_gives_the_plan_of_the_clean_table(tmp_path):
    assert run_plan(tmp_path, as_text()) == 0
    clean = saved(tmp_path / "out")["vehicles"]
    header = ["Employee ID", "Home Latitude", "lng", "Parking Lot", "Badged", "Shift End"]
    sheets = {"Last year": [header, *ROWS[:2]], "Now": [["Permits"], [], header, *ROWS]}
    write_xlsx(tmp_path / "export.xlsx", sheets)
    assert run_plan(tmp_path, tmp_path / "export.xlsx", "--sheet", "now", "--column", "arrive=Badged") == 0
    assert saved(tmp_path / "out")["vehicles"] == clean


@pytest.mark.parametrize("method", ["search", "ctspav", "darp"])
def test_night_shifts_one_way_riders_and_second_shifts(method, tmp_path):
    rows = [HEADER, *ROWS, [*ROWS[1][:4], "15:00", "19:00"], ["c5", *ROWS[0][1:4], "", "17:30"]]
    assert run_plan(tmp_path, as_text(rows), "--method", method) == 0
    served = trips(tmp_path / "out")
    both = [(person, trip, "1") for person in ("007", "c2", "c3") for trip in ("inbound", "outbound")]
    second = [("c2", trip, "2") for trip in ("inbound", "outbound")]
    assert set(served) == {*both, *second, ("c4", "inbound", "1"), ("c5", "outbound", "1")}
    # c3 leaves work at 06:10 on the next day.
    assert abs(int(served["c3", "outbound", "1"]["pickup_s"]) - (30 * 3600 + 600)) <= 600
    assert run_command("check", tmp_path / "out") == 0


@pytest.mark.parametrize(
    ("column", "cells", "vehicles"),
    [("group", "AA", 1), ("group", "AB", 2), ("group", ["A", ""], 2), ("seats", "22", 1), ("seats", "23", 2)],
)
def test_groups_and_seats_keep_neighbors_apart(column, cells, vehicles, tmp_path):
    # With so little flex, one vehicle can take both only at once.
    assert run_plan(tmp_path, with_column(column, cells), "--flex", 1) == 0
    assert proved_fleet(tmp_path) == vehicles


@pytest.mark.parametrize(("flex", "vehicles"), [("", 1), ("0", 2)])
def test_one_riders_flex_replaces_the_flag(flex, vehicles, tmp_path):
    # Leaving 15 minutes apart, they share only if both can shift.
    rows = [[*TWINS[0][:4], "", "17:00"], [*TWINS[1][:4], "", "17:15"]]
    assert run_plan(tmp_path, with_column("flex", [flex, flex], rows)) == 0
    assert proved_fleet(tmp_path) == vehicles


@pytest.mark.parametrize(("minutes", "vehicles"), [("", 2), ("40", 1)])
def test_one_riders_longest_ride_replaces_the_detour(minutes, vehicles, tmp_path):
    # With no detour, not even the other's stop fits into a ride.
    table = with_column("max_ride", [minutes, minutes])
    assert run_plan(tmp_path, table, "--detour", 0, "--flex", 1) == 0
    assert proved_fleet(tmp_path) == vehicles


def test_slowdown_lengthens_the_rides_and_is_told(tmp_path, capsys):
    minutes = []
    for percent in (0, 50):
        assert run_plan(tmp_path, as_text(), "--slowdown", percent) == 0
        minutes.append(float(trips(tmp_path / "out")["007", "inbound", "1"]["direct_min"]))
    assert minutes[1] == pytest.approx(1.5 * minutes[0], abs=0.15)
    assert "lengthened by 50%" in capsys.readouterr().out
    assert "lengthened by 50%" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_skipped_rows_are_listed_as_unserved(tmp_path):
    # One fault shows when the table is read, and the other only under the rules.
    table = with_column("seats", [1, 6, 1, 1], ROWS).replace("22:00:00", "late")
    assert run_plan(tmp_path, table, "--skip-bad-rows") == 0
    plan = saved(tmp_path / "out")
    reasons = {(trip["commuter"], trip["trip"]): trip["reason"] for trip in plan["unserved"]}
    assert set(reasons) == {(person, trip) for person in ("c2", "c3") for trip in ("inbound", "outbound")}
    assert "row 3" in reasons["c2", "inbound"]
    assert "row 4" in reasons["c3", "outbound"]
    assert {person for person, *_ in trips(tmp_path / "out")} == {"007", "c4"}


def test_each_day_has_its_own_plan(tmp_path, capsys):
    assert run_plan(tmp_path, with_column("day", ["Mon", "Tue", "Mon", "Tue"], ROWS)) == 0
    people = {day: {person for person, *_ in trips(tmp_path / "out" / day)} for day in ("Mon", "Tue")}
    assert people == {"Mon": {"007", "c3"}, "Tue": {"c2", "c4"}}
    assert [line[:4] for line in capsys.readouterr().out.splitlines()[:2]] == ["Mon:", "Tue:"]


TOO_MANY_SEATS = as_text(
    [
        [*HEADER, "day", "seats"],
        *(
            [*row, *more]
            for row, more in zip(ROWS, [("Mon", 1), ("Tue", 5), ("Tue", 1), ("Wed", 6)], strict=True)
        ),
    ]
)


def test_the_faults_of_all_days_come_before_any_solving(tmp_path, capsys):
    assert run_plan(tmp_path, TOO_MANY_SEATS) == 2
    error = capsys.readouterr().err
    assert "row 3 (id c2), column seats" in error
    assert "row 5 (id c4), column seats" in error
    assert "Solving" not in error


def test_a_day_without_a_usable_row_is_skipped_and_listed(tmp_path):
    assert run_plan(tmp_path, TOO_MANY_SEATS, "--skip-bad-rows") == 0
    days = [row["day"] for row in read_table(tmp_path / "out/days.csv")]
    lost = {day: {trip["commuter"] for trip in saved(tmp_path / "out" / day)["unserved"]} for day in days}
    assert lost == {"Mon": {"c4"}, "Tue": {"c2", "c4"}}


def test_names_stay_text(tmp_path):
    assert run_plan(tmp_path, as_text().replace("c2", "=1+1").replace("c3", "<b>x")) == 0
    assert {"'=1+1", "<b>x"} <= {person for person, *_ in trips(tmp_path / "out")}
    assert "<b>x" not in (tmp_path / "out/report.html").read_text(encoding="utf-8")
