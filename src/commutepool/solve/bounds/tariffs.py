"""States each objective as what vehicles cost, so that one LP can bound them all."""

from dataclasses import replace

from commutepool.model.arrays import Flags
from commutepool.model.problem import Problem, Trips
from commutepool.model.settings import Objective
from commutepool.model.vehicle_spec import VehicleSpec


def carries(spec: VehicleSpec, trips: Trips) -> Flags:
    """Whether a vehicle of this type has the seats and the features for each trip."""
    fits: Flags = (trips.seats <= spec.seats) & (trips.needs & spec.features == trips.needs)
    return fits


def tariffs_of(problem: Problem, objective: Objective, unit: float) -> list[VehicleSpec]:
    """The types that a best plan may need, priced so that a plan costs `unit` times its objective."""
    tariffs: list[VehicleSpec] = []
    for spec in problem.types or (VehicleSpec(problem.capacity),):
        costs = {"fleet": (1, 0), "distance": (0, 1000), "cost": (spec.cost_per_day, spec.cost_per_km)}
        per_day, per_km = costs[objective]
        new = replace(spec, cost_per_day=unit * per_day, cost_per_km=unit * per_km)
        if not any(_can_replace(old, new, problem.trips) for old in tariffs):
            tariffs = [old for old in tariffs if not _can_replace(new, old, problem.trips)] + [new]
    return tariffs


def _can_replace(one: VehicleSpec, other: VehicleSpec, trips: Trips) -> bool:
    return (
        one.count is None
        and one.seats >= other.seats
        and one.cost_per_day <= other.cost_per_day
        and one.cost_per_km <= other.cost_per_km
        and bool((carries(one, trips) >= carries(other, trips)).all())
    )
