import math

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from commutepool.model.legs import DenseLegs
from commutepool.prepare.assign_with_limit import assign_with_limit
from commutepool.prepare.neighborhoods import cluster, local_depot


@pytest.mark.parametrize("seed", range(40))
def test_the_assignment_is_optimal_from_any_prices(seed):
    rng = np.random.default_rng(seed)
    centers, size = rng.integers(2, 9), rng.integers(1, 25)
    points = rng.integers(1, centers * size + 1)
    costs = rng.integers(0, rng.choice([3, 1000]), (points, centers)) + rng.choice([0, 500], centers)
    labels, _ = assign_with_limit(costs.astype(float), size, rng.uniform(0, 300, centers))
    seats = np.repeat(costs, size, axis=1)
    assert np.bincount(labels).max() <= size
    assert costs[np.arange(points), labels].sum() == seats[linear_sum_assignment(seats)].sum()


@pytest.mark.parametrize(("homes", "size"), [(5, 100), (101, 100), (600, 50), (7, 1), (301, 2)])
@pytest.mark.parametrize("spread_m", [0, 5000])
def test_everyone_is_in_one_of_the_fewest_neighborhoods_that_fit(homes, size, spread_m):
    parts = cluster(np.random.default_rng(0).normal(0, spread_m, (homes, 3)), size, seed=0)
    assert len(parts) == math.ceil(homes / size)
    assert max(map(len, parts)) <= size
    assert sorted(np.concatenate(parts)) == list(range(homes))


def test_villages_become_neighborhoods():
    village = np.arange(120) % 4
    homes_m = np.random.default_rng(1).normal(0, 200, (120, 3)) + 20_000 * np.eye(4, 3)[village]
    assert sorted(sorted(set(village[part])) for part in cluster(homes_m, 30, seed=0)) == [[0], [1], [2], [3]]


def test_the_seed_decides_the_neighborhoods():
    homes_m = np.random.default_rng(2).uniform(0, 9000, (200, 3))
    first, again, other = ([part.tolist() for part in cluster(homes_m, 20, seed)] for seed in (0, 0, 1))
    assert first == again != other


def test_the_local_depot_is_nearest_both_ways():
    # Among 1, 2 and 3, home 1 is nearest to leave (2), 3 to reach (6), and 2 for both (20 against 21 and 29).
    distance_m = np.array([[0, 0, 0, 0], [0, 0, 1, 1], [0, 5, 999, 5], [0, 14, 9, 0]], dtype=np.int32)
    assert local_depot(DenseLegs(distance_m, distance_m), np.array([1, 2, 3])) == 2
