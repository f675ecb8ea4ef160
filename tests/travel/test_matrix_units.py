import json
from dataclasses import replace

import numpy as np
import pytest

import commutepool as cp
from commutepool.model.community import Commuter, Place, Site
from commutepool.system.errors import InputError
from commutepool.travel.estimate import Estimate
from commutepool.travel.matrix.units import SIZE
from commutepool.travel.matrix_file import Matrix
from tests.support.command import read_table

RNG = np.random.default_rng(1)
# Two villages, 20 km east and west of the plant.
PLACES = [
    Place("site", "Plant", 42.3, -83.7),
    *(Place("home", f"e{n}", 42.3 + RNG.normal(0, 0.02), -83.7 + (-1) ** n * 0.25) for n in range(12)),
]
UNPLACED = [replace(place, lat=None, lon=None) for place in PLACES]
TIME_S, DISTANCE_M = Estimate().table(PLACES, PLACES)


def written(folder, time="s", distance="m"):
    content = {"ids": [place.name for place in PLACES], "durations": (TIME_S / SIZE[time]).tolist()}
    if distance:
        content["distances"] = (DISTANCE_M / SIZE[distance]).tolist()
    (folder / "m.json").write_text(json.dumps(content))
    return folder / "m.json"


@pytest.mark.parametrize("time", ["s", "min", "h", "ms"])
@pytest.mark.parametrize("distance", ["m", "km", "mi", "ft", None])
def test_units_that_are_not_named_are_refused_and_those_named_are_read(tmp_path, time, distance):
    path = written(tmp_path, time, distance)
    if time != "s" or distance not in ("m", None):
        flag = f"time.? {time}" if time != "s" else f"distance.? {distance}"
        with pytest.raises(InputError, match=f"Read as seconds.*{flag}"):
            Matrix(path).faults(PLACES)
    source = Matrix(path, time, distance)
    for places in (PLACES, UNPLACED):
        assert not source.faults(places)
        assert not any(note.startswith("Warning") for note in source.notes(places))
    assert (source.table(PLACES, PLACES)[0] == TIME_S).all()


@pytest.mark.parametrize("units", [("min", "km"), ("min", "m"), ("min", None), ("s", "km"), ("h", "mi")])
def test_wrong_units_show_without_coordinates(tmp_path, units):
    with pytest.raises(InputError, match="would fit"):
        Matrix(written(tmp_path, *units)).faults(UNPLACED)


@pytest.mark.parametrize(
    ("real", "named"),
    [(("s", "m"), ("min", "m")), (("min", "km"), ("min", None)), (("s", "mi"), ("s", "km"))],
)
def test_a_wrong_flag_is_refused_too(tmp_path, real, named):
    with pytest.raises(InputError, match="would fit"):
        Matrix(written(tmp_path, *real), *named).faults(PLACES)


def test_a_user_who_insists_and_coordinates_that_are_made_up_get_a_warning(tmp_path):
    assert Matrix(written(tmp_path, "min", "km"), "s", "m").notes(PLACES)[-1].startswith("Warning: Read as")
    huddled = [replace(place, lat=1 + at / 500, lon=1) for at, place in enumerate(PLACES)]
    assert "the coordinates" in Matrix(written(tmp_path)).notes(huddled)[-1]


def test_an_unknown_unit_is_refused_with_the_choices():
    with pytest.raises(InputError, match=r"matrix.time. is 'days'. Give one of: s, min, h, ms"):
        Matrix("m.csv", time="days")


@pytest.fixture
def unplaced():
    rows = (Commuter(place.name, None, None, "Plant", 28_800, 61_200) for place in PLACES[1:])
    return cp.Community(tuple(rows), (Site("Plant"),))


def test_times_alone_make_a_plan_that_states_no_distance(tmp_path, unplaced):
    source, out = Matrix(written(tmp_path, "min", None), "min"), tmp_path / "out"
    cp.plan(unplaced, travel=source, neighborhood_size=6, iterations=50, workers=1).save(out)
    plan = cp.load_plan(out)
    assert not cp.broken_rules(plan)
    saved = json.loads((out / "plan.json").read_text())
    assert (saved["format"], saved["summary"]["distance_m"], saved["neighborhoods"][0]["distance_m"]) == (
        2,
        None,
        None,
    )
    assert saved["summary"]["solo_driving_s"] == TIME_S[0].sum() + TIME_S[:, 0].sum()
    villages = sorted(sorted(int(name[1:]) % 2 for name in part.commuters) for part in plan.neighborhoods)
    assert villages == [[0] * 6, [1] * 6]
    assert {row["leg_m"] for row in read_table(out / "stops.csv")} == {""}
    route = json.loads((out / "routes.geojson").read_text())["features"][0]
    assert (route["geometry"], route["properties"]["distance_m"]) == (None, None)
    page = (out / "report.html").read_text(encoding="utf-8").split("<script")[0]
    assert "Distance is unknown" in page
    assert "There is no map" in page
    assert " km" not in page


def test_homes_without_coordinates_need_a_matrix(unplaced):
    with pytest.raises(InputError, match=r"home of 'e0' has no coordinates.*matrix"):
        cp.plan(replace(unplaced, sites=(Site("Plant", 42.3, -83.7),)), iterations=1)
