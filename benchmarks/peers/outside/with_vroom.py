"""VROOM at its deepest level of exploration, with narrowed windows."""

from datetime import timedelta

import numpy as np
import vroom

from benchmarks.peers.outside.instance import Instance, Record


def solve(instance: Instance, record: Record) -> None:
    """VROOM returns one plan, at the limit or when it has nothing more to try."""
    problem = vroom.Input()
    problem.set_durations_matrix("car", instance.time_s.astype(np.uint32))
    problem.set_costs_matrix("car", instance.distance_m.astype(np.uint32))
    costs = vroom.VehicleCosts(fixed=instance.vehicle_cost_m)
    for vehicle in range(instance.vehicles):
        problem.add_vehicle(
            vroom.Vehicle(vehicle, instance.depot, instance.depot, capacity=[instance.capacity], costs=costs)
        )
    steps = [
        vroom.ShipmentStep(
            stop, stop, default_service=instance.stop_time_s, time_windows=[vroom.TimeWindow(*window)]
        )
        for stop, window in enumerate(np.column_stack(instance.narrowed()).tolist())
    ]
    for trip, seats in enumerate(instance.seats.tolist()):
        problem.add_shipment(steps[2 * trip], steps[2 * trip + 1], vroom.Amount([seats]))

    solution = problem.solve(exploration_level=5, nb_threads=1, timeout=timedelta(seconds=record.left_s))
    if not solution.unassigned:
        stops = solution.routes.query("type in ('pickup', 'delivery')")
        routes = [route["id"].astype(int).tolist() for _, route in stops.groupby("vehicle_id")]
        record.offer(routes, instance.length_m(routes))
