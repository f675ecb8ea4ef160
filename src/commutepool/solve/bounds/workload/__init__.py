"""A fleet bound for a whole community, from the vehicle time that trips take. See docs/workload-bound.md."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.ways import Ways, shortest_ways
from commutepool.solve.bounds.workload.prices import priced_shares
from commutepool.solve.bounds.workload.rounds import Rounds, rounds_of
from commutepool.solve.bounds.workload.shortcuts import Shortcuts, measure_shortcuts, ways_by_landmarks
from commutepool.solve.bounds.workload.weights import Weights, best_weights, shares_at_busiest_moment
from commutepool.solve.budget import Budget
from commutepool.solve.task import BottleneckTrips

TOLERANCE = 1e-6
"""For each trip's share of a vehicle, and well above what rounding can add to it."""


@dataclass(frozen=True, eq=False)
class Workload:
    """The direction and the weights on the day's moments under which perfect sharing proves the most."""

    problem: Problem
    ways: Ways
    shortcuts: Shortcuts
    outbound: bool
    weights: Weights
    share_out: Callable[[Rounds], Floats]

    def shares(self, seats: int) -> Floats:
        """By trip. No vehicle with so many seats carries more than 1 in shares."""
        problem = replace(self.problem, capacity=seats)
        rounds = rounds_of(problem, self.ways, self.shortcuts, outbound=self.outbound)
        shares = np.zeros(len(problem.trips))
        if len(rounds.trips):
            shares[rounds.trips] = self.share_out(rounds)
        return shares

    def bottleneck(self, pricing: Budget | None = None) -> BottleneckTrips:
        """Trips that need so many vehicles. With a budget for `pricing`, imperfect sharing counts too."""
        shares = self.shares(self.problem.capacity)
        if pricing is not None:
            rounds = rounds_of(self.problem, self.ways, self.shortcuts, outbound=self.outbound)
            priced = priced_shares(self.problem, self.shortcuts, rounds, self.weights.interval_s(), pricing)
            shares = max([shares, *priced], key=np.sum)
        order = np.argsort(-shares, kind="stable")
        needed = np.cumsum(shares[order] - TOLERANCE)
        vehicles = max(1, math.ceil(needed.max()))
        return BottleneckTrips(vehicles, tuple(order[: 1 + int(np.argmax(needed > vehicles - 1))].tolist()))


def workload_of(problem: Problem, budget: Budget, *, any_leg: bool = True) -> Workload | None:
    """None if the budget ends too soon. With a full matrix, that never happens and nothing is assumed.

    Otherwise it holds for the plans that drive known legs or, with `any_leg`, for all. It then assumes that a
    stop on the way shortens no drive by more than the known legs show.
    """
    if isinstance(problem.legs, DenseLegs) or not any_leg:
        ways, shortcuts = shortest_ways(problem, problem.legs.time_s), Shortcuts(0, 0)
    elif measured := measure_shortcuts(problem, problem.legs, budget):
        ways, shortcuts = ways_by_landmarks(problem, measured), measured
    else:
        return None
    tried: list[tuple[float, Workload]] = []
    for outbound in np.unique(problem.trips.outbound).tolist():
        if not (tried and budget.spent):
            rounds = rounds_of(problem, ways, shortcuts, outbound=outbound)
            weights = best_weights(rounds, budget)
            for share_out in (weights.shares, weights.evened().shares, shares_at_busiest_moment):
                workload = Workload(problem, ways, shortcuts, outbound, weights, share_out)
                tried.append((share_out(rounds).sum(), workload))
    return max(tried, key=lambda pair: pair[0])[1]
