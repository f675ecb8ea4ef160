import sys

import numpy as np
import pytest

from commutepool.model.blur import blur
from commutepool.model.geometry import METERS_PER_DEGREE
from commutepool.model.polylines import decode, encode
from commutepool.travel.backdrop import drawing
from commutepool.travel.backdrop.drawing import Shape, features_of
from commutepool.travel.backdrop.from_extract import backdrop_of

HOME = np.array([[10.0, 20.0]])
NODES = {
    **{n: (10, 20 + n / 1000) for n in range(1, 6)},
    **{6: (10.1, 20), 7: (10.1, 20.001)},
    **{11: (10.001, 20), 12: (10.001, 20.01), 13: (10.01, 20.01), 14: (10.01, 20)},
    **{15: (10.004, 20.004), 16: (10.004, 20.006), 17: (10.006, 20.005)},
}
WAYS = [
    ((1, 2, 3), {"highway": "residential", "name": "Elm Street"}),
    ((5, 4, 3), {"highway": "residential", "name": "Elm Street"}),
    ((1, 11, 99, 12, 5), {"highway": "motorway", "name": "A long name", "ref": "M 1;E 5"}),  # 99 is missing.
    ((6, 7), {"highway": "primary", "name": "Far Road"}),
    ((2, 11), {"highway": "service", "service": "driveway"}),
    ((11, 12, 13), {}),
    ((13, 14, 11), {}),
    ((15, 16, 17, 15), {}),
]


@pytest.fixture
def extract(tmp_path):
    """A street in two ways, a motorway that leaves the map, a far road, a lake with an island, and a town."""
    pytest.importorskip("osmium")
    lines = [f"n{n} x{lon} y{lat}" for n, (lat, lon) in NODES.items()]
    lines.append("n20 Tplace=town,name=Lakeside x20.002 y9.999")
    for number, (nodes, tags) in enumerate(WAYS, 1):
        text = ",".join(f"{key}={value.replace(' ', '%20%')}" for key, value in tags.items())
        lines.append(f"w{number} T{text} N{','.join(f'n{node}' for node in nodes)}")
    lines.append("r1 Ttype=multipolygon,natural=water,name=Lake Mw6@outer,w7@outer,w8@inner")
    (path := tmp_path / "lake.opl").write_text("\n".join(lines))
    return path


def points(line):
    return decode([line])[0] / 1e5


def test_a_backdrop_has_what_is_near_and_worth_drawing(extract):
    backdrop = backdrop_of(extract, HOME)
    lines = {(feature.kind, feature.name): feature.lines for feature in backdrop.features}
    assert set(lines) == {
        ("street", "Elm Street"),
        ("highway", "M 1"),
        ("water", "Lake"),
        ("town", "Lakeside"),
    }
    assert "OpenStreetMap contributors" in backdrop.credit
    # The two ways are one straight line, and the motorway is not drawn across its gap.
    assert [sorted(points(line).tolist()) for line in lines["street", "Elm Street"]] == [
        [[10, 20.001], [10, 20.005]]
    ]
    assert [len(points(line)) for line in lines["highway", "M 1"]] == [2, 2]
    turns = [np.linalg.det(np.diff(points(ring)[:3], axis=0)) for ring in lines["water", "Lake"]]
    assert sorted(np.sign(turns)) == [-1, 1]


def test_a_backdrop_tells_no_more_of_a_home_than_its_blurred_position(extract):
    # From 3 km to its west, the backdrop ends within the lake.
    corners = blur(HOME - (0, 0.022)) + np.array([[[0.002, 0.002]], [[-0.002, -0.002]]])
    assert backdrop_of(extract, corners[0]) == backdrop_of(extract, corners[1])
    assert backdrop_of(extract, corners[0]) != backdrop_of(extract, corners[0] + (0, 0.004))


def test_there_is_none_of_a_damaged_map_or_without_pyosmium(extract, monkeypatch):
    (damaged := extract.with_name("damaged.osm.pbf")).write_bytes(b"not a map")
    assert backdrop_of(damaged, HOME) is None
    monkeypatch.setitem(sys.modules, "osmium", None)
    assert backdrop_of(extract, HOME) is None


def test_a_large_map_loses_its_far_streets_before_its_farther_highways(monkeypatch):
    line = np.array([[10, 20], [10, 20.001]])
    shapes = [Shape("street", f"{n}", line + n / 100) for n in range(9)] + [Shape("highway", "H", line + 0.1)]
    monkeypatch.setattr(drawing, "MOST_BYTES", 110)  # Each takes about 35.
    assert {feature.name for feature in features_of(shapes, HOME)} == {"0", "1", "H"}


@pytest.mark.parametrize("tolerance_m", [0, 20, 200])
def test_a_simplified_line_keeps_its_ends_and_stays_near_every_point(tolerance_m):
    random = np.random.default_rng(0)
    lines = [
        (random.integers(-2, 3, (size, 2)).cumsum(axis=0) * 40 + (0, -17e6)) / 1e5 for size in range(1, 40)
    ]
    fewer = list(map(points, encode(lines, tolerance_m)))
    assert sum(map(len, fewer)) < sum(map(len, lines))
    for line, kept in zip(lines, fewer, strict=True):
        assert (kept[[0, -1]] == line[[0, -1]]).all()
        dense = np.linspace(kept, np.vstack([kept[1:], kept[-1:]]), 400).reshape(-1, 2)
        away = np.linalg.norm(line[:, None] - dense, axis=2).min(axis=1)
        assert away.max() * METERS_PER_DEGREE <= tolerance_m + 2
