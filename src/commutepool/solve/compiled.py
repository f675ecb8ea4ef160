"""Hands a problem to the compiled module."""

from weakref import WeakKeyDictionary

import numpy as np

from commutepool import _core
from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.model.vehicle_spec import VehicleSpec

FOREVER = 500_000_000
"""kForever in cpp/common/instance.hpp."""
_kept: WeakKeyDictionary[Problem, _core.Instance] = WeakKeyDictionary()


def compile_problem(problem: Problem) -> _core.Instance:
    """The problem in the memory layout of the hot loops. It is read-only, so threads may share it."""
    if (known := _kept.get(problem)) is not None:
        return known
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
            trips.needs,
        ]
    )
    if isinstance(legs, DenseLegs):
        compiled_legs = _core.Legs.dense(legs.time_s, legs.distance_m)
    else:
        compiled_legs = _core.Legs.sparse(legs.size, legs.keys, legs.time_s, legs.distance_m)
    instance = _core.Instance(table, compiled_legs, problem.depot, problem.capacity, problem.stop_time_s)
    if problem.meeting_points is not None:
        instance.set_meeting_points(problem.meeting_points.place)
    if problem.types:
        instance.set_types([_compile_type(problem, spec) for spec in problem.types])
        _kept[problem] = instance  # Every plan that is offered has its types chosen on it.
    return instance


def _compile_type(problem: Problem, spec: VehicleSpec) -> _core.VehicleType:
    def limit(value: int | None) -> int:
        return FOREVER if value is None else min(value, FOREVER)

    depot = problem.depot if spec.depot is None else spec.depot
    return _core.VehicleType(
        seats=spec.seats,
        # The count of a lone type is the size of the fleet, which the search brings down one by one.
        count=limit(None if len(problem.types) == 1 and spec.count else spec.count),
        depot=depot,
        cost_per_day=spec.cost_per_day,
        cost_per_km=spec.cost_per_km,
        from_s=-FOREVER if spec.from_s is None else spec.from_s,
        to_s=limit(spec.to_s),
        max_s=limit(spec.max_s),
        features=spec.features,
        range_m=limit(spec.range_m),
        charge_m_per_s=spec.charge_m_per_s,
        chargers=[depot] if spec.chargers is None else spec.chargers,
    )
