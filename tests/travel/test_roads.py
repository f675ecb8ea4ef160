import bz2
import gzip
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import commutepool as cp
from commutepool.model.community import Community, Commuter, Place, Site
from commutepool.system.errors import InputError
from commutepool.travel import prepare_map
from commutepool.travel import roads as module
from commutepool.travel.roads import Roads
from tests.support.tiny_map import ISLAND, SOUTH, STEP, WEST, needs_osrm, write_tiny_map

CORNER = Place("site", "Work", SOUTH, WEST)
HOMES = [Place("home", f"h{n}", SOUTH + 2 * n * STEP, WEST + (n % 5 + 0.5) * STEP) for n in range(1, 12)]


@pytest.fixture(scope="module")
def roads(tmp_path_factory):
    return Roads(write_tiny_map(tmp_path_factory.mktemp("map")))


def plan(roads, *homes, **options):
    rows = (Commuter(f"c{n}", *home, "Work", 28_800, 61_200, row=n + 2) for n, home in enumerate(homes))
    community = Community(tuple(rows), (Site("Work", SOUTH, WEST),), source="staff.csv")
    return cp.plan(community, travel=roads, iterations=50, bounds=False, workers=1, **options)


@needs_osrm
def test_legs_follow_the_streets(roads):
    # Ten blocks north and ten east are 2,222 + 1,650 m, and the straight line is 2,770 m.
    across = Place("home", "x", SOUTH + 10 * STEP, WEST + 10 * STEP)
    assert roads.table([CORNER], [across])[1][0, 0] == pytest.approx(3872, abs=10)
    # The third street is one-way to the east.
    ends = [Place("home", "x", SOUTH + 2 * STEP, WEST + east * STEP) for east in (1.2, 1.8)]
    distance_m = roads.table(ends, ends)[1]
    assert distance_m[0, 1] == pytest.approx(99, abs=2)
    assert distance_m[1, 0] > 600


@needs_osrm
def test_blocks_and_processes_change_no_leg(roads, monkeypatch):
    expected = roads.table(HOMES, HOMES)
    monkeypatch.setattr(module, "BLOCK_CELLS", 35)
    assert np.array_equal(roads.table(HOMES, HOMES), expected)
    monkeypatch.setattr(module, "PLACES_FOR_WORKERS", 0)
    fresh, blocks = Roads(roads.path), [(np.full(11, row), np.arange(11)) for row in range(11)]
    assert np.array_equal(np.stack(list(fresh.answer(HOMES, blocks, workers=2)), axis=1), expected)
    assert "_engine" not in vars(fresh)  # The other processes did all the work.


@needs_osrm
def test_processes_change_no_shape(roads, monkeypatch):
    monkeypatch.setattr(module, "SHAPES_FOR_WORKERS", 0)
    monkeypatch.setattr(module, "SHAPES_AT_ONCE", 4)
    fresh, legs = Roads(roads.path), [(CORNER, home) for home in HOMES]
    assert fresh.many_shapes(legs, workers=2) == roads.shapes(legs)
    assert "_engine" not in vars(fresh)


@needs_osrm
@pytest.mark.parametrize(("home", "km"), [((SOUTH - 0.05, WEST), "5.6"), (ISLAND, "1.1")])
def test_a_home_off_the_map_or_on_a_cut_off_road_names_its_row(roads, home, km):
    homes = (SOUTH + 0.01, WEST), home
    for _ in ("measured", "cached"):
        with pytest.raises(
            InputError, match=rf"staff.csv, row 3 \(id c1\).*{km} km from the nearest connected"
        ):
            plan(Roads(roads.path), *homes)
    found = plan(roads, *homes, skip_bad_rows=True)
    assert (found.summary.commuters, [trip.commuter for trip in found.unserved]) == (1, ["c1", "c1"])


