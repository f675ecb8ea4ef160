import math

import numpy as np
import pytest

from commutepool.model.community import Place
from commutepool.travel import all_times
from commutepool.travel.all_times import look_up_times_s, stored_times_s
from commutepool.travel.roads import Roads
from tests.support.tiny_map import SOUTH, STEP, WEST, needs_osrm, write_tiny_map

pytestmark = needs_osrm
HOMES = [Place("home", f"h{n}", SOUTH + 2 * n * STEP, WEST + (n % 5 + 0.5) * STEP) for n in range(11)]


@pytest.fixture(scope="module")
def roads(tmp_path_factory):
    found = Roads(write_tiny_map(tmp_path_factory.mktemp("map")))
    found._dataset = found.dataset()
    return found


@pytest.fixture(autouse=True)
def _own_cache(roads, monkeypatch, tmp_path):
    monkeypatch.setenv("COMMUTEPOOL_CACHE", str(tmp_path))
    monkeypatch.setattr(all_times, "PLACES_IN_BLOCK", 4)


def look_up(roads, places, remaining_s=math.inf):
    return look_up_times_s(roads, places, 1, lambda: remaining_s)


def test_the_times_are_the_maps_and_are_kept_for_the_same_places(roads):
    time_s, distance_m = roads.table(HOMES, HOMES)
    assert np.array_equal(look_up(roads, HOMES), time_s)
    assert np.array_equal(stored_times_s(roads, HOMES), time_s)
    assert stored_times_s(roads, HOMES[::-1]) is None
    assert np.array_equal(roads.table(HOMES, HOMES)[1], distance_m)


def test_a_damaged_table_is_not_used(roads, tmp_path):
    time_s = look_up(roads, HOMES)
    (path,) = tmp_path.glob("times/*/*.npz")
    path.write_bytes(path.read_bytes().replace(time_s[3].tobytes(), time_s[4].tobytes()))
    assert stored_times_s(roads, HOMES) is None


def test_nothing_is_kept_when_time_runs_out(roads):
    assert look_up(roads, HOMES, remaining_s=0) is None
    assert stored_times_s(roads, HOMES) is None


def test_only_a_few_tables_are_kept(roads, tmp_path):
    for size in range(2, 8):
        look_up(roads, HOMES[:size])
    assert len(list(tmp_path.glob("times/*/*"))) == all_times.KEPT_TABLES
    assert stored_times_s(roads, HOMES[:7]) is not None
