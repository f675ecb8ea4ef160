"""PyVRP's iterated local search, with narrowed windows."""

import warnings

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import FirstFeasible, MultipleCriteria

from benchmarks.peers.outside.instance import SHEDDING_SHARE, Instance, Record


def solve(instance: Instance, record: Record) -> None:
    """Solve with one vehicle fewer each time, which gives far smaller fleets than a price on vehicles."""
    warnings.simplefilter("ignore", PenaltyBoundWarning)  # The last fleet tried is too small.
    data, kept_s = _problem(instance), (1 - SHEDDING_SHARE) * record.limit_s
    ample = 2 * instance.vehicles  # With just enough, it can take long to find any plan.
    while record.left_s > kept_s and len(record.routes) != 1:
        stop = MultipleCriteria([FirstFeasible(), lambda cost: record.left_s <= kept_s])
        _run(data, record, len(record.routes) - 1 if record.routes else ample, stop)
    _run(data, record, len(record.routes) or ample, lambda cost: not record.left_s)


def _run(data: pyvrp.ProblemData, record: Record, vehicles: int, stop: pyvrp.stop.StoppingCriterion) -> None:
    data = data.replace(vehicle_types=[data.vehicle_type(0).replace(num_available=vehicles)])
    kinds, start = (pyvrp.ActivityType.PICKUP, pyvrp.ActivityType.DELIVERY), None
    if kept := sorted(record.routes, key=len)[-vehicles:]:
        visits = [[pyvrp.Activity(kinds[stop % 2], stop // 2) for stop in route] for route in kept]
        start = pyvrp.Solution(data, [pyvrp.Route(data, route, 0) for route in visits])
    best = pyvrp.solve(data, stop, collect_stats=False, initial_solution=start).best
    if best.is_feasible() and best.is_complete():
        routes = [
            [2 * visit.idx + visit.is_delivery() for visit in route if visit.is_shipment()]
            for route in best.routes()
        ]
        record.offer(routes, best.distance())


def _problem(instance: Instance) -> pyvrp.ProblemData:
    early_s, late_s = (ends.tolist() for ends in instance.narrowed())
    shipments = [
        pyvrp.Shipment(
            *(2 * trip, 2 * trip + 1),
            *(early_s[2 * trip], late_s[2 * trip], instance.stop_time_s),
            *(early_s[2 * trip + 1], late_s[2 * trip + 1], instance.stop_time_s),
            amount=[seats],
        )
        for trip, seats in enumerate(instance.seats.tolist())
    ]
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0)] * (instance.depot + 1),
        clients=[],
        depots=[pyvrp.Depot(instance.depot)],
        vehicle_types=[pyvrp.VehicleType(capacity=[instance.capacity])],
        distance_matrices=[instance.distance_m],
        duration_matrices=[instance.time_s],
        shipments=shipments,
    )
