"""The release's ways to name a road map, a routing server and a geocoder keep working."""

import json
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, unquote

import pytest

import commutepool as cp

PLAN = "plan one.csv --iterations 50 --workers 1 --out new"


class Services(BaseHTTPRequestHandler):
    """OSRM, for which all places are 5 km apart, and Nominatim, which knows one house."""

    def do_GET(self):
        path, _, query = self.path.partition("?")
        status, reply = 400, {"code": "InvalidUrl"}
        if path == "/search":
            status, reply = 200, [{"lat": "42.25", "lon": "-83.7", "display_name": "1 Elm", "place_rank": 30}]
        elif path.startswith("/table/v1/driving/"):
            points, asked = unquote(path).rpartition("/")[2].split(";"), dict(parse_qsl(query))
            ends = [[points[int(at)] for at in asked[key].split(";")] for key in ("sources", "destinations")]
            meters = [[5000 * (source != target) for target in ends[1]] for source in ends[0]]
            seconds = [[leg / 10 for leg in row] for row in meters]
            status, reply = 200, {"code": "Ok", "durations": seconds, "distances": meters}
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(reply).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def url():
    with HTTPServer(("127.0.0.1", 0), Services) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def write_commuter(home_columns="home_lat,home_lon", home="42.25,-83.7"):
    rows = f"id,{home_columns},work_lat,work_lon,arrive,depart\na,{home},42.28,-83.73,8:00,17:00\n"
    Path("one.csv").write_text(rows)


def test_a_routing_server(url, command):
    write_commuter()
    command(f"{PLAN} --router osrm --router-url {url}")
    plan = cp.plan(cp.read_community("one.csv"), travel=cp.Server("osrm", url), iterations=50)
    assert plan.summary.distance_m == cp.load_plan("new").summary.distance_m == 4 * 5000

    command(f"{PLAN} --router osrm --router-url {url}/elsewhere", status=3)
    with pytest.raises(cp.ServiceError):
        cp.plan(plan.community, travel=cp.Server("osrm", f"{url}/elsewhere"))


def test_a_geocoder(url, command):
    write_commuter("address,city,state,zip", "1 Elm St,Town,MI,48104")
    command(f"{PLAN} --geocoder nominatim --geocoder-url {url}")
    read = cp.read_community("one.csv", geocoder=cp.Geocoder("nominatim", url))
    for community in (read, cp.load_plan("new").community):
        assert [(row.home_lat, row.home_lon) for row in community.commuters] == [(42.25, -83.7)]


def test_the_other_services_keep_their_names(url, monkeypatch):
    monkeypatch.setenv("GEOCODIO_API_KEY", "made-up")
    monkeypatch.setenv("GRAPHHOPPER_API_KEY", "made-up")
    for name in ("census", "geocodio"):
        assert cp.Geocoder(name, url).name == name
    for router in ("valhalla", "graphhopper"):
        assert router in cp.Server(router, url).description.lower()


@pytest.mark.skipif(sys.version_info < (3, 12), reason="embedded OSRM needs Python 3.12")
def test_a_road_map(command):
    corners = enumerate([(42.25, -83.7), (42.28, -83.7), (42.28, -83.73)], 1)
    nodes = "".join(f'<node id="{n}" version="1" lat="{lat}" lon="{lon}"/>' for n, (lat, lon) in corners)
    way = (
        '<way id="1" version="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/></way>'
    )
    Path("corner.osm").write_text(f'<?xml version="1.0"?>\n<osm version="0.6">{nodes}{way}</osm>')
    write_commuter()
    command(f"{PLAN} --roads corner.osm")
    roads = cp.Roads("corner.osm")
    plan = cp.plan(cp.read_community("one.csv"), travel=roads, iterations=50)
    assert plan.summary == cp.load_plan("new").summary
    # The road goes 3.33 km north and 2.47 km west.
    assert plan.summary.solo_distance_m == pytest.approx(2 * 5800, rel=0.01)
    assert roads.dataset().suffix == ".osrm"