@needs_osrm
def test_a_home_within_a_kilometer_of_a_road_is_served_there_with_a_note(roads):
    found = plan(roads, (SOUTH + 0.01, WEST), (SOUTH - 0.005, WEST + 0.02))
    assert found.summary.commuters == 2
    assert found.community.notes == (
        "Vehicles stop at the nearest connected road, which is over 250 m from: c1 (555 m).",
    )


@needs_osrm
def test_a_plan_has_the_shapes_of_its_roads(roads):
    found = plan(roads, (SOUTH + 0.01, WEST + 0.01))
    assert set(found.shapes) == {(0, 1), (1, 0)}
    assert found.travel.description == "the road map grid.osm"
    assert [feature.kind for feature in found.backdrop.features] == ["street"]


@needs_osrm
def test_two_runs_at_once_prepare_a_compressed_map(roads, tmp_path):
    for name, packer in (("a.osm.gz", gzip), ("b.OSM.bz2", bz2)):
        (tmp_path / name).write_bytes(packer.compress(roads.path.read_bytes()))
    with ThreadPoolExecutor(3) as pool:
        names = "a.osm.gz", "a.osm.gz", "b.OSM.bz2"
        tables = list(pool.map(lambda name: Roads(tmp_path / name).table(HOMES, HOMES), names))
    assert all(np.array_equal(table, roads.table(HOMES, HOMES)) for table in tables)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.osm.gz", "b.OSM.bz2"]
    assert not list(roads.dataset().parents[1].glob("partial-*"))


@needs_osrm
@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("none.osm", None, "cannot be read"),
        ("map.txt", b"a", "is not named like a map"),
        ("map.osm.pbf", b"<html>Not found</html>", "is not a road map that OSRM can use"),
    ],
)
def test_a_file_that_is_no_map(tmp_path, name, content, words):
    if content:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name} {words}"):
        Roads(tmp_path / name).dataset()


@needs_osrm
@pytest.mark.parametrize("damage", ["cut", "flipped", "lost"])
def test_a_damaged_map_in_the_cache_is_prepared_again(roads, tmp_path, monkeypatch, damage):
    folder, prepared = roads.dataset().parent, []
    monkeypatch.setenv("COMMUTEPOOL_CACHE", str(tmp_path))
    graph = shutil.copytree(folder, tmp_path / "maps" / folder.name) / "map.osrm.hsgr"
    content = graph.read_bytes()

    def run(_, work, tool, *arguments):
        prepared.append(tool)
        shutil.copytree(
            folder,
            work,
            dirs_exist_ok=True,
            ignore=shutil.ignore_patterns("*.txt") if tool == "contract" else lambda _, names: names,
        )

    monkeypatch.setattr(prepare_map, "_run", run)
    graph.unlink()
    if damage != "lost":
        graph.write_bytes(content[:-900] if damage == "cut" else content[:-1] + b"\1")
    for _ in range(2):
        assert np.array_equal(Roads(roads.path).table(HOMES, HOMES), roads.table(HOMES, HOMES))
    assert (prepared, graph.read_bytes()) == (["extract", "contract"], content)


@pytest.mark.parametrize(
    ("status", "said", "words"),
    [
        (247, "", "ran out of memory"),
        (1, "[error] std::bad_alloc", "ran out of memory"),
        (1, "[error] No space left on device", "The disk is full.*COMMUTEPOOL_CACHE"),
        (241, "", "was stopped"),
    ],
)
def test_a_tool_that_fails_for_want_of_room_does_not_blame_the_map(
    tmp_path, monkeypatch, status, said, words
):
    (tmp_path / "map.osm").touch()
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: subprocess.CompletedProcess([], status, "", said))
    with pytest.raises(InputError, match=words):
        prepare_map.prepare_map(tmp_path / "map.osm", "key", tmp_path)


def test_without_osrm_it_names_the_python_that_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "osrm", None)
    with pytest.raises(InputError, match=r"`roads` needs the package osrm-bindings.*pip install.*`router`"):
        plan(Roads("region.osm.pbf"), (SOUTH, WEST + 0.01))
