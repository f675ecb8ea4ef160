"""Which of a geocoder's answers count as the address."""

import csv

import pytest

from commutepool.intake.geocoders.address import Address
from commutepool.intake.geocoders.geocoder import Geocoder, look_up
from commutepool.intake.geocoders.us_address import in_parts
from tests.support.tables import as_text


@pytest.fixture
def answer(serve, monkeypatch, tmp_path):
    monkeypatch.setenv("COMMUTEPOOL_CACHE", str(tmp_path))

    def match(name, asked, reply):
        return look_up(Geocoder(name, serve(lambda _: (200, reply)).url), [Address(asked)])[Address(asked)]

    return match


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("1 Elm St, Apt 2, Ann Arbor MI 48104-1234, USA", ("1 Elm St, Apt 2", "Ann Arbor", "MI", "48104")),
        ("1 Elm St, Santa Fe", ("1 Elm St", "Santa Fe", "", "")),
        ("1 Elm St, Santa Fe, New Mexico 87501", ("1 Elm St", "Santa Fe", "NM", "87501")),
        ("1 Elm St,Washington,D.C.", ("1 Elm St", "Washington", "DC", "")),
        ("1 Elm St, Port Washington 11050", ("1 Elm St", "Port Washington", "", "11050")),
        ("1 Elm St, Apt 2, Ann Arbor, MI, US", ("1 Elm St, Apt 2", "Ann Arbor", "MI", "")),
        ("Suite 5, 12 Oak Ct", None),
        ("1 Elm St Ann Arbor MI 48104", None),
        ("1 Elm St Ann Arbor, MI 48104", None),
    ],
)
def test_a_line_is_split_only_where_its_parts_are_clear(line, parts):
    assert in_parts(Address(line)) == (parts or Address(line))


@pytest.mark.parametrize(
    ("asked", "found", "counts"),
    [
        ("12 North Elm Street #4, Troy, MI", "12 N ELM ST", True),
        ("12B Elm, Troy, MI 48000", "12 ELM ST NE", True),
        ("12 Fifth Avenue, Township, MI 48083", "12 5TH AVE", True),
        ("12 Pensylvania Ave Troy MI", "12 PENNSYLVANIA AVE", True),
        ("12 Elm St, Troy, MI", "12 ELMS ST", False),
        ("12 Elm St, Troy, MI", "12 ELM CT", False),
        ("12 N Elm St, Troy, MI", "12 S ELM ST", False),
        ("12 Elm St, Troy, MI", "120 ELM ST", False),
        ("12 North St, Troy, MI", "12 SOUTH ST", False),
        ("12 Elm St, Flint, MI 48502", "12 ELM ST", False),
    ],
)
def test_an_inexact_census_match_counts_only_if_it_is_the_same_address(answer, asked, found, counts):
    row = [1, asked, "Match", "Non_Exact", f"{found}, TROY, MI, 48083", "-83.1,42.6", "1", "R"]
    match = answer("census", asked, as_text([row], quoting=csv.QUOTE_ALL))
    assert match.point == ((42.6, -83.1) if counts else None)
    assert counts or found in match.fault


@pytest.mark.parametrize(
    ("category", "kind", "rank", "counts"),
    [
        ("place", "house", 30, True),
        ("building", "apartments", 30, True),
        ("amenity", "hospital", 30, True),
        ("place", "farm", 20, True),
        ("place", "isolated_dwelling", 22, True),
        ("place", "hamlet", 20, False),
        ("highway", "residential", 26, False),
        ("highway", "bus_stop", 30, False),
        ("railway", "tram_stop", 30, False),
        ("amenity", "bicycle_rental", 30, False),
    ],
)
def test_a_nominatim_match_counts_by_its_category_and_type(answer, category, kind, rank, counts):
    result = {"lat": "42.6", "lon": "-83.1", "display_name": "Elm", "place_rank": rank}
    match = answer("nominatim", "12 Elm St", [result | {"category": category, "type": kind}])
    assert match.point == ((42.6, -83.1) if counts else None)
    assert counts or kind in match.fault
