import pytest

from commutepool.intake.read_community import read_community
from tests.support.tables import COMMUTERS, ROWS, SITE_ROWS, SITES, as_text, commuters_of, records, refusal


def named(names, rows=ROWS):
    return [dict(zip(names.split(","), row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    "names",
    [
        "Employee ID,Home Latitude,Home Longitude,Work Site,Arrival Time,Departure Time",
        "Badge #,lat,lng,Parking Structure,Shift Start,Shift End",
        "personId,homeLat,homeLng,Building,clockIn,clockOut",
        "Name,Latitude (home),Longitude (home),Location,Start (HH:MM),End (HH:MM)",
    ],
)
def test_everyday_names_are_matched_and_told(names):
    community = read_community(named(names), named("Name,Latitude,Long.", SITE_ROWS[1:]))
    assert (commuters_of(community), community.sites) == (COMMUTERS, SITES)
    assert f"arrive is {names.split(',')[4]!r}" in community.notes[0]


def test_a_surer_name_wins_and_the_other_is_listed():
    community = read_community(records(Name="abcd", Start=["1:00"] * 4))
    assert commuters_of(community) == COMMUTERS
    assert "ignored: 'Name', 'Start'" in community.notes[0]


def test_doubt_is_settled_by_the_user():
    table = records(arrive=None, **{"Shift Start": ["1:00"] * 4, "Arrival Time": [row[4] for row in ROWS]})
    assert "arrive could be the column 'Shift Start' (#6) or 'Arrival Time' (#7)" in refusal(table)
    for name in ("arrival time", "#7"):
        assert commuters_of(read_community(table, columns={"arrive": name})) == COMMUTERS


def test_two_columns_of_one_name_are_doubt(tmp_path):
    (tmp_path / "t.csv").write_text(
        as_text([["id", "lat", "lon", "lat", "lon", "arrive", "depart"], [1] * 7])
    )
    assert "home_lat could be the column 'lat' (#2) or 'lat' (#4)" in refusal(tmp_path / "t.csv")


def test_an_empty_choice_leaves_a_field_out():
    assert commuters_of(read_community(records(group="abcd"), columns={"group": ""})) == COMMUTERS
    assert read_community(records(depart=None), columns={"depart": ""}).commuters[0].trips == ("inbound",)


def test_every_problem_with_the_columns_is_told_at_once():
    message = refusal(
        records(depart=None, home_lon=None, work_lat=[1] * 4), columns={"arive": "a", "id": "b"}
    )
    for part in ("depart is missing", "home_lon is missing", "work_lon is missing", "'arive'", "id is 'b'"):
        assert part in message
