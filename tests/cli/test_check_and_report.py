import pytest

from commutepool.api.save_days import save_days
from tests.support.command import contents, read_table, run_command
from tests.support.worked_plan import worked_plan


@pytest.fixture
def saved(tmp_path):
    worked_plan().save(tmp_path)
    return tmp_path


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def test_check_accepts_a_saved_plan(saved, capsys):
    assert run_command("check", saved) == 0
    assert "keeps every rule" in capsys.readouterr().out


def test_check_lists_each_broken_rule_and_report_refuses(saved, capsys):
    edit(saved / "plan.json", '"time_s": 28470', '"time_s": 20000')
    before = contents(saved)
    assert run_command("check", saved) == 1
    assert [line[:16] for line in capsys.readouterr().out.splitlines()] == [
        "Vehicle V2 waits",
        "Vehicle V2 keeps",
        "Vehicle V2 picks",
    ]
    assert run_command("report", saved) == 1
    assert contents(saved) == before


@pytest.mark.parametrize("command", ["check", "report"])
def test_a_folder_without_a_plan_is_bad_input(tmp_path, capsys, command):
    assert run_command(command, tmp_path / "nowhere") == 2
    assert "holds no plan.json" in capsys.readouterr().err
    assert not contents(tmp_path)


def test_report_brings_the_tables_up_to_date_and_leaves_the_plan(saved):
    edit(saved / "plan.json", '"V2"', '"Van"')
    edited = (saved / "plan.json").read_bytes()
    assert run_command("report", saved) == 0
    assert read_table(saved / "riders.csv")[-1]["vehicle"] == "Van"
    assert (saved / "plan.json").read_bytes() == edited


def test_both_understand_several_days(tmp_path, capsys):
    save_days({"Mon": worked_plan(a="secret-id"), "Tue": worked_plan()}, tmp_path)
    before = contents(tmp_path)
    assert run_command("report", tmp_path, "--anonymous") == 0
    assert b"secret-id" not in (tmp_path / "Mon" / "report.html").read_bytes()
    assert run_command("report", tmp_path, "--no-anonymous") == run_command("check", tmp_path) == 0
    assert contents(tmp_path) == before
    edit(tmp_path / "Tue" / "plan.json", '"time_s": 28800', '"time_s": 28799')
    assert run_command("check", tmp_path) == 1
    assert "Tue: Vehicle V2" in capsys.readouterr().out
