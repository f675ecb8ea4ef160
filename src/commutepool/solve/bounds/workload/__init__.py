"""A fleet bound for a whole community, from the vehicle time that trips take. See docs/workload-bound.md."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.problem import Problem
from commutepool.solve.bounds.workload.floors import Floors
from commutepool.solve.bounds.workload.prices import priced_shares
from commutepool.solve.bounds.workload.rounds import Rounds, rounds_of
from commutepool.solve.bounds.workload.weights import Weights, best_weights, shares_at_busiest_moment
from commutepool.solve.budget import Budget
from commutepool.solve.task import BottleneckTrips

TOLERANCE = 1e-6
"""For each trip's share of a vehicle, and well above what rounding can add to it."""


@dataclass(frozen=True, eq=False)
class Workload:
    """The direction and the weights on the day's moments under which perfect sharing proves the most."""

    problem: Problem
    floors: Floors
    outbound: bool
    weights: Weights
    share_out: Callable[[Rounds], Floats]

    def shares(self, seats: int) -> Floats:
        """By trip. No vehicle with so many seats carries more than 1 in shares."""
        problem = replace(self.problem, capacity=seats)
        rounds = rounds_of(problem, self.floors, outbound=self.outbound)
        shares = np.zeros(len(problem.trips))
        if len(rounds.trips):
            shares[rounds.trips] = self.share_out(rounds)
        return shares

    def bottleneck(self, budget: Budget, spare: Budget) -> BottleneckTrips:
        """Trips that need so many vehicles. Where the floors allow it, imperfect sharing counts too."""
        shares = self.shares(self.problem.capacity)
        if (chains := self.floors.chains) and not spare.spent:
            rounds = rounds_of(self.problem, self.floors, outbound=self.outbound)
            priced = priced_shares(self.problem, chains, rounds, self.weights.tapered(), budget, spare)
            shares = max([shares, *priced], key=np.sum)
        order = np.argsort(-shares, kind="stable")
        needed = np.cumsum(shares[order] - TOLERANCE)
        vehicles = max(1, math.ceil(needed.max()))
        trips = tuple(order[: 1 + int(np.argmax(needed > vehicles - 1))].tolist())
        return BottleneckTrips(vehicles, trips, self.floors.for_any_leg)


def workload_of(problem: Problem, floors: Floors, budget: Budget) -> Workload:
    """The budget only limits the search for good weights."""
    tried: list[tuple[float, Workload]] = []
    for outbound in np.unique(problem.trips.outbound).tolist():
        if not (tried and budget.spent):
            rounds = rounds_of(problem, floors, outbound=outbound)
            weights = best_weights(rounds, budget)
            for share_out in (weights.shares, weights.evened().shares, shares_at_busiest_moment):
                workload = Workload(problem, floors, outbound, weights, share_out)
                tried.append((share_out(rounds).sum(), workload))
    return max(tried, key=lambda pair: pair[0])[1]
