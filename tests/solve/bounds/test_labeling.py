"""The bounds that price mini routes without listing them, against brute force."""

import numpy as np

from tests.support.bounds import labeled_bound
from tests.support.brute_force import least_distance_by_fleet
from tests.support.tiny import tiny_problem


def test_no_labeled_bound_exceeds_the_optimum():
    shares = []
    for seed in range(20):
        problem = tiny_problem(seed)
        least_m = least_distance_by_fleet(problem)
        fleet = min(least_m)
        found = (
            labeled_bound(problem, "fleet") / fleet,
            labeled_bound(problem, "distance", fleet) / max(1, least_m[fleet]),
        )
        assert max(found) <= 1 + 1e-7, seed
        shares.append(found)
    assert np.mean(shares, axis=0).min() > 0.75
