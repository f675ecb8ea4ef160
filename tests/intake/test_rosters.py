"""Each shape of roster, in the spellings that people use."""

import datetime as dt

import pytest

from commutepool.intake.read_community import read_community
from commutepool.intake.rosters.day_cells import parse_weekdays
from tests.support.tables import as_text, people, refusal, shifts_of, write_ods, write_xlsx

DAY, NIGHT = (7, 15.5), (19, 29)
CODES = [{"Shift": "A", "Start": "7:00", "End": "15:30"}, {"Shift": "Night", "Start": "19:00", "End": "5:00"}]
HOME = ["a", 42.2, -83.7, "Plant"]


@pytest.mark.parametrize(
    ("name", "day", "night"),
    [
        ("Shift", "07:00-15:30", "1900HrsTo0500Hrs"),
        ("Working hours", "7a \u2013 3:30p", "7 PM to 5 AM"),
        ("Schedule", "7-3:30pm", "7pm-5"),
        ("Turno", "0700/1530", "19:00-05:00 (+1)"),
        ("Hours", "Early (07.00 - 15.30 Uhr)", "D12 19h-5h"),
        ("Time", "07:00-15:30 (break 12:00-12:30)", "2026-03-16 19:00 - 2026-03-17 05:00"),
    ],
)
def test_a_shift_in_one_cell(name, day, night):
    if "2026" in night:
        day = f"2026-03-16 {day}"
    assert shifts_of(people(**{name: [day, night]})) == [("a", None, *DAY), ("b", None, *NIGHT)]


def test_a_split_shift_is_two_shifts_of_one_person():
    community = read_community(people(Shift=["15:00-19:00/06:00-10:00"]))
    assert [(c.id, c.shift, c.arrive_s // 3600) for c in community.commuters] == [("a", 2, 15), ("a", 1, 6)]


def test_a_clock_without_halves_is_read_only_where_it_is_clear():
    assert shifts_of(people(Shift=["9-5", "8-12"])) == [("a", None, 9, 17), ("b", None, 8, 12)]
    assert "row 2, column 'Shift' (shift): '3-11' could be by day" in refusal(people(Shift=["7-3", "3-11"]))
    assert shifts_of(people(Shift=["3-11", "14-22"]))[0] == ("a", None, 3, 11)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("07:00", "is not a start and an end"),
        ("B", "give `shifts` a table"),
        ("2026-07-03", "is a date"),
        ("07:00-15:00 or 15:00-23:00", "more in it than times and days"),
        ("07:00-15:00 UTC", "more in it than times and days"),
        ("07:00-15:00, 14:00-18:00", "overlap"),
        ("07:00-25:70", "'25:70' is not a time"),
        ("#REF!", "formula's error"),
        ("", "the cell is empty"),
    ],
)
def test_a_doubtful_shift_is_one_fault(cell, message):
    found = refusal(people(Shift=["07:00-15:30", cell]))
    assert found.startswith("the commuter table, row 2, column 'Shift'")
    assert message in found


@pytest.mark.parametrize(
    ("names", "days"),
    [
        (["Mon", "Tue", "Wed"], None),
        (["MONDAY", "Tuesday shift", "Wed."], ["Monday", "Tuesday", "Wed"]),
        (["M", "T", "W"], ["Mon", "Tue", "Wed"]),
        (["16/03/2026", "Tue 17 Mar 2026", dt.datetime(2026, 3, 18)], [f"2026-03-{n}" for n in (16, 17, 18)]),
        (["Mon 3/16", "17-Mar", "Day 3"], None),
    ],
)
@pytest.mark.parametrize("off", ["OFF", "", "-", "Annual leave"])
def test_a_column_for_each_day(names, days, off):
    cells = [["07:00-15:30", off], [off, "7pm-5am"], ["07:00-15:30", "7pm-5am"]]
    table = [
        row | {name: own[at] for name, own in zip(names, cells, strict=True)}
        for at, row in enumerate(people(2))
    ]
    one, two, three = days or names
    assert shifts_of(table) == [
        ("a", one, *DAY),
        ("b", two, *NIGHT),
        ("a", three, *DAY),
        ("b", three, *NIGHT),
    ]


@pytest.mark.parametrize(
    ("yes", "no"),
    [("x", ""), ("\u2713", "x"), ("Y", "N"), (True, False), (1, 0), (7.5, None), ("Office", "WFH")],
)
def test_ticks_take_the_rows_own_times(yes, no):
    ticks = {"Mon": [yes, no], "Tue": [yes, yes]}
    expected = [("a", "Mon", *DAY), ("a", "Tue", *DAY), ("b", "Tue", *NIGHT)]
    assert shifts_of(people(arrive=["7:00", "19:00"], depart=["15:30", "5:00"], **ticks)) == expected
    assert shifts_of(people(Shift=["A", "Night"], **ticks), shifts=CODES) == expected


def test_days_that_are_the_same_for_everyone_are_one_plan():
    for days in ({"Mon": "xx", "Tue": "xx", "Sun": ["", ""]}, {"Days": ["Mon-Fri", "weekdays"]}):
        assert shifts_of(people(arrive=["7:00"] * 2, depart=["15:30"] * 2, **days)) == [
            ("a", None, *DAY),
            ("b", None, *DAY),
        ]


