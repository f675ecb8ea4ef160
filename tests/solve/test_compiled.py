"""The timing of mini routes, and the compiled module's guards."""

import math
import random

import numpy as np
import pytest

from commutepool import _core
from commutepool.solve.compiled import compile_problem
from tests.support.brute_force import schedule
from tests.support.mini_routes import path_m
from tests.support.tiny import tiny_problem


def test_three_numbers_agree_with_a_bellman_ford_schedule():
    feasible = 0
    for seed in range(150):
        problem, rng = tiny_problem(seed, 6), random.Random(seed)
        instance, trips = compile_problem(problem), problem.trips
        for _ in range(25):
            pool = np.flatnonzero(trips.pool == rng.choice(trips.pool)).tolist()
            pickups = rng.sample(pool, rng.randint(1, min(4, len(pool), problem.capacity)))
            dropoffs = rng.sample(pickups, len(pickups))
            stops = [2 * trip for trip in pickups] + [2 * trip + 1 for trip in dropoffs]
            timing = instance.time_mini_route(pickups, dropoffs)
            assert (timing is None) == (schedule(problem, stops) is None), (seed, stops)
            if timing is None:
                continue
            feasible += len(pickups) > 1
            assert timing.distance == path_m(problem, stops)
            assert schedule(problem, stops, ready_s=timing.latest_start + 1) is None
            for ready_s in (-math.inf, timing.latest_start - rng.randrange(900), timing.latest_start):
                finish_s = schedule(problem, stops, ready_s=ready_s)[-1] + problem.stop_time_s
                assert finish_s == max(ready_s + timing.duration, timing.earliest_finish)
    assert feasible > 100


@pytest.mark.parametrize(("seed", "share"), [(0, 0.05), (1, 0.5), (2, 0.95)])
def test_sparse_legs_come_back_as_given(seed, share):
    """Some are too long to pack, some go one way only, and the first two places are hubs."""
    rng, size = np.random.default_rng(seed), 70
    known = rng.random((size, size)) < share
    known[:2] = True
    keys = np.flatnonzero(known)
    time_s = rng.choice([0, 700, 8190, 8191, 8192, 90_000], len(keys)).astype(np.int32)
    distance_m = rng.choice([0, 9000, 2**18 - 1, 2**18, 3_000_000], len(keys)).astype(np.int32)
    trips = [[*divmod(pair, size), 0, 0, 0, 10**6, 10**6, 1, 0] for pair in range(size * size)]
    compiled = _core.Instance(
        np.array(trips, np.int32), _core.Legs.sparse(size, keys, time_s, distance_m), 0, 4, 0
    )
    for own, meters in ((compiled, distance_m), (compiled.by_time(12), 12 * time_s)):
        timings = {pair: own.time_mini_route([pair], [pair]) for pair in range(size * size)}
        found = [(pair, timing.duration, timing.distance) for pair, timing in timings.items() if timing]
        assert found == list(zip(keys, time_s, meters, strict=True))


SQUARE = np.ones((3, 3), dtype=np.int32)
TRIP = [1, 2, 0, 100, 0, 200, 100, 1, 0]


def instance(trip=TRIP, depot=0, capacity=4, stop_time=0):
    return _core.Instance(
        np.array([trip], np.int32), _core.Legs.dense(SQUARE, SQUARE), depot, capacity, stop_time
    )


def sparse(size, keys, legs=None):
    values = np.ones(len(keys) if legs is None else legs, np.int32)
    return _core.Legs.sparse(size, np.array(keys, np.int64), values, values)


@pytest.mark.parametrize(
    "call",
    [
        lambda: _core.Legs.dense(SQUARE[:2], SQUARE[:2]),
        lambda: _core.Legs.dense(SQUARE, SQUARE[:2, :2].copy()),
        lambda: _core.Legs.dense(-SQUARE, SQUARE),
        lambda: _core.Legs.dense(SQUARE[0], SQUARE[0]),
        lambda: sparse(2, [1, 0]),
        lambda: sparse(2, [0, 4]),
        lambda: sparse(2, [-1, 0]),
        lambda: sparse(2, []),
        lambda: sparse(2, [0, 1], legs=1),
        lambda: instance(TRIP[:-1]),
        lambda: instance([3, *TRIP[1:]]),
        lambda: instance([*TRIP[:3], 2**31 - 1, *TRIP[4:]]),
        lambda: instance([*TRIP[:7], 5, 0]),
        lambda: instance(depot=-1),
        lambda: instance().by_time(0),
        lambda: instance(capacity=81),
        lambda: instance(stop_time=-1),
        lambda: instance().time_mini_route([], []),
        lambda: instance().time_mini_route([1], [1]),
        lambda: instance().time_mini_route([0], [0, 0]),
        lambda: instance().time_mini_route([0] * 81, [0] * 81),
    ],
)
def test_invalid_arrays_raise(call):
    assert instance().time_mini_route([0], [0]).distance == 1
    with pytest.raises((ValueError, TypeError)):
        call()


TYPE = {"seats": 4, "count": 1, "depot": 0, "cost_per_day": 0, "cost_per_km": 0, "features": 0}
TYPE |= {"from_s": 0, "to_s": 900, "max_s": 900, "range_m": 50, "charge_m_per_s": 1, "chargers": [0]}


@pytest.mark.parametrize(
    "change",
    [
        {"seats": 0},
        {"seats": 5},
        {"count": -1},
        {"depot": 3},
        {"chargers": [0, -1]},
        {"cost_per_day": -1},
        {"cost_per_km": math.nan},
        {"to_s": 2**31 - 1},
        {"max_s": -1},
        {"range_m": -1},
        {"charge_m_per_s": math.inf},
    ],
    ids=str,
)
def test_an_invalid_vehicle_type_raises(change):
    instance().set_types([_core.VehicleType(**TYPE)])
    with pytest.raises(ValueError, match=r"must|out of range"):
        instance().set_types([_core.VehicleType(**TYPE | change)])


@pytest.mark.parametrize("places", [[[3]], [[-2]], [[1], [1]], [[1] * 16]])
def test_invalid_meeting_points_raise(places):
    instance().set_meeting_points(np.array([[0, -1]], np.int32))
    with pytest.raises(ValueError, match="meeting point"):
        instance().set_meeting_points(np.array(places, np.int32))
