import subprocess
import threading

import numpy as np
import pytest

from commutepool.solve.budget import Budget
from commutepool.solve.lp.highs import Entries, Model


def market_split(rows, columns):
    """Binary columns that should fill each row exactly, and a slack for each row that costs 1 a unit."""
    weights = np.random.default_rng(0).integers(1, 100, (rows, columns))
    targets = weights.sum(axis=1) // 2
    model = Model()
    model.add_rows(targets, targets)
    entries = Entries(rows * np.arange(columns + 1), np.tile(np.arange(rows), columns), weights.T.ravel())
    binary = model.add_columns(np.zeros(columns), entries, upper=1)
    model.add_columns(np.ones(rows), Entries(np.arange(rows + 1), np.arange(rows)))
    return model, binary, np.append(np.zeros(columns), targets)


def test_the_optimum_is_that_of_this_process():
    model, binary, start = market_split(2, 8)
    values, optimal = model.solve_mip_apart(Budget(), binary, start, nodes=None, absolute_gap=0.5)
    assert optimal
    assert values[8:].sum() == pytest.approx(model.solve_mip(Budget(), binary).objective)


def test_a_limit_on_nodes_keeps_what_was_found():
    model, binary, start = market_split(6, 50)
    values, optimal = model.solve_mip_apart(Budget(), binary, start, nodes=1, absolute_gap=0.5)
    assert not optimal
    assert values[50:].sum() < start.sum()


def test_a_model_that_would_take_days_ends_when_told():
    model, binary, start = market_split(8, 70)
    budget = Budget()
    threading.Timer(0.3, budget.stop.set).start()
    values, optimal = model.solve_mip_apart(budget, binary, start, nodes=None, absolute_gap=0.5)
    assert not optimal
    assert values[70:].sum() <= start.sum()


def test_the_process_ends_by_itself_once_its_parent_is_gone(monkeypatch):
    """A parent's death closes the pipe to its child, on Windows too."""
    model, binary, start = market_split(8, 70)
    statuses, wait = [], subprocess.Popen.wait

    def orphan(process, timeout=None):
        process.stdin.close()
        statuses.append(wait(process, 60))

    monkeypatch.setattr(subprocess.Popen, "wait", orphan)
    model.solve_mip_apart(Budget(), binary, start, nodes=None, absolute_gap=0.5)
    assert statuses[0] == 0
