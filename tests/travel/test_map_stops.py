"""A town on two banks of a river, which only a motorway crosses."""

from importlib.util import find_spec

import pytest

import commutepool as cp
from commutepool.model.community import Commuter, Site
from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.settings import Settings
from commutepool.prepare.setup import prepare
from commutepool.travel.map_stops import map_stops
from tests.support.tiny_map import needs_osrm

pytestmark = pytest.mark.skipif(not find_spec("osmium"), reason="osmium is not installed")

WAYS = [  # Meters east and north. The river flows along north = 50.
    ("residential", "South Quay", [(0, 0), (200, 0), (400, 0), (600, 0), (800, 0), (1000, 0)]),
    ("residential", "North Quay", [(0, 100), (200, 100), (1000, 100)]),
    ("residential", "Crescent", [(200, 0), (200, -150), (400, -150), (400, 0)]),
    ("residential", "Hill Road", [(200, 100), (200, 300)]),
    ("service", "Drive", [(600, 0), (600, -50)]),
    ("residential", "Ramp Lane", [(1000, -100), (1000, 0), (1100, 0)]),
    ("motorway_link", "", [(1000, 0), (1050, 30)]),
    ("motorway", "M1", [(1050, 30), (1050, 70)]),
    ("motorway_link", "", [(1050, 70), (1000, 100)]),
    ("residential", "", [(800, 0), (800, -80)]),
]
BUS_STOPS = [("Mill", 500, 6), ("Mill", 510, -6), ("", 600, 106), ("Bridge", 1056, 50), ("Field", 600, 400)]


def point(east, north):
    return round(1 + north / 111_195, 7), round(1 + east / 111_178, 7)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    def tags(**values):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in values.items() if value)

    nodes = dict.fromkeys((node for *_, path in WAYS for node in path), "")
    nodes |= {(east, north): tags(highway="bus_stop", name=name) for name, east, north in BUS_STOPS}
    ids = {node: number for number, node in enumerate(nodes, 1)}
    lines = [
        '<node id="{}" version="1" lat="{}" lon="{}">{}</node>'.format(ids[node], *point(*node), inside)
        for node, inside in nodes.items()
    ]
    for number, (kind, name, path) in enumerate(WAYS, 1):
        refs = "".join(f'<nd ref="{ids[node]}"/>' for node in path)
        lines.append(
            f'<way id="{number}" version="1">{refs}{tags(highway=kind, name=name, oneway="no")}</way>'
        )
    file = tmp_path_factory.mktemp("town") / "town.osm"
    file.write_text("\n".join(['<osm version="0.6">', *lines, "</osm>"]))
    return file


def test_corners_and_bus_stops_get_unique_names_and_none_is_on_a_motorway_or_a_ramp(town):
    expected = {
        "Bus stop on North Quay": point(600, 106),
        "Crescent & South Quay (east)": point(400, 0),
        "Crescent & South Quay (west)": point(200, 0),
        "Hill Road & North Quay": point(200, 100),
        "Mill bus stop": point(500, 6),
        "South Quay & unnamed street": point(800, 0),
    }
    for _ in ("read", "cached"):
        assert {stop.name: (stop.lat, stop.lon) for stop in map_stops(town, "town")} == expected


@needs_osrm
def test_a_walk_follows_the_streets_and_never_crosses_the_river(town):
    # Home a is 20 m from the crescent, 50 m along it from the quay, and 150 m from Hill Road's corner.
    homes = {"a": point(180, -50), "b": point(0, 100)}
    rows = tuple(Commuter(name, *home, "Works", 28_800, None) for name, home in homes.items())
    community, roads = cp.Community(rows, (Site("Works", *point(800, -80)),)), cp.Roads(town)
    walks = prepare(community, cp.Rules(walk=300), Settings(), roads, workers=1).community.walks
    expected = {"Crescent & South Quay (west)": 70, "Crescent & South Quay (east)": 270}
    assert walks["a"] == pytest.approx(expected, abs=3)
    assert walks["b"] == pytest.approx({"Hill Road & North Quay": 200}, abs=3)

    listed = cp.Rules(walk=400, stops=[MeetingPoint("Meadow", *point(0, 250))])
    people = prepare(community, listed, Settings(), roads, workers=1).community
    assert not people.stops
    assert "Left out: 1 stop that no vehicle can reach, such as 'Meadow'." in people.notes
