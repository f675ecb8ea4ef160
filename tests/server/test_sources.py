"""Each kind of upload, and what only the server's starter can name."""

import json
from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.support.app_server import QUICK, app_server, roster, until
from tests.support.command import contents, run_command
from tests.support.tiny_map import needs_osrm, write_tiny_map

TABLES = {
    "vehicles": b"type,seats,cost_per_day\ncar,2,50\nvan,6,70",
    "stops": b"stop,lat,lon\nCorner,42.2505,-83.7005",
    "traffic": b"from,factor\n0:00,1\n6:30,1.5\n9:00,1",
}
ON_THE_GRID = b"id,lat,lon,work_lat,work_lon,arrive,depart\na,42.26,-83.76,42.29,-83.74,8:00,17:00"


def stored(server, plan_id):
    plan = server.wait(plan_id)
    assert plan["state"] == "done", plan["error"]
    return server.client.get(f"/api/plans/{plan_id}/files/plan.json").json()


def test_the_same_files_and_options_give_the_commands_plan(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {name: (f"{name}.csv", content) for name, content in {"commuters": roster(), **TABLES}.items()}
    for name, content in files.values():
        (tmp_path / name).write_bytes(content)
    flags = [word for name in TABLES for word in (f"--{name}", f"{name}.csv")]
    flags += ["--preset=shifts", "--walk=300", "--objective=cost"]
    flags += ["--iterations=200", "--no-bounds", "--workers=1"]
    assert run_command("plan", "commuters.csv", "--out", "out", *flags) == 0
    options = {**QUICK, "preset": "shifts", "walk": 300, "objective": "cost"}
    served, planned = (
        stored(server, server.submit(options, **files)),
        json.loads((tmp_path / "out/plan.json").read_bytes()),
    )
    for part in ("summary", "vehicles", "rules"):
        assert served[part] == planned[part]


def test_a_matrix_that_lacks_a_rider_is_refused_at_once(server):
    def matrix(*ids):
        square = [[600 * (a != b) for b in ids] for a in ids]
        return "legs.json", json.dumps({"ids": ids, "durations": square, "distances": square})

    table = ("staff.csv", b"id,site,arrive,depart\na,Plant,8:00,17:00\nb,Plant,8:00,17:00")
    refused = server.post(commuters=table, matrix=matrix("Plant", "a"))
    assert refused.status_code == 422
    assert "legs.json" in refused.json()["detail"]
    assert str(server.data) not in refused.json()["detail"]
    plan = stored(server, server.submit(commuters=table, matrix=matrix("Plant", "a", "b")))
    assert plan["summary"]["solo_distance_m"] == 4 * 600


@needs_osrm
def test_an_uploaded_map_is_used_and_goes_with_its_last_plan(server, tmp_path):
    grid = ("grid.osm", write_tiny_map(tmp_path).read_bytes())
    good = server.submit(commuters=ON_THE_GRID, roads=grid)
    off_the_map = server.submit(commuters=ON_THE_GRID.replace(b"42.26", b"42.1"), roads=grid)
    assert stored(server, good)["travel"]["description"] == "the road map grid.osm"
    assert "from the nearest connected road of grid.osm" in server.wait(off_the_map)["error"]
    server.client.delete(f"/api/plans/{good}")
    assert list(server.data.rglob("map.osrm*"))
    server.client.delete(f"/api/plans/{off_the_map}")
    assert contents(server.data).keys() == {"plans", "plans/lock"}


def services(request):
    """Geocodio, and a GraphHopper for which every drive takes ten minutes."""
    asked = json.loads(request.body)
    if request.path.endswith("matrix"):
        times = [[600 * (a != b) for b in asked["to_points"]] for a in asked["from_points"]]
        return 200, {"times": times, "distances": times}
    best = {"location": {"lat": 42.26, "lng": -83.76}, "formatted_address": "Town"}
    best |= {"accuracy": 1, "accuracy_type": "rooftop"}
    return 200, {"results": [{"query": query, "response": {"results": [best]}} for query in asked]}


def test_requests_choose_among_what_the_server_was_started_with(serve, tmp_path):
    mock = serve(services)
    url = mock.url
    (unusable := tmp_path / "town.osm.pbf").write_bytes(b"no map")
    flags = ("--roads", unusable, "--router", "graphhopper", "--router-url", url)
    flags += ("--geocoder", "geocodio", "--geocoder-url", url)
    table = ("staff.csv", b"id,address,work_lat,work_lon,arrive,depart\na,1 Elm St,42.29,-83.74,8:00,17:00")
    with app_server(tmp_path / "data", *flags, environment={"GEOCODIO_API_KEY": "key"}) as server:
        offered = server.client.get("/api/setup")
        assert [each["name"] for each in offered.json()["travel"]] == [
            "town.osm.pbf",
            "graphhopper",
            "estimate",
            "example",
        ]
        (home,) = server.post(path="/api/inspect", commuters=table).json()["homes"]
        assert (home["lat"], home["lon"]) == pytest.approx((42.26, -83.76))
        routed = server.submit({**QUICK, "travel": "graphhopper"}, commuters=table)
        assert stored(server, routed)["summary"]["solo_distance_m"] == 2 * 600
        assert "staff.geocoded.csv" in server.status(routed)["files"]
        by_default = server.wait(server.submit(commuters=table))
        assert (by_default["options"]["travel"], by_default["state"]) == ("town.osm.pbf", "failed")
        assert str(tmp_path) not in offered.text + by_default["error"]

        # A client that gives up on a slow geocoder ends the work, and its upload goes.
        mock.mishaps.append("hang")
        request = server.client.build_request(
            "POST", "/api/inspect", files={"commuters": table[1].replace(b"Elm", b"Oak")}
        )
        with closing(HTTPConnection(request.url.host, request.url.port)) as connection:
            connection.request("POST", "/api/inspect", request.read(), dict(request.headers))
            until(lambda: not mock.mishaps)
            assert list(server.data.glob("plans/.*"))
        until(lambda: not list(server.data.glob("plans/.*")))
