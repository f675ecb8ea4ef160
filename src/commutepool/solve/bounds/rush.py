"""Bounds the fleet by the flow LP of one rush, with a price on vehicles alone."""

from collections.abc import Iterator

from commutepool._core.bounds import MiniRoutes
from commutepool.model.arrays import Indices
from commutepool.model.problem import Problem
from commutepool.solve.bounds.flow_lp import FlowLp
from commutepool.solve.bounds.flow_pricing import Listing
from commutepool.solve.bounds.labeled import labeled_bounds
from commutepool.solve.bounds.listed import listed_bounds
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.bounds.relax import relax
from commutepool.solve.bounds.route_lp import Proof
from commutepool.solve.bounds.tariffs import tariffs_of
from commutepool.solve.compiled import compile_problem
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.task import BottleneckTrips

MAX_STEPS, SPARED = 3 * 10**6, 0.05
"""With no more than this share of the trips left out, listing still proves more than labeling."""
FAR, REACH = 5, 0.95
"""Work ends if so many times what columns seem worth would not reach that share of the known bound."""
TRIP_COST = 10_000
"""A vehicle is priced so that a trip costs about this much, as it would in meters."""


def rush_bounds(
    problem: Problem, relaxed: Problem, trips: Indices, incumbent: Incumbent, meter: Meter
) -> Iterator[BottleneckTrips]:
    """Each proof that these trips need more vehicles than the incumbent knows."""
    vehicles = incumbent.best.vehicles
    unit = TRIP_COST * len(trips) / vehicles
    tariffs, guess = tariffs_of(problem, "fleet", unit), unit * vehicles

    def needed() -> float:
        return unit * (incumbent.vehicles_bound or 0)

    part = relaxed.part(trips)
    table = MiniRoutes(compile_problem(part))
    if (listed := meter.list_most(table, len(trips), MAX_STEPS, SPARED)) is None:
        rounds = labeled_bounds(
            relax(problem, timed_stops=False).part(trips), tariffs, meter, guess, needed=needed
        )
    else:
        lp = FlowLp(part, tariffs, Listing(table), meter, guess, covered=listed)
        rounds = listed_bounds(lp, lambda: needed() + unit / 20)
    for last in rounds:
        if listed is not None and last.bound + FAR * last.slack < REACH * needed():
            return
        proof = Proof(last.bound / unit, last.earned / unit)
        if proof.vehicles > (incumbent.vehicles_bound or 0):
            yield BottleneckTrips(proof.vehicles, tuple(trips[proof.trips].tolist()))
