import csv
import json
from dataclasses import replace

import jsonschema
import pytest

from commutepool.api.save_plan import save_plan
from commutepool.check.check_plan import broken_rules
from commutepool.store.load_plan import load_plan
from commutepool.store.plan_json import write_plan_json
from commutepool.system.errors import InputError
from tests.check.test_check_plan import changed, with_rider
from tests.store.test_load_plan import SCHEMA, STORED, assert_same, edit
from tests.support.fleet_plan import fleet_plan
from tests.support.worked_plan import furnished_plan


@pytest.fixture
def saved(tmp_path):
    save_plan(fleet_plan(), tmp_path)
    return tmp_path


def test_format_1_is_written_byte_for_byte_as_it_was(tmp_path):
    write_plan_json(furnished_plan(), tmp_path / "plan.json")
    assert (tmp_path / "plan.json").read_bytes() == (STORED / "plan.json").read_bytes()


@pytest.mark.parametrize(
    ("plan", "number"),
    [
        (changed("rules", capacity=8, extra_ride=0, walk=0), 1),
        (changed("rules", capacity=9), 2),
        (changed("rules", windows="shift"), 2),
        (changed("rules", extra_ride=1), 2),
        (changed("rules", boarding_time=30), 2),
        (with_rider("c", stop_time_s=30), 2),
        (with_rider("c", needs=("ramp",)), 2),
    ],
)
def test_any_new_rule_makes_format_2(tmp_path, plan, number):
    write_plan_json(plan, tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_bytes())["format"] == number


def test_a_plan_with_every_new_rule_loads_as_it_was_and_fits_the_schema(saved):
    assert_same(load_plan(saved), fleet_plan())
    document = json.loads((saved / "plan.json").read_bytes())
    jsonschema.validate(document, json.loads(SCHEMA.read_bytes()))
    van, car = document["vehicles"]
    assert van["stops"][4] == {"action": "charge", "site": "Work", "time_s": 28_620, "until_s": 30_420}
    assert (van["type"], car["stops"][0]["stop"], document["summary"]["cost"]) == ("van", "Corner", 140)
    save_plan(fleet_plan(), saved)  # Its wider tables are known as its own.


def test_a_charge_can_be_removed_or_spoiled_by_hand(saved):
    edit(saved, lambda plan: plan["vehicles"][0]["stops"][4].pop("until_s"))
    with pytest.raises(InputError, match=r"vehicles\[0\].stops\[4\].until_s: Field required"):
        load_plan(saved)
    edit(saved, lambda plan: plan["vehicles"][0]["stops"].pop(4))
    plan = load_plan(saved)
    assert broken_rules(plan) == ["Vehicle V1 reaches b with -0.60 kWh, below its reserve of 0.50 kWh."]
    assert replace(plan.vehicles[0], charges=fleet_plan().vehicles[0].charges) == fleet_plan().vehicles[0]


def test_the_tables_give_types_walks_and_charges(saved):
    riders, stops = (
        list(csv.DictReader((saved / name).read_text(encoding="utf-8-sig").splitlines()))
        for name in ("riders.csv", "stops.csv")
    )
    # 300 m take 240 s, and the direct trip is still that from the door.
    keys = ("type", "meeting_point", "walk_m", "leave_home", "pickup", "direct_min")
    assert [riders[-1][key] for key in keys] == ["car", "Corner", "300", "07:50:48", "07:54:48", "5.0"]
    keys = ("action", "place", "time", "until", "battery_kwh")
    assert [stops[4][key] for key in keys] == ["charge", "Work", "07:57:00", "08:27:00", "4.5"]
    assert (stops[-2]["place"], stops[-2]["battery_kwh"]) == ("Corner", "")
