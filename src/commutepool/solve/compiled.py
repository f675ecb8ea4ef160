"""Hands a problem to the compiled module."""

import numpy as np

from commutepool import _core
from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem


def compile_problem(problem: Problem) -> _core.Instance:
    """The problem in the memory layout of the hot loops. It is read-only, so threads may share it."""
    trips, legs = problem.trips, problem.legs
    table = np.column_stack(
        [
            trips.origin,
            trips.destination,
            trips.earliest_pickup_s,
            trips.latest_pickup_s,
            trips.earliest_dropoff_s,
            trips.latest_dropoff_s,
            trips.ride_limit_s,
            trips.seats,
            trips.pool,
        ]
    )
    if isinstance(legs, DenseLegs):
        compiled_legs = _core.Legs.dense(legs.time_s, legs.distance_m)
    else:
        compiled_legs = _core.Legs.sparse(legs.size, legs.keys, legs.time_s, legs.distance_m)
    return _core.Instance(table, compiled_legs, problem.depot, problem.capacity, problem.stop_time_s)
