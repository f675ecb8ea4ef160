import pytest

import commutepool as cp
from commutepool.cli import demo
from tests.support.command import contents, read_table, run_command
from tests.support.planning_command import saved
from tests.support.tables import as_text


def test_the_demo_needs_no_input_and_says_where_its_results_are(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(demo, "SECONDS", 0.2)
    assert run_command("demo") == 0
    out = capsys.readouterr().out
    assert "synthetic" in out
    assert (tmp_path / out.splitlines()[-1].removeprefix("Open ")).is_file()
    summary = saved(tmp_path / "commutepool-demo")["summary"]
    assert summary["vehicles"] < summary["commuters"] == 100
    assert run_command("check", "commutepool-demo") == 0
    plan = cp.load_plan("commutepool-demo")
    assert plan.rules.windows == "shift"
    assert len({vehicle.type for vehicle in plan.vehicles}) > 1
    assert "Main Street" in (tmp_path / "commutepool-demo/report.html").read_text(encoding="utf-8")


def test_the_seed_fixes_the_generated_files(tmp_path):
    def files(seed):
        assert run_command("generate", "--commuters", 12, "--seed", seed, "--out", tmp_path) == 0
        return contents(tmp_path)

    assert files(1) == files(1) != files(2)
    assert len(read_table(tmp_path / "commuters.csv")) == 12


@pytest.mark.parametrize("name", ["commuters.csv", "sites.csv"])
def test_generate_never_replaces_a_real_table(name, tmp_path, capsys):
    (tmp_path / name).write_text(as_text(), encoding="utf-8")
    before = contents(tmp_path)
    assert run_command("generate", "--out", tmp_path) == 2
    assert f"{name} is not a generated table" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_generate_refuses_a_number_out_of_range(tmp_path, capsys):
    assert run_command("generate", "--commuters", 0, "--out", tmp_path / "new") == 2
    assert "--commuters is 0. Give a whole number from 1" in capsys.readouterr().err
