import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from commutepool.intake.generate import generate_community
from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG, SparseLegs
from commutepool.system.errors import ServiceError
from commutepool.travel import open_legs
from commutepool.travel.estimate import Estimate
from commutepool.travel.leg_cache import LegCache
from commutepool.travel.lookup import Lookup
from commutepool.travel.merge import merge
from commutepool.travel.source import TravelSource

PLACES = generate_community(10, seed=0).places


class Counted(TravelSource):
    """A map on which driving north is slower, and which counts the legs that it is asked for."""

    description = "a test map"

    def __init__(self, key="map", most=None):
        self.key, self.most, self.asked = key, most, 0

    def cache_key(self):
        return self.key

    def table(self, sources, targets):
        if self.asked == self.most:
            raise ServiceError("It is down.")
        self.asked += len(sources) * len(targets)
        time_s, distance_m = Estimate().table(sources, targets)
        return time_s + np.array([[b.lat > a.lat for b in targets] for a in sources]), distance_m


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("COMMUTEPOOL_CACHE", str(tmp_path))
    return tmp_path


def all_legs(source, places=PLACES, slowdown=0):
    """Every pair, asked for a row at a time."""
    lookup, everywhere = Lookup(source, places, slowdown), np.arange(len(places))
    legs = lookup.legs(lookup.block(row[None], everywhere) for row in everywhere)
    return np.array(legs.between(everywhere[:, None], everywhere))


def asked_for_true_legs(places=PLACES, key="map"):
    source = Counted(key)
    assert np.array_equal(all_legs(source, places), Counted().table(places, places))
    return source.asked


def test_a_second_run_asks_nothing():
    assert [asked_for_true_legs(), asked_for_true_legs()] == [25 * 25, 0]


def test_the_cache_goes_by_map_and_coordinates_not_by_names_or_order():
    asked_for_true_legs()
    assert asked_for_true_legs([replace(place, name="x") for place in PLACES[::-2] * 2]) == 0
    assert asked_for_true_legs([*PLACES[:-1], replace(PLACES[-1], lat=42.5)]) == 2 * 25 - 1
    assert asked_for_true_legs(key="another map") == 25 * 25


def test_only_the_wanted_legs_are_returned_whatever_the_cache_holds():
    asked_for_true_legs()
    lookup = Lookup(Counted(), PLACES)
    first = lookup.legs([np.array([30, 3])])
    assert lookup.legs([np.array([3, 7]), np.array([7])], besides=first).keys.tolist() == [3, 7, 30]


def test_slowdown_lengthens_times_only_and_is_not_cached():
    slow = all_legs(Counted(), slowdown=100)
    time_s, distance_m = all_legs(Counted())
    assert np.array_equal(slow, [2 * time_s, distance_m])
    assert asked_for_true_legs() == 0


def test_no_route_is_remembered_and_stays_no_route():
    class Closed(Counted):
        def table(self, sources, targets):
            time_s, distance_m = super().table(sources, targets)
            return time_s, np.full_like(distance_m, NO_LEG)

    assert (all_legs(Closed(), slowdown=50) == NO_LEG).all()
    assert (all_legs(Counted(most=0)) == NO_LEG).all()


def test_what_came_before_a_failure_is_kept():
    with pytest.raises(ServiceError):
        all_legs(Counted(most=10 * 25))
    assert asked_for_true_legs() == 15 * 25


@pytest.mark.parametrize("damage", ["emptied", "cut", "flipped", "retyped", "rewritten"])
def test_a_damaged_file_is_asked_for_again(cache, damage):
    asked_for_true_legs()
    [path] = cache.rglob("*.npz")
    content = path.read_bytes()
    flipped = content[:-900] + bytes([content[-900] ^ 1]) + content[-899:]
    path.write_bytes({"emptied": b"", "cut": content[:-900], "flipped": flipped}.get(damage, content))
    if damage == "retyped":
        path.write_bytes(content.replace(b"'<i4'", b"'<i2'"))
    if damage == "rewritten":
        with np.load(path) as stored:
            arrays = dict(stored)
        np.savez(path, **arrays | {"time_s": arrays["time_s"] + 1})
    assert [asked_for_true_legs(), asked_for_true_legs()] == [25 * 25, 0]


def test_the_files_of_the_first_release_are_still_used(cache):
    asked_for_true_legs()
    [path] = cache.rglob("*.npz")
    path.rename(path.with_stem("0" * 32))
    assert asked_for_true_legs() == 0


def test_runs_at_once_all_get_true_legs():
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(asked_for_true_legs, [PLACES[first:] for first in range(12)]))
    assert asked_for_true_legs() == 0


def test_a_run_killed_while_it_writes_misleads_no_other_and_is_swept_up_later(cache):
    script = """
import os, numpy
from commutepool.model.community import Place
from commutepool.travel.leg_cache import LegCache
from commutepool.travel.merge import merge
numpy.savez = lambda file, **_: (file.write(b"PK"), file.flush(), os._exit(9))
LegCache("map", [Place("home", "a", 1, 2)]).write(merge(1, []))
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9
    [partial] = cache.glob("legs/*/*")
    assert asked_for_true_legs(PLACES[:5]) == 25
    assert partial.exists()  # For all that a run knows, its writer lives.
    os.utime(partial, (0, 0))
    asked_for_true_legs()
    assert not partial.exists()


def test_a_full_disk_does_not_fail_the_run(cache, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(np, "savez", full)
    assert asked_for_true_legs() == 25 * 25
    assert not list(cache.glob("legs/*/*"))


def test_a_cache_folder_that_cannot_be_made_does_not_fail_the_run(cache):
    (cache / "legs").write_text("a file in the way")
    assert asked_for_true_legs() == 25 * 25


@pytest.mark.parametrize("size", [10, 2**31])
def test_merging_sorts_and_keeps_the_first_of_each_pair(size):
    last = size * size - 1
    parts = [
        SparseLegs(size, np.array(keys), np.array(values), np.array(values))
        for keys, values in (([last, 2], [1, 2]), ([2, 0], [3, 4]))
    ]
    legs = merge(size, parts)
    assert (legs.keys.tolist(), legs.time_s.tolist()) == ([0, 2, last], [4, 2, 1])


def test_points_that_osrm_tells_apart_do_not_share_their_cached_legs():
    places = [Place("home", "a", lat, -83.7) for lat in (42.269576, 42.2695765, 42.269577)]
    assert LegCache("key", places).stand_in.tolist() == [0, 1, 1]


@pytest.mark.parametrize("source", [Counted, Estimate])
def test_overlapping_blocks_give_each_true_leg_once_across_chunks(monkeypatch, source):
    monkeypatch.setattr(open_legs, "LEGS_AT_ONCE", 7)
    rng, places = np.random.default_rng(0), (*PLACES, PLACES[3])
    lookup, blocks = Lookup(source(), places, slowdown=100), rng.integers(len(places) ** 2, size=(9, 60))
    legs = lookup.legs(blocks[4:], besides=lookup.legs(blocks[:4]))
    time_s, distance_m = (table.ravel()[legs.keys] for table in source().table(places, places))
    assert np.array_equal(legs.keys, np.unique(blocks))
    assert np.array_equal([legs.time_s, legs.distance_m], [2 * time_s, distance_m])


def test_no_pair_is_asked_for_twice():
    source, everywhere = Counted(key=None), np.arange(len(PLACES))
    lookup = Lookup(source, PLACES)
    lookup.legs(lookup.block(everywhere[:end], everywhere) for end in (5, 5, 9))
    assert source.asked == 9 * 25
