"""VROOM's local search, with narrowed windows."""

from datetime import timedelta

import numpy as np
import vroom
from vroom.solution.solution import Solution

from benchmarks.peers.outside.instance import Instance, Routes
from benchmarks.peers.outside.record import Record
from benchmarks.peers.outside.rounds import Round, in_rounds
from benchmarks.peers.outside.windows import is_on_time

ROUND_SHARE = 0.08
DEPTH = 3
MOST_RUINED, CLOSE_S = 30, 1800


def solve(record: Record) -> None:
    """Fill the record."""
    in_rounds(_run, record, ROUND_SHARE)


def _run(instance: Instance, turn: Round) -> Routes | None:
    """VROOM returns one plan, at the limit or when it has nothing more to try."""
    problem, start = vroom.Input(), _ruined(instance, turn)
    for kind in set(turn.kinds):
        problem.set_durations_matrix(str(kind), instance.time_s.astype(np.uint32))
        problem.set_costs_matrix(str(kind), instance.costs_m[kind].astype(np.uint32))
    for number, kind in enumerate(turn.kinds):
        route = start[number] if number < len(start) else []
        vehicle = vroom.Vehicle(
            *(number, instance.depot, instance.depot, str(kind)),
            capacity=[int(instance.kind_seats[kind])],
            costs=vroom.VehicleCosts(fixed=instance.kind_day_m[kind]),
            steps=[vroom.VehicleStep(("pickup", "delivery")[stop % 2], stop) for stop in route],
        )
        problem.add_vehicle(vehicle)
    steps = [
        vroom.ShipmentStep(
            stop, stop, default_service=instance.stop_time_s, time_windows=[vroom.TimeWindow(*window)]
        )
        for stop, window in enumerate(np.column_stack(turn.windows_s).tolist())
    ]
    for trip, seats in enumerate(instance.seats.tolist()):
        problem.add_shipment(steps[2 * trip], steps[2 * trip + 1], vroom.Amount([seats]))

    # The public `solve` ties depth to 32 starts, which leaves each too little time on hundreds of trips.
    depth = DEPTH if turn.start else 0
    timeout = timedelta(seconds=turn.seconds)
    solution = Solution(problem._solve(nb_searches=1, depth=depth, nb_threads=1, timeout=timeout))
    if solution.unassigned:
        return None
    stops = solution.routes.query("type in ('pickup', 'delivery')")
    return [route["id"].astype(int).tolist() for _, route in stops.groupby("vehicle_id")]


def _ruined(instance: Instance, turn: Round) -> Routes:
    """The start without some trips that are close in time, as VROOM would end at once in the same optimum."""
    rng, middle_s = np.random.default_rng(turn.seed), turn.windows_s[0][1::2] + turn.windows_s[1][::2]
    apart_s = abs(middle_s - rng.choice(middle_s)) + rng.integers(CLOSE_S, size=instance.trips)
    gone = set(np.argsort(apart_s)[: rng.integers(MOST_RUINED)].tolist())
    kept = [[stop for stop in route if stop // 2 not in gone] for route in turn.start]
    return [
        new if is_on_time(instance, new, turn.windows_s) else old
        for new, old in zip(kept, turn.start, strict=True)
    ]
