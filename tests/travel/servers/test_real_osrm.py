import socket
import subprocess
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from commutepool.model.community import Place
from commutepool.travel.roads import Roads
from commutepool.travel.servers import Server
from tests.support.tiny_map import ISLAND, SOUTH, WEST, needs_osrm, write_tiny_map

pytestmark = needs_osrm


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """Embedded OSRM, and a real server on the same map that takes only 7 by 7."""
    roads = Roads(write_tiny_map(tmp_path_factory.mktemp("map")))
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        port = unused.getsockname()[1]
    # Started without its Python wrapper, which would leave it running.
    program = next(Path(find_spec("osrm").origin).parent.rglob("osrm-routed*"))
    options = f"--ip 127.0.0.1 --port {port} --threads 1 --max-table-size 7".split()
    with subprocess.Popen([program, roads.dataset(), *options], stdout=subprocess.PIPE, text=True) as routed:
        try:
            assert any("waiting for requests" in line for line in routed.stdout)
            yield roads, Server("osrm", f"http://127.0.0.1:{port}")
        finally:
            routed.kill()


def homes(points):
    return [Place("home", f"c{n}", round(lat, 6), round(lon, 6)) for n, (lat, lon) in enumerate(points)]


POINTS = (np.random.default_rng(0).uniform(0, 0.05, (23, 2)) + np.array([SOUTH, WEST])).tolist()


def test_the_server_gives_what_embedded_osrm_does(sources):
    places = homes([*POINTS, POINTS[0]])
    embedded, served = (source.table(places, places[3:]) for source in sources)
    np.testing.assert_array_equal(served, embedded)
    assert embedded[0].max() > 300


def test_both_find_the_same_places_off_the_map(sources):
    places = homes([*POINTS[:4], ISLAND, *POINTS[4:], (SOUTH - 0.1, WEST)])
    assert [list(source.faults(places)) for source in sources] == [[4, 24]] * 2
