import json

import pytest

from commutepool.solve.paper.darp.branch_and_price import BranchAndPrice
from tests.support.command import run_command

# Both requests lie on one ray from the depot, so one vehicle goes out 20 and comes back 20.
FILE = """2 2 100 3 30
0 0 0 0 0 0 100
1 3 4 1 1 10 10
2 6 8 1 1 0 100
3 9 12 1 -1 22 22
4 12 16 1 -1 0 28
"""


@pytest.fixture
def case(tmp_path):
    (tmp_path / "case.txt").write_text(FILE)
    return tmp_path / "case.txt"


def test_it_writes_the_cost_the_bound_and_the_timed_routes(case, tmp_path, capsys):
    case.write_text(FILE.replace("2 6 8 1 1 0 100", "2 6 8 1 1 16 16"))
    assert run_command("darp", case, "--out", tmp_path / "out") == 0
    assert json.loads((tmp_path / "out" / "solution.json").read_text()) == {
        "cost": 40,
        "bound": pytest.approx(40),
        "routes": [[[1, 10], [2, 16], [3, 22], [4, 28]]],
    }
    assert "Cost 40.00 (optimal), with 1 of 2 vehicles" in capsys.readouterr().out


def test_an_impossible_request_is_named_and_the_last_result_is_kept(case, tmp_path, capsys):
    case.write_text(FILE.replace("0 28", "0 20"))
    (tmp_path / "solution.json").write_text("earlier")
    assert run_command("darp", case, "--out", tmp_path) == 2
    assert "case.txt: request 2 cannot be served" in capsys.readouterr().err
    assert (tmp_path / "solution.json").read_text() == "earlier"


@pytest.mark.parametrize("limit", ["0", "nan", "-5"])
def test_a_time_limit_must_be_positive(case, tmp_path, capsys, limit):
    assert run_command("darp", case, "--time-limit", limit, "--out", tmp_path) == 2
    assert "--time-limit" in capsys.readouterr().err


def test_a_missing_file_is_named(tmp_path, capsys):
    assert run_command("darp", tmp_path / "none.txt", "--out", tmp_path) == 2
    assert "none.txt" in capsys.readouterr().err


def test_ctrl_c_saves_the_best_plan(case, tmp_path, monkeypatch):
    monkeypatch.setattr(BranchAndPrice, "advance", lambda tree, budget, nodes=None: budget.stop.set())
    assert run_command("darp", case, "--out", tmp_path) == 130
    solution = json.loads((tmp_path / "solution.json").read_text())
    assert (solution["cost"], solution["bound"]) == (40, None)
