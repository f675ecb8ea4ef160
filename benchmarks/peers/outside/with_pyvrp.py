"""PyVRP's iterated local search, with narrowed windows."""

import warnings
from collections import Counter

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import FirstFeasible, MaxRuntime, MultipleCriteria

from benchmarks.peers.outside.instance import Instance, Routes
from benchmarks.peers.outside.record import Record
from benchmarks.peers.outside.rounds import Round, alone, in_rounds

ROUND_SHARE = 0.008
"""A vehicle goes within a few iterations or not at all, so many short rounds do best."""
SEAT = 300
"""A rider too many weighs as much as so many seconds of lateness, as all penalties begin alike."""
PENALTIES = pyvrp.PenaltyParams(solutions_between_updates=50, max_penalty=20_000)


def solve(record: Record) -> None:
    """Fill the record."""
    warnings.simplefilter("ignore", PenaltyBoundWarning)  # The last fleet tried is too small.
    record.offer(alone(record.instance))  # From its own random start, it is slow to find any valid plan.
    in_rounds(_run, record, ROUND_SHARE)


def _run(instance: Instance, turn: Round) -> Routes | None:
    data, kinds = _problem(instance, turn), sorted(set(turn.kinds))
    stop = MultipleCriteria([MaxRuntime(turn.seconds), *[FirstFeasible()] * turn.is_shedding])
    actions = pyvrp.ActivityType.PICKUP, pyvrp.ActivityType.DELIVERY
    routes = [
        pyvrp.Route(data, [pyvrp.Activity(actions[at % 2], at // 2) for at in route], kinds.index(kind))
        for route, kind in zip(turn.start, turn.kinds, strict=False)
    ]
    # The stops at one site would fill its usual 50 neighbors.
    near = pyvrp.search.NeighbourhoodParams(num_neighbours=max(50, instance.trips // 2))
    start, params = pyvrp.Solution(data, routes), pyvrp.SolveParams(penalty=PENALTIES, neighbourhood=near)
    best = pyvrp.solve(data, stop, turn.seed, collect_stats=False, params=params, initial_solution=start).best
    if not (best.is_feasible() and best.is_complete()):
        return None
    return [
        [2 * visit.idx + visit.is_delivery() for visit in route if visit.is_shipment()]
        for route in best.routes()
    ]


def _problem(instance: Instance, turn: Round) -> pyvrp.ProblemData:
    early_s, late_s = (ends.tolist() for ends in turn.windows_s)
    shipments = [
        pyvrp.Shipment(
            *(2 * trip, 2 * trip + 1),
            *(early_s[2 * trip], late_s[2 * trip], instance.stop_time_s),
            *(early_s[2 * trip + 1], late_s[2 * trip + 1], instance.stop_time_s),
            amount=[SEAT * seats],
        )
        for trip, seats in enumerate(instance.seats.tolist())
    ]
    counts = sorted(Counter(turn.kinds).items())
    is_priced = len(instance.kind_seats) > 1
    types = [
        pyvrp.VehicleType(
            count,
            capacity=[SEAT * instance.kind_seats[kind]],
            fixed_cost=instance.kind_day_m[kind] if is_priced else 0,
            profile=profile,
        )
        for profile, (kind, count) in enumerate(counts)
    ]
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0)] * (instance.depot + 1),
        clients=[],
        depots=[pyvrp.Depot(instance.depot)],
        vehicle_types=types,
        distance_matrices=[instance.costs_m[kind] for kind, _ in counts],
        duration_matrices=[instance.time_s] * len(counts),
        shipments=shipments,
    )
