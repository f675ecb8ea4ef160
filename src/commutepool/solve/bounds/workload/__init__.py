"""A fleet bound for a whole community, from the vehicle time that trips take. See docs/workload-bound.md."""

import math
from dataclasses import replace

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.workload.prices import priced_shares
from commutepool.solve.bounds.workload.rounds import Rounds, rounds_of
from commutepool.solve.bounds.workload.shortcuts import Shortcuts, measure_shortcuts
from commutepool.solve.bounds.workload.weights import Weights, best_weights, shares_at_busiest_moment
from commutepool.solve.budget import Budget
from commutepool.solve.closure import closure
from commutepool.solve.task import Core

TOLERANCE = 1e-6
"""For each trip's share of a vehicle, and well above what rounding can add to it."""


def fleet_bound(problem: Problem, budget: Budget) -> Core | None:
    """Trips that need so many vehicles in any plan of mini routes, or None if nothing was proved in time.

    It holds for plans that drive any leg. Of a leg that `problem` lacks, it assumes that a stop on the way
    shortens no drive by more than the known legs show. With a full matrix it assumes nothing.
    """
    if budget.spent or (shortcuts := measure_shortcuts(problem, budget)) is None:
        return None
    if isinstance(legs := problem.legs, DenseLegs) and max(shortcuts) > problem.stop_time_s:
        # A few odd entries would weaken every trip's share. Shortest paths lower only those entries.
        problem = replace(problem, legs=DenseLegs(closure(legs.time_s), legs.distance_m))
        shortcuts = Shortcuts(0, 0)
    directions: list[tuple[Floats, Rounds, Weights]] = []
    for outbound in np.unique(problem.trips.outbound).tolist():
        if not (directions and budget.spent):
            rounds = rounds_of(problem, shortcuts, outbound=outbound)
            weights = best_weights(rounds, budget)
            tried = weights.shares(rounds), weights.evened().shares(rounds), shares_at_busiest_moment(rounds)
            directions += [(shares, rounds, weights) for shares in tried]
    even, rounds, weights = max(directions, key=lambda direction: direction[0].sum())
    priced = priced_shares(problem, shortcuts, rounds, weights.interval_s(), budget)
    shares = max([even, *priced], key=np.sum)

    order = np.argsort(-shares, kind="stable")
    needed = np.cumsum(shares[order] - TOLERANCE)
    vehicles = max(1, math.ceil(needed.max()))
    count = int(np.argmax(needed > vehicles - 1)) + 1
    return Core(vehicles, tuple(rounds.trips[order[:count]].tolist()))
