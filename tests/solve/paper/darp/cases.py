"""Tiny problems with their brute-force answers, which the tests of this folder share."""

from functools import cache

import numpy as np

from tests.support.brute_force import all_routes, least_distance_by_fleet
from tests.support.tiny import tiny_problem

MOST_TRIPS = 5
"""Six trips that can all share have a million orders."""


@cache
def small_problem(seed):
    problem = tiny_problem(seed)
    return problem.part(np.arange(min(MOST_TRIPS, len(problem.trips))))


@cache
def with_routes(seed):
    return small_problem(seed), list(all_routes(small_problem(seed), free=True))


@cache
def with_plans(seed):
    return small_problem(seed), least_distance_by_fleet(small_problem(seed), free=True)