def test_someone_who_never_comes_is_told_of():
    community = read_community(people(Mon=["7:00-15:30", "OFF"], Tue=["X", ""]))
    assert [c.id for c in community.commuters] == ["a"]
    assert community.warnings == (
        "An x in a day's column was read as a day off. If it marks a shift, write its times or yes.",
        "Rows without a shift were not planned: 1 (row 2).",
    )
    assert "nobody with a shift" in refusal(people(Mon=["OFF"], Tue=["OFF"]))


def test_a_bad_day_is_skipped_alone_and_a_bad_home_is_told_once():
    table = people(Mon=["7:00-15:30", "7:00-15:30"], Tue=["7:00-?", "7:00-15:30"], home_lat=[42.2, "north"])
    assert "has 2 faults:\n  row 1, column 'Tue'" in refusal(table)
    community = read_community(table, skip_bad_rows=True)
    assert [(c.id, c.day) for c in community.commuters] == [("a", "Mon")]
    assert {(trip.commuter, trip.day) for trip in community.skipped} == {
        ("a", "Tue"),
        ("b", "Mon"),
        ("b", "Tue"),
    }


@pytest.mark.parametrize(
    "header",
    [
        [["id", "lat", "lon", "site", "Mon In", "Mon Out", "start_tue", "end_tue"]],
        [["id", "lat", "lon", "site", "Mon", "", "Tue", ""], ["", "", "", "", "In", "Out", "In", "Out"]],
        [
            ["", "", "", "", "Mon", "", "Tue", ""],
            ["id", "lat", "lon", "site", "Start", "End", "Start", "End"],
        ],
        [
            ["id", "Home", "", "site", "Mon", "", "Tue", ""],
            ["", "Lat", "Lon", "", "From", "To", "From", "To"],
        ],
    ],
)
def test_two_columns_for_each_day(header, tmp_path):
    rows = [[*HOME, "7:00", "15:30", "OFF", ""], ["b", *HOME[1:], "", "", "19:00", "5:00"]]
    (tmp_path / "t.csv").write_text(as_text([*header, *rows]))
    assert shifts_of(tmp_path / "t.csv") == [("a", "Mon", *DAY), ("b", "Tue", *NIGHT)]


def test_dates_under_weekdays(tmp_path):
    dates = [None] * 4 + [dt.date(2026, 3, 16), dt.date(2026, 3, 23)]
    rows = [["id", "lat", "lon", "site", "Mon", "Mon"], dates, [*HOME, "7-15:30", "19-5"]]
    write_xlsx(tmp_path / "t.xlsx", {"Rota": rows})
    assert shifts_of(tmp_path / "t.xlsx") == [("a", "2026-03-16", *DAY), ("a", "2026-03-23", *NIGHT)]


@pytest.mark.parametrize(
    ("days", "texts"),
    [
        ((0, 1, 2, 3, 4), "Mon-Fri|M-F|MTWThF|MTWRF|M,T,W,T,F|Monday to Friday|weekdays|1111100|Mo\u2013Fr"),
        ((0, 2, 4), "MWF|M-W-F|Mon/Wed & Fri|Mondays, Wednesdays and Fridays|['Mon', 'Wed', 'Fri']"),
        ((1, 3), "TTh|TR|Tues, Thurs|T/Th"),
        ((0, 4, 5, 6), "Fri-Mon|Fri-Sun, Mon"),
        ((), "Mon-Fri except Wed|M-T|S|must|5|Smith"),
    ],
)
def test_the_days_in_a_cell(days, texts):
    assert {parse_weekdays(text) for text in texts.split("|")} == {days}


@pytest.mark.parametrize("name", ["Days", "day", "Work days", "Days of week", "Schedule"])
def test_several_days_in_one_cell(name):
    table = people(arrive=["7:00", "19:00"], depart=["15:30", "5:00"], **{name: ["Tu", "Mon-Tue"]})
    assert shifts_of(table) == [("b", "Mon", *NIGHT), ("a", "Tue", *DAY), ("b", "Tue", *NIGHT)]
    table[0][name] = "varies"
    assert "'varies' is not a list of days" in refusal(table)


def test_several_dates_in_one_cell():
    table = people(Shift=["7-15:30"] * 2, date=["2026-03-16 to 2026-03-18", "2026-03-16, 2026-03-18"])
    assert [row[0] + row[1][-2:] for row in shifts_of(table)] == ["a16", "b16", "a17", "a18", "b18"]


def test_days_and_times_in_one_cell():
    table = people(Schedule=["Tue 7am-3:30pm; Wed 7pm-5am", "07:00-15:30 Mon-Tue"])
    assert shifts_of(table) == [
        ("b", "Mon", *DAY),
        ("a", "Tue", *DAY),
        ("b", "Tue", *DAY),
        ("a", "Wed", *NIGHT),
    ]


