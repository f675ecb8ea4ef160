import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from commutepool.solve.budget import Budget
from commutepool.solve.lp.highs import Entries, Model


def triangle():
    """Cover three rows with pairs at cost 1: half of each pair in the LP, and two pairs in the MIP."""
    model = Model()
    model.add_rows(np.ones(3), math.inf)
    model.add_columns(np.ones(3), Entries.of_lists([[0, 1], [1, 2], [0, 2]]))
    return model


def market_split(seed=0, rows=4, items=30):
    """A MIP that needs very many nodes."""
    weights = np.random.default_rng(seed).integers(100, size=(rows, items))
    model = Model()
    model.add_columns(np.zeros(items), upper=1)
    half = weights.sum(axis=1) // 2
    added = model.add_rows(half, half, Entries.of_triplets(rows, *np.nonzero(weights), weights[weights > 0]))
    model.add_columns(np.ones(rows), Entries(np.arange(rows + 1), added))
    return model


def test_a_model_is_an_lp_again_after_a_mip():
    model = triangle()
    whole = model.solve_mip(Budget(), start=[1, 1, 1])
    assert (whole.objective, whole.bound, whole.finished) == (pytest.approx(2), pytest.approx(2), True)
    relaxed = model.solve_lp(Budget())
    assert relaxed.objective == pytest.approx(1.5)
    assert relaxed.duals == pytest.approx([0.5] * 3)


def test_changes_reach_the_next_solve():
    model = triangle()
    added = model.add_columns([1.2], Entries.of_lists([[0, 1, 2]]))
    assert model.solve_lp(Budget(), primal=True).objective == pytest.approx(1.2)
    model.set_costs(added, 1.4)
    assert model.solve_lp(Budget()).objective == pytest.approx(1.4)
    model.delete_columns(added)
    model.set_row_bounds([0, 1, 2], 2, math.inf)
    assert model.solve_lp(Budget()).objective == pytest.approx(3)
    model.set_column_bounds([0, 1], 0, 0)
    assert model.solve_lp(Budget()) is None
    assert model.solve_mip(Budget()).bound == math.inf


def test_a_stopped_solve_claims_nothing():
    budget = Budget()
    budget.stop.set()
    assert triangle().solve_lp(budget) is None
    assert triangle().solve_mip(budget).bound == -math.inf


def test_a_running_mip_answers_the_stop_flag():
    class StopsSoon:
        reads = 0

        def is_set(self):
            self.reads += 1
            return self.reads > 5

    assert not market_split().solve_mip(Budget(stop=StopsSoon())).finished


def test_a_node_limit_gives_the_same_point_on_every_thread():
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: market_split().solve_mip(Budget(iterations=5)), range(2))
    assert not first.finished
    assert first.values.tolist() == second.values.tolist()


def test_bad_entries_are_refused():
    with pytest.raises(ValueError, match="starts"):
        triangle().add_columns([1, 1], Entries([0, 1], [0]))
    with pytest.raises(ValueError, match="refused"):
        triangle().add_columns([1], Entries([0, 1], [7]))
