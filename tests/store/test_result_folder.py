import os
from dataclasses import replace
from functools import partial

import pytest

from commutepool.api.save_days import save_days
from commutepool.api.save_plan import require_writable
from commutepool.store.own_files import PLAN_FILES
from commutepool.system.errors import BrokenPlanError, InputError
from tests.support.command import contents
from tests.support.worked_plan import furnished_plan, worked_plan

USERS_FILES = dict.fromkeys(("commuters.csv", "checkpoint.npz", "geocoded.csv", "days.csv"), b"mine")


def test_a_new_result_replaces_all_of_the_old_and_nothing_else(tmp_path):
    worked_plan().save(tmp_path / "expected")
    (out := tmp_path / "out").mkdir()
    for name, content in USERS_FILES.items():
        (out / name).write_bytes(content)
    furnished_plan().save(out)
    worked_plan().save(out / "another")
    worked_plan().save(out)
    expected = contents(tmp_path / "expected")
    another = {"another": None} | {f"another/{name}": content for name, content in expected.items()}
    assert contents(out) == expected | USERS_FILES | another


def test_days_and_single_plans_replace_each_other(tmp_path):
    furnished_plan().save(tmp_path)
    furnished_plan().save(tmp_path / "Mon")
    save_days({"Mon": worked_plan(), "Tue": worked_plan()}, tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {
        "Mon",
        "Tue",
        "days.csv",
        "days.json",
        "report.html",
        "slips.html",
    }
    assert not (tmp_path / "Mon" / "moved.csv").exists()
    (tmp_path / "Tue" / "notes.txt").write_text("mine")
    furnished_plan().save(tmp_path)
    assert set(contents(tmp_path)) == {*PLAN_FILES, "Tue", "Tue/notes.txt"} - {"anonymous.txt"}


@pytest.mark.parametrize("name", PLAN_FILES)
def test_a_users_file_of_the_same_name_is_never_overwritten(tmp_path, name):
    (tmp_path / name).write_bytes(b"id,home_lat,home_lon\n")
    for attempt in (require_writable, partial(furnished_plan().save, anonymous=name == "anonymous.txt")):
        with pytest.raises(InputError, match=f"{name} is in the way"):
            attempt(tmp_path)
    assert contents(tmp_path) == {name: b"id,home_lat,home_lon\n"}


def test_a_plan_json_that_was_ruined_by_hand_is_replaced(tmp_path):
    worked_plan().save(tmp_path)
    before = contents(tmp_path)
    (tmp_path / "plan.json").write_text("oops")
    worked_plan().save(tmp_path)
    assert contents(tmp_path) == before


def test_require_writable_leaves_no_trace(tmp_path):
    require_writable(tmp_path / "new" / "deep")
    assert not contents(tmp_path)
    (tmp_path / "Mon").touch()
    with pytest.raises(InputError, match="is a file"):
        require_writable(tmp_path / "Mon" / "out")
    with pytest.raises(InputError, match="Mon is in the way"):
        require_writable(tmp_path, days=["Mon"])


def test_a_broken_plan_is_not_written(tmp_path):
    plan = worked_plan()
    with pytest.raises(BrokenPlanError, match="neither served nor listed"):
        replace(plan, vehicles=plan.vehicles[:1]).save(tmp_path / "out")
    assert not contents(tmp_path)


def test_the_draft_of_a_run_killed_long_ago_is_swept_away(tmp_path):
    for name in ("old", "live"):
        (tmp_path / f".commutepool-draft-{name}" / "new").mkdir(parents=True)
    os.utime(tmp_path / ".commutepool-draft-old", (0, 0))
    worked_plan().save(tmp_path)
    assert [path.name for path in tmp_path.glob(".*")] == [".commutepool-draft-live"]