def test_a_day_off_in_a_row_for_each_day():
    table = people(
        id="aa", day=["Mon", "Tue"], arrive=["7:00", "OFF"], depart=["15:30", "OFF"], home_lat=[42] * 2
    )
    assert shifts_of(table) == [("a", "Mon", *DAY)]


@pytest.mark.parametrize(
    "codes",
    [
        CODES,
        [
            {"Code": "a", "Hours": "7a-3:30p"},
            {"Code": "NIGHT SHIFT", "Hours": "7p-5a"},
            {"Code": "O", "Hours": "off"},
        ],
        [
            {"Code": "A", "Name": "Day", "From": 700, "To": 1530},
            {"Code": "N", "Name": "Night", "From": 1900, "To": 500},
        ],
    ],
)
def test_shift_codes(codes):
    assert shifts_of(people(Shift=["Shift A", "night"]), shifts=codes) == [
        ("a", None, *DAY),
        ("b", None, *NIGHT),
    ]
    week = people(Mon=["A", "OFF"], Tue=["", "Night"])
    assert shifts_of(week, shifts=codes) == [("a", "Mon", *DAY), ("b", "Tue", *NIGHT)]
    assert "'C' is not in the table of shifts" in refusal(people(Shift="C"), shifts=codes)


def test_a_rows_own_times_win_over_its_code():
    table = people(Shift="AA", arrive=["", "19:00"], depart=["", "5:00"])
    assert shifts_of(table, shifts=CODES) == [("a", None, *DAY), ("b", None, *NIGHT)]


def test_a_fault_in_the_table_of_shifts_names_that_table():
    codes = [CODES[0], CODES[1] | {"End": "late"}]
    assert "the shift table, row 2, column 'End'" in refusal(people(Shift="A"), shifts=codes)


@pytest.mark.parametrize("write", [write_xlsx, write_ods])
def test_shift_codes_on_another_sheet(write, tmp_path):
    key = [["Code", "Start", "End"], ["N", dt.time(19), dt.time(5)], ["X", dt.time(7), dt.time(15, 30)]]
    roster = [["id", "lat", "lon", "site", "Mon", "Tue"], [*HOME, "X", "N"]]
    write(
        path := tmp_path / "book",
        {"Key": key, "Roster": roster, "Sites": [["site", "lat", "lon"], ["Plant", 42, -83]]},
    )
    assert shifts_of(path, path) == [("a", "Mon", *DAY), ("a", "Tue", *NIGHT)]


@pytest.mark.parametrize(
    "name", ["Passengers", "No. of passengers", "pax", "Group size", "passenger_count", "Riders"]
)
def test_a_party_takes_seats(name):
    assert [c.seats for c in read_community(people(Shift=["7-15"] * 2, **{name: [3, ""]})).commuters] == [
        3,
        1,
    ]


@pytest.mark.parametrize("name", ["Workers", "Headcount", "# of employees", "count", "People", "S000"])
def test_a_count_is_separate_people(name):
    table = people(Shift=["6-10, 15-19", "7-15", "8-16"], id="aab", home_lat=[42] * 3, **{name: [2, 1, 0]})
    community = read_community(table)
    assert [(c.id, c.shift, c.seats) for c in community.commuters] == [
        *((person, shift, 1) for shift in (1, 2) for person in ("a", "a#2")),
        ("a#3", 1, 1),
    ]


def test_a_count_must_be_whole_and_within_the_limit():
    assert "'2.5' is not a number of people" in refusal(people(Shift=["7-15"] * 2, Workers=[2, 2.5]))
    assert "limit of 1,000,000 people" in refusal(people(Shift=["7-15"] * 2, Workers=[999_999, 2]))


def test_row_numbers_serve_as_ids():
    assert [row[0] for row in shifts_of(people(Shift=["7-15"] * 2, id=None))] == ["row 1", "row 2"]
    table = [{"Matricule": row.pop("id")} | row for row in people(Shift=["7-15"] * 2)]
    assert [row[0] for row in shifts_of(table)] == ["a", "b"]


@pytest.mark.parametrize(
    ("arrive", "depart", "per_hour"),
    [
        ("arrive (min)", "depart (min)", 60),
        ("Start [minutes since midnight]", "End", 60),
        ("arrivalMinutes", "departureMinutes", 60),
        ("arrive_s", "depart_s", 3600),
        ("Shift start (decimal hours)", "Shift end (decimal hours)", 1),
    ],
)
def test_the_header_gives_the_unit_of_times(arrive, depart, per_hour):
    table = people(**{arrive: [7 * per_hour, 19 * per_hour], depart: [15.5 * per_hour, 5 * per_hour]})
    assert shifts_of(table) == [("a", None, *DAY), ("b", None, *NIGHT)]


def test_a_row_of_units_gives_the_unit_of_times(tmp_path):
    rows = [
        ["id", "lat", "lon", "site", "arrive", "depart"],
        ["", "deg", "deg", "", "min", "min"],
        [*HOME, 420, 930],
    ]
    (tmp_path / "t.csv").write_text(as_text(rows))
    assert shifts_of(tmp_path / "t.csv") == [("a", None, *DAY)]
