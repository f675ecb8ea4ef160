from dataclasses import replace

import pytest

from commutepool.intake.read_community import read_community
from commutepool.model.community import Site
from tests.support.tables import COMMUTERS, SITE_RECORDS, SITES, commuters_of, records, refusal

WORK = {"work_lat": [42.2755, 42.2836] * 2, "work_lon": [-83.7436, -83.7365] * 2}


def with_first(**cells):
    first, *rest = records()
    return [first | cells, *rest]


def test_sites_without_a_table():
    assert read_community(records()).sites == (Site("Café"), Site("Main Street"))
    assert read_community(records(**WORK)).sites == SITES
    unnamed = read_community(records(site=None, **WORK))
    assert [c.site for c in unnamed.commuters] == ["42.2755,-83.7436", "42.2836,-83.7365"] * 2
    assert [site.lat for site in unnamed.sites] == [42.2755, 42.2836]


def test_a_single_site_needs_no_column():
    assert {c.site for c in read_community(records(site=None), SITE_RECORDS[:1]).commuters} == {"Café"}
    assert "site is missing" in refusal(records(site=None), SITE_RECORDS)


def test_one_riders_options():
    table = records(
        flex=[0, "7,5", "0:20", "n/a"],
        max_ride=["45 min", None, 30.0, ""],
        seats=[2, "", None, "1"],
        group=["ICU", "icu", "ICU", "-"],
        zone=["NA", "", "inside", "Inside"],
    )
    assert commuters_of(read_community(table)) == [
        replace(COMMUTERS[0], flex_s=0, max_ride_s=2700, seats=2, group="ICU", zone="NA"),
        replace(COMMUTERS[1], flex_s=450, group="ICU"),
        replace(COMMUTERS[2], flex_s=1200, max_ride_s=1800, group="ICU", zone="inside"),
        replace(COMMUTERS[3], zone="inside"),
    ]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"home_lat": -83.64, "home_lon": 42.25}, "swapped"),
        ({"home_lat": 0, "home_lon": 0}, "0,0"),
        ({"home_lat": 46.8}, "503 km from the site 'Café'"),
        ({"home_lon": 83.64}, "minus sign"),
        ({"home_lat": 95}, "column home_lat: 95 is out of range"),
        ({"home_lon": -283}, "column home_lon: -283 is out of range"),
        ({"home_lon": "1e999"}, "out of range"),
        ({"home_lon": None}, "column home_lon: the cell is empty"),
        *(
            ({"home_lat": text}, "not a coordinate")
            for text in ("nan", "4_2", "42.25 E", "-42 S", "42.250.000")
        ),
        ({"id": " "}, "column id: the cell is empty"),
        ({"id": "1.23457E+11"}, "lost digits"),
        ({"id": "x" * 501}, "longer than 500"),
        ({"site": "Cafe"}, "'Cafe' is not in the sites table (the nearest name is 'Café')"),
        ({"site": ""}, "column site: the cell is empty"),
        ({"work_lat": 42.4, "work_lon": -83.7}, "'Café' is at 42.2755,-83.7436 elsewhere"),
        *(({"flex": text}, "column flex") for text in (-1, "10:00", 0.00694, "soon")),
        ({"max_ride": 0}, "column max_ride"),
        *(({"seats": text}, "column seats") for text in (0, 1.5, 81)),
    ],
)
def test_a_bad_cell_is_named_by_row_and_column(cells, message):
    found = refusal(with_first(**cells), SITE_RECORDS)
    assert found.startswith("the commuter table, row 1, column ")
    assert message in found


def test_a_swap_within_range_is_caught_by_the_other_homes():
    table = records(home_lat=[15.6, 48.4, 48.41, 48.42], home_lon=[48.4, 15.6, 15.61, 15.62])
    assert "swapped" in refusal(table)


def test_all_faults_of_both_tables_come_in_one_message():
    table = records(arrive=["soon", "8:00", "22:00", "9:00"], seats=[0, 1, 1, "x"])
    message = refusal(table, [*SITE_RECORDS, {"site": "café", "lat": 42.1, "lon": -83.1}])
    for part in ("row 1, column arrive", "row 1, column seats", "row 4, column seats", "site table, row 3"):
        assert part in message


def test_a_fault_in_every_row_stays_readable():
    message = refusal([records()[0] | {"id": n, "arrive": "soon"} for n in range(5000)])
    assert "likewise rows 21-5000, column arrive" in message
    assert len(message.splitlines()) == 22


def test_a_second_shift_is_numbered_in_order_of_time():
    first = records()[1]
    community = read_community([first | {"arrive": "16:00", "depart": "20:00"}, first])
    assert [(c.shift, c.arrive_s) for c in community.commuters] == [(2, 57_600), (1, 27_900)]
    both_days = read_community([first | {"day": "Mon"}, first | {"day": "Tue"}])
    assert [c.shift for c in both_days.commuters] == [1, 1]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({}, "and the times overlap"),
        ({"arrive": "6:00", "depart": "8:00"}, "and the times overlap"),
        ({"arrive": "", "depart": "9:00"}, "and the times overlap"),
        ({"arrive": "16:00", "depart": "20:00", "home_lat": 42.3}, "with another home"),
    ],
)
def test_another_repeat_names_both_rows(cells, cause):
    table = [*records(), records()[1] | cells]
    assert f"row 5, column id: 'c2' is repeated from row 2, {cause}" in refusal(table)


def test_skipping_lists_each_lost_trip_apart_from_those_served():
    table = [*with_first(arrive="soon"), records()[3], records()[1] | {"id": None}]
    community = read_community(table, skip_bad_rows=True)
    assert commuters_of(community) == COMMUTERS[1:]
    assert [(trip.commuter, trip.trip, trip.shift) for trip in community.skipped] == [
        ("007", "inbound", 1),
        ("007", "outbound", 1),
        ("c4", "inbound", 2),
        ("row 6", "inbound", 1),
        ("row 6", "outbound", 1),
    ]
    assert "row 1, column arrive: 'soon' is not a time" in community.skipped[0].reason


def test_skipping_every_row_is_an_error():
    assert "4 faults" in refusal(records(seats=[0] * 4), skip_bad_rows=True)
