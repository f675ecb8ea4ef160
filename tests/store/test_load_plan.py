import json
import shutil
from dataclasses import fields, replace
from pathlib import Path

import jsonschema
import numpy as np
import pytest

from commutepool.api.load_plan import load_plan
from commutepool.check.check_plan import broken_rules
from commutepool.model.legs import SparseLegs, legs_among
from commutepool.store.plan_schema import json_schema
from commutepool.system.errors import InputError
from tests.support.command import contents
from tests.support.plans import small_plan
from tests.support.worked_plan import furnished_plan, worked_plan

STORED = Path(__file__).parent / "format-1"
SCHEMA = Path(__file__).parents[2] / "docs" / "plan.schema.json"


def assert_same(plan, other):
    everywhere = np.arange(plan.legs.size)
    ours, theirs = legs_among(plan.legs, everywhere), legs_among(other.legs, everywhere)
    assert np.array_equal([ours.time_s, ours.distance_m], [theirs.time_s, theirs.distance_m])
    for field in fields(plan):
        assert field.name == "legs" or getattr(plan, field.name) == getattr(other, field.name)


def sparse(plan):
    legs = plan.legs
    keys = np.arange(legs.size**2)
    return replace(plan, legs=SparseLegs(legs.size, keys, legs.time_s.ravel(), legs.distance_m.ravel()))


def edit(folder, change):
    document = json.loads((folder / "plan.json").read_bytes())
    change(document)
    (folder / "plan.json").write_text(json.dumps(document))


@pytest.mark.parametrize(
    "make",
    [
        small_plan,
        furnished_plan,
        lambda: sparse(furnished_plan()),
        lambda: worked_plan(offset_s=-28_000),
        lambda: furnished_plan('"}, {"commuter": ', "Zoë\n李", "007", "</script>"),
    ],
)
def test_a_saved_plan_loads_as_it_was_and_fits_the_schema(tmp_path, make):
    plan = make()
    plan.save(tmp_path / "first")
    loaded = load_plan(tmp_path / "first")
    assert_same(loaded, plan)
    loaded.save(tmp_path / "second")
    assert contents(tmp_path / "first") == contents(tmp_path / "second")
    jsonschema.validate(
        json.loads((tmp_path / "first" / "plan.json").read_bytes()), json.loads(SCHEMA.read_bytes())
    )


def test_the_published_schema_is_current():
    assert json.loads(SCHEMA.read_bytes()) == json.loads(json_schema()), "See the top of plan_schema.py."


def test_a_stored_plan_of_format_1_opens():
    """The folder was written once and must never be written again: it stands for the users' plans."""
    assert_same(load_plan(STORED), furnished_plan())


@pytest.fixture
def saved(tmp_path):
    return shutil.copytree(STORED, tmp_path / "plan")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda plan: plan.update(format=3, vehicles=None), "format 3.*Upgrade"),
        (lambda plan: plan.pop("vehicles"), "vehicles: Field required"),
        (
            lambda plan: plan["vehicles"][1]["stops"][0].update(time_s="8:00"),
            r"vehicles\[1\].stops\[0\].time_s",
        ),
        (lambda plan: plan["rules"].update(capacity=0), "`capacity` is 0"),
        (lambda plan: plan["commuters"][0].update(site="Lab"), "'Lab' is not under sites"),
        (lambda plan: plan["commuters"][2].update(arrive_s=None), "both null"),
        (lambda plan: plan["commuters"].append(plan["commuters"][0]), "listed twice"),
        (lambda plan: plan["sites"].append(plan["sites"][0]), "a site twice"),
        (lambda plan: plan["commuters"][0].update(home_lat=40), "no travel times for the home 'a'"),
    ],
)
def test_a_bad_edit_is_explained(saved, change, message):
    edit(saved, change)
    with pytest.raises(InputError, match=message):
        load_plan(saved)


@pytest.mark.parametrize("name", ["plan.json", "legs.npz"])
def test_a_damaged_or_missing_file_is_named(saved, name):
    whole = (saved / name).read_bytes()
    for damaged in (b"", b"[]", b"\x80\x81", b"[" * 5000, whole[: len(whole) // 2]):
        (saved / name).write_bytes(damaged)
        with pytest.raises(InputError, match=name):
            load_plan(saved)
    (saved / name).unlink()
    with pytest.raises(InputError, match=name):
        load_plan(saved)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plan_saved_by_a_windows_editor_opens(saved, encoding):
    path = saved / "plan.json"
    path.write_text(path.read_text(), encoding=encoding, newline="\r\n")
    assert load_plan(saved).summary.vehicles == 2


def test_whole_numbers_may_have_a_point(saved):
    path = saved / "plan.json"
    path.write_text(json.dumps(json.loads(path.read_text(), parse_int=float)))
    assert_same(load_plan(saved), load_plan(STORED))
    edit(saved, lambda plan: plan["vehicles"][0]["stops"][0].update(time_s=27_900.5))
    with pytest.raises(InputError, match="time_s: Input should be a valid integer"):
        load_plan(saved)


@pytest.mark.parametrize("form", [lambda plan: plan, sparse])
def test_commuters_can_be_removed_and_reordered_by_hand(tmp_path, form):
    def without_c(plan):
        plan["commuters"] = plan["commuters"][1::-1]
        plan["vehicles"].pop()
        plan["summary"].update(commuters=2, vehicles=1, distance_m=40_000, solo_distance_m=36_000)
        plan["summary"].update(vehicles_bound=None, distance_bound_m=None, note="c has left")

    form(furnished_plan()).save(tmp_path)
    edit(tmp_path, without_c)
    plan = load_plan(tmp_path)
    assert not broken_rules(plan)
    assert list(plan.shapes) == [(plan.community.home_index["b"], 0)]
