"""Needs, stop times and walks, and the warnings for columns that are passed over."""

import shlex

import pytest

from commutepool.intake.read_community import read_community
from tests.support.tables import people, refusal


def read(**columns):
    return read_community(people(arrive=["7:00"] * 2, depart=["15:00"] * 2, **columns))


@pytest.mark.parametrize(
    ("name", "yes", "no"),
    [
        ("needs", "wheelchair", ""),
        ("Special needs", "Wheel chair", "none"),
        ("Mobility", "Power wheelchair", "ambulatory"),
        ("Wheelchair", "yes", "no"),
        ("Needs wheelchair (Y/N)", "Y", "N"),
        ("wheelchair_accessible", True, False),
        ("W/C", "x", ""),
        ("Wheelchairs", 2, 0),
    ],
)
def test_a_wheelchair_in_any_spelling(name, yes, no):
    assert [c.needs for c in read(**{name: [yes, no]}).commuters] == [("wheelchair",), ()]


def test_needs_from_several_columns_add_up():
    community = read(needs=["Bike; lift", "no wheelchair"], Wheelchair=[1, 0], **{"Car seat": ["", "yes"]})
    assert [c.needs for c in community.commuters] == [("bike", "lift", "wheelchair"), ("child_seat",)]


def test_an_unclear_answer_is_a_fault():
    assert "'maybe' is neither yes nor no" in refusal(people(Shift=["7-15"] * 2, Wheelchair=["yes", "maybe"]))


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("stop_time", 90),
        ("Stop time (min)", "1,5"),
        ("dwell_s", "90"),
        ("Service time", "1.5 min"),
        ("Dwell", "0:01:30"),
    ],
)
def test_a_stop_time_in_any_unit(name, cell):
    assert [c.stop_time_s for c in read(**{name: [cell, ""]}).commuters] == [90, None]
    sites = [{"site": "Plant", "lat": 42.3, "lon": -83.7, name: cell}]
    assert read_community(people(Shift=["7-15"]), sites).sites[0].stop_time_s == 90


@pytest.mark.parametrize(
    ("name", "cell", "walk_m"),
    [
        ("walk", 400, 400),
        ("walk", "1,200", 1200),
        ("Max walk (km)", 0.4, 400),
        ("Walk limit", "0.25 mi", 402),
    ],
)
def test_a_walk_in_any_unit(name, cell, walk_m):
    assert [c.walk_m for c in read(**{name: [cell, 0]}).commuters] == [walk_m, 0]


def test_small_numbers_without_a_unit_get_a_warning():
    assert "'Service time' was read as seconds" in read(**{"Service time": [2, 5]}).warnings[0]


def test_stop_time_beside_start_time_is_the_end_of_the_shift():
    (row,) = read_community(people(start_time=["7:00"], stop_time=["15:00"])).commuters
    assert (row.depart_s, row.stop_time_s) == (54_000, None)


@pytest.mark.parametrize(
    ("name", "cells", "field"),
    [
        ("Extra passengers", [2, 3], "seats"),
        ("Employees at this stop", [2, 3], "count"),
        ("Comes in on", ["Mon, Tue", "Wed"], "day"),
        ("Disability", ["yes", "no"], "wheelchair"),
        ("Max travel time", [30, 45], "max_ride"),
        ("Walking distance", [300, 400], "walk"),
    ],
)
def test_a_column_that_may_change_the_plan_gets_a_warning_whose_flag_works(name, cells, field):
    community = read(**{name: cells})
    (warning,) = community.warnings
    assert warning.endswith(f"--column {shlex.quote(f'{field}={name}')}.")
    table = people(arrive=["7:00"] * 2, depart=["15:00"] * 2, **{name: cells})
    used, left_out = (read_community(table, columns={field: choice}) for choice in (name, ""))
    assert used.commuters != community.commuters == left_out.commuters
    assert used.warnings == left_out.warnings == ()


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Saturday", ["x", ""]),
        ("Monday AM", ["x", ""]),
        ("Days off", ["Sat, Sun", "Mon"]),
        ("Days", [5, 3]),
        ("Status", ["Active", "Terminated"]),
        ("Latest arrival", ["7:10", "7:20"]),
        ("Stop time", ["06:35", "06:40"]),
        ("Walk", ["yes", "yes"]),
        ("Needs", ["yes", "no"]),
    ],
)
def test_a_column_that_cannot_be_used_as_it_is_gets_a_warning(name, cells):
    community = read(**{name: cells})
    assert community.commuters == read().commuters
    assert repr(name) in community.warnings[0]


def test_other_columns_get_no_warning():
    others = {"Department": "xy", "Shift": "AB", "Gender": "MF", "Phone": [1, 2], "Passengers": [1, 1]}
    community = read(**others, **{"Start Date": ["2019-01-02", "2020-03-04"], "Wheelchair": ["no", "no"]})
    assert (community.commuters, community.warnings) == (read().commuters, ())


@pytest.mark.parametrize(
    "column",
    [
        {"Employees": [1200, 1200]},
        {"Count": [1, 2]},
        {"Walk": ["no", "yes"]},
        {"Pattern": "MF"},
        {"Housing type": ["house", "town"]},
        {"Requirements": ["badge", ""]},
    ],
)
def test_a_column_that_only_has_the_name_of_a_field_changes_nothing(column):
    assert read(**column).commuters == read().commuters
