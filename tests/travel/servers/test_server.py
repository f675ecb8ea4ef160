"""Each client against a stand-in that follows its server's documented shapes and limits."""

import json
import random

import numpy as np
import pytest

from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG
from commutepool.system.errors import InputError, ServiceError
from commutepool.travel.servers import Server
from tests.support.loopback import MISHAPS

PLACES = [Place("home", f"c{n}", 42 + n / 1000, -83 - n * n / 10_000) for n in range(13)]
OFF_MAP, ISLAND = Place("home", "lost", 44, -83), Place("home", "island", 43, -83)
SIDE = 5


def leg(a, b, pace=1):
    """Seconds and meters between two (lat, lon), which differ by direction."""
    if a != b and max(a[0], b[0]) >= ISLAND.lat:
        return None, None
    north, east = round((b[0] - a[0]) * 1000), round((b[1] - a[1]) * 10_000)
    return (20 * abs(north) + 3 * north) * pace, 111 * abs(north) + 8 * abs(east) + east


def matrices(sources, targets, pace=1):
    return [[[leg(a, b, pace)[part] for b in targets] for a in sources] for part in (0, 1)]


def osrm(request, pace=1):
    route, _, listed = request.path.rpartition("/")
    assert (route, request.query["annotations"]) == ("/table/v1/driving", "duration,distance")
    points = [tuple(map(float, pair.split(",")))[::-1] for pair in listed.split(";")]
    ends = {
        key: [points[int(n)] for n in request.query[key].split(";")] for key in ("sources", "destinations")
    }
    if len(ends["sources"]) * len(ends["destinations"]) > SIDE**2:
        return 400, {"code": "TooBig", "message": "Too many table coordinates"}
    # OSRM moves a point to a road however far away that is.
    ends = {
        key: [(42, lon) if lat == OFF_MAP.lat else (lat, lon) for lat, lon in at] for key, at in ends.items()
    }
    durations, distances = matrices(*ends.values(), pace)
    told = {key: [{"location": point[::-1]} for point in at] for key, at in ends.items()}
    return 200, {"code": "Ok", "durations": durations, "distances": distances, **told}


def valhalla(request, verbose=True):
    asked = json.loads(request.body)
    assert (request.path, asked["costing"]) == ("/sources_to_targets", "auto")
    sources, targets = ([(p["lat"], p["lon"]) for p in asked[key]] for key in ("sources", "targets"))
    if len(sources) * len(targets) > SIDE**2:
        return 400, {"error_code": 150, "error": "Exceeded max locations"}
    if any(lat == OFF_MAP.lat for lat, _ in sources + targets):
        return 400, {"error_code": 171, "error": "No suitable edges near location"}
    times, meters = matrices(sources, targets)
    if all(time is None for row in times for time in row):
        return 400, {"error_code": 442, "error": "No path could be found for input"}
    km = [[m and m / 1000 for m in row] for row in meters]
    if not verbose:
        return 200, {"sources_to_targets": {"durations": times, "distances": km}, "units": "kilometers"}
    rows = [
        [
            {"from_index": s, "to_index": t, "time": times[s][t], "distance": km[s][t]}
            for t in range(len(targets))
        ]
        for s in range(len(sources))
    ]
    random.Random(0).shuffle(rows)
    return 200, {
        "sources_to_targets": rows,
        "units": "kilometers",
        **{k: asked[k] for k in ("sources", "targets")},
    }


def graphhopper(request):
    asked = json.loads(request.body)
    assert (request.path, request.query, asked["fail_fast"]) == ("/api/1/matrix", {"key": "secret"}, False)
    ends = {key: [(lat, lon) for lon, lat in asked[key]] for key in ("from_points", "to_points")}
    if (most := max(map(len, ends.values()))) > SIDE:
        return 400, {"message": f"Too many points for Matrix API: {most}, allowed: {SIDE}"}
    hint = {
        f"invalid_{key}": [n for n, p in enumerate(at) if p[0] == OFF_MAP.lat] for key, at in ends.items()
    }
    times, distances = matrices(*ends.values())
    return 200, {"times": times, "distances": distances, "hints": [{"point_pairs": []}, hint]}


def behind_a_proxy(request):
    return (414, "<html>URI too long</html>") if len(request.path) > 150 else osrm(request)


STAND_INS = {
    "osrm": osrm,
    "osrm behind a proxy": behind_a_proxy,
    "valhalla": valhalla,
    "valhalla concise": lambda request: valhalla(request, verbose=False),
    "graphhopper": graphhopper,
}


@pytest.fixture(autouse=True)
def key(monkeypatch):
    monkeypatch.setenv("GRAPHHOPPER_API_KEY", "secret")


def expected(sources, targets):
    found = np.array(
        matrices(*([(p.lat, p.lon) for p in places] for places in (sources, targets))), dtype=float
    )
    return np.nan_to_num(found, nan=NO_LEG)


@pytest.mark.parametrize("name", STAND_INS)
def test_a_table_comes_in_blocks_in_seconds_and_meters(name, serve):
    server = Server(name.split()[0], serve(STAND_INS[name]).url)
    np.testing.assert_array_equal(server.table(PLACES, PLACES[2:]), expected(PLACES, PLACES[2:]))


@pytest.mark.parametrize("router", ["osrm", "valhalla", "graphhopper"])
def test_mishaps_change_nothing(router, serve):
    server = Server(router, serve(STAND_INS[router], MISHAPS).url)
    np.testing.assert_array_equal(server.table(PLACES[:3], PLACES[:4]), expected(PLACES[:3], PLACES[:4]))


@pytest.mark.parametrize("name", STAND_INS)
def test_a_place_off_the_map_is_a_fault_and_an_island_has_no_legs(name, serve):
    server = Server(name.split()[0], serve(STAND_INS[name]).url)
    places = [OFF_MAP, *PLACES[:6], ISLAND]
    faults = server.faults(places)
    assert list(faults) == [0]
    assert "road" in faults[0]
    np.testing.assert_array_equal(server.table(places, places[1:]), expected(places, places[1:]))


def test_the_limit_is_learned_once(serve):
    stand_in = serve(graphhopper)
    Server("graphhopper", stand_in.url).table(PLACES[:10], PLACES[:10])
    assert len(stand_in.requests) == 1 + 4


def test_a_table_of_the_wrong_size_is_never_used(serve):
    stand_in = serve(lambda _: (200, {"code": "Ok", "durations": [[5]], "distances": [[5]]}))
    with pytest.raises(ServiceError, match="not of the expected form"):
        Server("osrm", stand_in.url).table(PLACES[:2], PLACES[:2])


def test_another_map_at_the_same_address_has_another_cache_key(serve):
    def cache_key():
        server = Server("osrm", stand_in.url)
        server.faults(PLACES)
        return server.cache_key()

    stand_in = serve(osrm)
    first = cache_key()
    assert first == cache_key()
    stand_in.answer = lambda request: osrm(request, pace=2)
    assert first != cache_key()


@pytest.mark.parametrize(("router", "url"), [("google", "http://localhost"), ("osrm", None)])
def test_bad_options(router, url):
    with pytest.raises(InputError, match="`router"):
        Server(router, url)
