import math
from itertools import combinations

import numpy as np
import pytest

from commutepool._core import StopFlag
from commutepool._core.bounds import WHOLE, MiniRoutes, find_rounding_cuts
from commutepool.solve.bounds.relax import relax
from commutepool.solve.compiled import compile_problem
from tests.support.brute_force import all_routes
from tests.support.tiny import tiny_problem

PROBLEM = tiny_problem(0, extras=False)
TRIPS = len(PROBLEM.trips)
PLACES = np.unique(PROBLEM.trips.destination)
UNLIMITED = {"stop": StopFlag(), "seconds": math.inf}


def table_of(problem):
    table = MiniRoutes(compile_problem(relax(problem)))
    assert all(table.add(trip, 10**6, 10**6, **UNLIMITED) for trip in range(len(problem.trips)))
    return table


def test_no_route_earns_more_than_the_ceiling_of_exact_pricing():
    met = 0
    for seed in range(50):
        problem, rng = tiny_problem(seed), np.random.default_rng(seed)
        size = len(problem.trips)
        prizes = rng.random(size) * (rng.random(size) < 0.8)
        cuts = rng.permutation(list(combinations(range(size), 3)))[:4].astype(np.int32)
        penalties = rng.random(len(cuts)) / 2
        best = 0
        for route in all_routes(problem):
            serves = np.isin(range(size), np.array(route) // 2)
            best = max(best, prizes @ serves - penalties @ (serves[cuts].sum(axis=1) >= 2))
        _, ceiling, _ = table_of(problem).price_routes(prizes, cuts, penalties, 0, True, 10**6, **UNLIMITED)
        assert ceiling >= best - 1e-9, seed
        met += ceiling <= best + 1e-9
    assert met > 38


def test_five_pairs_in_a_ring_break_a_cut_that_no_three_trips_give():
    # Half of each pair serves every trip once and makes 2.5 pairs, where a plan has at most 2.
    pairs = [[trip, (trip + 1) % 5] for trip in range(5)]
    cuts = find_rounding_cuts(5, pairs, np.full(5, 0.5), 10, 0).reshape(-1, 5).astype(int)
    assert len(cuts) > 0
    for weights in cuts:
        assert sum(0.5 * (weights[pair].sum() // WHOLE) for pair in pairs) > weights.sum() // WHOLE


def test_a_whole_plan_breaks_no_cut():
    assert len(find_rounding_cuts(4, [[0, 1], [2, 3], [0, 1]], np.array([0.5, 1, 0.5]), 10, 0)) == 0


@pytest.mark.parametrize(
    ("parties", "values"),
    [([[0, 9]], [0.5]), ([[-1]], [0.5]), ([[]], [0.5]), ([[0]], []), ([[0]], [math.nan])],
)
def test_cuts_refuse_invalid_parties(parties, values):
    with pytest.raises(ValueError, match=r"trip|value"):
        find_rounding_cuts(3, parties, np.array(values, dtype=float), 10, 0)


@pytest.mark.parametrize("trip", [-1, 0, TRIPS])
def test_a_table_refuses_a_trip_that_is_unknown_or_there_already(trip):
    with pytest.raises(ValueError, match="new one"):
        table_of(PROBLEM).add(trip, 10, 10, **UNLIMITED)


def test_a_table_refuses_two_different_problems():
    with pytest.raises(ValueError, match="same trips"):
        MiniRoutes(compile_problem(PROBLEM), compile_problem(tiny_problem(0, commuters=2, extras=False)))


@pytest.mark.parametrize(
    "wrong",
    [
        {"prizes": np.ones(TRIPS + 1)},
        {"prizes": np.full(TRIPS, math.nan)},
        {"cuts": np.array([[0, 1, TRIPS]], np.int32)},
        {"cuts": np.array([[0, 1, 1]], np.int32)},
        {"cuts": np.array([[0, 1]], np.int32)},
        {"penalties": -np.ones(1)},
        {"threshold": math.nan},
    ],
)
def test_route_pricing_refuses_invalid_arrays(wrong):
    valid = {"prizes": np.ones(TRIPS), "cuts": np.array([[0, 1, 2]], np.int32), "penalties": np.ones(1)}
    valid |= {"threshold": 0, "exact": True, "max_labels": 1000, **UNLIMITED}
    table = table_of(PROBLEM)
    assert table.price_routes(**valid)[0] >= 1
    with pytest.raises(ValueError, match=r"must|trip"):
        table.price_routes(**valid | wrong)


@pytest.mark.parametrize(
    "wrong",
    [
        {"prizes": np.ones(1)},
        {"prizes": np.full(TRIPS, math.inf)},
        {"weights": np.zeros((TRIPS, 2), np.uint8)},
        {"penalties": -np.ones(1)},
        {"node_place": PLACES + 100},
        {"node_place": PLACES[::-1].copy()},
        {"node_time_s": np.zeros(1, np.int32)},
        {"node_time_s": np.full(len(PLACES), 2**31 - 1, np.int32)},
        {"node_place": PLACES[:1], "node_time_s": np.zeros(1, np.int32), "ahead": np.zeros(1)},
        {"ahead": np.full(len(PLACES), math.nan)},
        {"per_m": -1},
    ],
)
def test_arc_pricing_refuses_invalid_arrays(wrong):
    valid = {
        "prizes": np.full(TRIPS, 1e6),
        "weights": np.zeros((TRIPS, 1), np.uint8),
        "penalties": np.ones(1),
    }
    valid |= {"node_place": PLACES, "node_time_s": 0 * PLACES, "ahead": np.zeros(len(PLACES))}
    valid |= {"launch": 0, "per_m": 1, "seats": 4, "per_trip": 1}
    table = table_of(PROBLEM)
    assert table.price_arcs(**valid)[0].sum() < 0
    with pytest.raises(ValueError, match=r"must|node|each trip"):
        table.price_arcs(**valid | wrong)
