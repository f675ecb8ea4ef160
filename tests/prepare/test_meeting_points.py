import json
from dataclasses import replace

import numpy as np
import pytest

import commutepool as cp
from commutepool.model.community import Commuter, Site
from commutepool.model.legs import NO_LEG
from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.plan import Stop, Vehicle
from commutepool.model.settings import Settings
from commutepool.prepare.setup import prepare


def point(east, north):
    return north / 111_195, 1 + east / 111_195


def town(*homes, **walks):
    rows = (
        Commuter(f"p{n}", *point(*home), "Works", 28_800, 61_200, walk_m=walks.get(f"p{n}"))
        for n, home in enumerate(homes)
    )
    return cp.Community(tuple(rows), (Site("Works", *point(9000, 0)),))


def stops(**places):
    return [MeetingPoint(name, *point(*place)) for name, place in places.items()]


def set_up(community, source=None, settings=None, driven=(), **rules):
    return prepare(community, cp.Rules(**rules), settings or Settings(), source, workers=1, driven=driven)


def options(setup, trip):
    points = setup.problem.meeting_points
    pairs = zip(points.place[trip].tolist(), points.walk_m[trip].tolist(), strict=True)
    return [(setup.place(place).name, walk_m) for place, walk_m in pairs if place >= 0]


def test_each_trip_gets_the_stops_within_its_own_walk_the_nearest_first():
    listed = stops(far=(0, 299.5), near=(99.5, 0), beyond=(0, -399.5), unused=(5000, 0))
    setup = set_up(town((0, 0), (0, 0), (0, 0), (0, 0), p1=0, p2=200, p3=600), walk=400, stops=listed)
    within = [("near", 130), ("far", 390), ("beyond", 520)]  # 1.3 times the straight line
    assert [options(setup, trip) for trip in (0, 1, 2, 4, 6)] == [
        within[:2],
        within[:2],
        [],
        within[:1],
        within,
    ]
    assert list(setup.community.stop_index) == ["far", "near", "beyond"]
    assert "1.3 times the straight line" in setup.community.notes[0]


def test_a_walk_needs_stops_and_stops_need_a_walk():
    with pytest.raises(cp.InputError, match="needs stops to walk to"):
        set_up(town((0, 0)), walk=400)
    for community, rules, words in (
        (town((0, 0)), {"stops": stops(a=(9, 9))}, "without --walk"),
        (town((0, 0), p0=300), {}, "the column walk has no effect"),
        (town((0, 0)), {"walk": 100, "stops": stops(a=(900, 9))}, "no stop is within anyone's walk"),
    ):
        setup = set_up(community, **rules)
        assert setup.problem.meeting_points is None
        assert words in setup.community.notes[-1]


def test_a_stop_named_like_a_site_or_a_commuter_is_renamed_aloud():
    people = set_up(town((0, 0)), walk=400, stops=stops(Works=(0, 9), p0=(0, 20))).community
    assert list(people.stop_index) == ["Works (stop)", "p0 (stop)"]
    assert "'Works' is called 'Works (stop)'" in people.notes[-1]


@pytest.fixture
def matrix(tmp_path):
    meters = [[0, 9000, 8800, 8900], [9000, 0, 250, 100], [8800, 700, 0, 300], [None, None, None, 0]]
    seconds = [[m and m / 12 for m in row] for row in meters]
    content = {"ids": ["Works", "p0", "17", "dead end"], "durations": seconds, "distances": meters}
    (tmp_path / "m.json").write_text(json.dumps(content))
    return cp.Matrix(tmp_path / "m.json")


def test_a_matrix_names_stops_by_name_or_id_and_may_measure_the_walk(matrix):
    listed = [MeetingPoint("Mill", code="17"), MeetingPoint("dead end"), MeetingPoint("elsewhere")]
    setup = set_up(town((0, 0)), matrix, walk=400, stops=listed)
    assert options(setup, 0) == [("17", 250)]
    notes = " ".join(setup.community.notes)
    assert "lacks 1 stop, such as 'elsewhere'" in notes
    assert "1 stop that no vehicle can reach, such as 'dead end'" in notes


@pytest.mark.parametrize(
    ("name", "words"), [("p0", "also a commuter's id"), ("Elm", "names no stop that is")]
)
def test_a_matrix_that_cannot_tell_the_stops_is_refused(matrix, name, words):
    with pytest.raises(cp.InputError, match=words):
        set_up(town((0, 0)), matrix, walk=400, stops=[MeetingPoint(name)])


def crowd():
    """One home with many stops, of which the farthest is toward the works, and 60 people who do not walk."""
    others = np.random.default_rng(0).uniform(-6000, 6000, (60, 2)).tolist()
    listed = stops(**{f"s{n}": (-20 - n, n) for n in range(12)}, main=(300, 0))
    return town((0, 0), *others, **{f"p{n + 1}": 0 for n in range(60)}), listed


def test_of_many_stops_those_that_shorten_the_drive_are_offered_and_those_in_use():
    community, listed = crowd()
    setup = set_up(community, walk=400, stops=listed)
    assert "main" in dict(options(setup, 0))
    assert "s5" not in dict(options(setup, 0))
    assert "the bounds are for the stops on offer" in setup.community.notes[-1]
    earlier = Vehicle("V1", "Works", (Stop("p0", "inbound", "pickup", 0, stop="s5"),))
    assert {"main", "s5"} <= set(
        dict(options(set_up(community, driven=[earlier], walk=400, stops=listed), 0))
    )


@pytest.mark.parametrize("neighborhood_size", [None, 30])
def test_a_large_community_gets_the_legs_of_neighbors_stops(monkeypatch, neighborhood_size):
    monkeypatch.setattr("commutepool.prepare.setup.MAX_DENSE_PLACES", 10)
    rng = np.random.default_rng(1)
    homes = np.concatenate([rng.uniform(-500, 500, (20, 2)) + shift for shift in (0, 20_000)])
    listed = stops(**{f"s{n}": home + rng.uniform(-99, 99, 2) for n, home in enumerate(homes)})
    settings = replace(Settings(), neighborhood_size=neighborhood_size, bounds=False)
    problem = set_up(town(*homes), settings=settings, walk=300, stops=listed).problem
    village = np.union1d(problem.trips.home[:40], problem.meeting_points.place[:40])
    village[village < 0] = problem.depot
    assert len(village) == 41
    assert (problem.legs.between(village[:, None], village)[0] < NO_LEG).all()
