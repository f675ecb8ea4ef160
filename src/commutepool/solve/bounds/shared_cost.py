"""A bound on the cost that lists no mini routes: each trip pays its share of the cheapest type for it."""

import math

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.problem import Problem
from commutepool.solve.bounds.shared_distance import seat_meters
from commutepool.solve.bounds.tariffs import carries
from commutepool.solve.bounds.workload import Workload

SWEEPS, STEPS = 4, (-1, -0.3, -0.1, 0.1, 0.3, 1)


def shared_cost(problem: Problem, workload: Workload, vehicles: int) -> float:
    """No plan on the problem's legs costs less. None has fewer than `vehicles`.

    An LP gives each trip to the types. A type needs as many vehicles as its trips' shares add up to, within
    its count, and drives their seats' meters. Any prices for the fleet and the counts give a bound.
    """
    types, seat_m = problem.types, seat_meters(problem)
    shares = np.array([workload.shares(spec.seats) for spec in types])
    driving = np.array([spec.cost_per_km / 1000 / spec.seats * seat_m for spec in types])
    driving[~np.array([carries(spec, problem.trips) for spec in types])] = math.inf
    driving[:, np.isinf(driving).all(axis=0)] = 0
    per_day = np.array([spec.cost_per_day for spec in types])
    counts = np.array([len(seat_m) if spec.count is None else spec.count for spec in types])

    def bound(prices: Floats) -> float:
        """The first price is earned by every vehicle, and each other is paid by those of one type."""
        net = per_day - prices[0] + np.maximum(prices[1:], prices[0] - per_day)
        paid = (net - per_day + prices[0]) @ counts
        return float((net[:, None] * shares + driving).min(axis=0).sum() + prices[0] * vehicles - paid)

    prices, reach = np.zeros(1 + len(types)), max(per_day.max(), driving.min(axis=0).sum() / vehicles)
    for _ in range(SWEEPS):
        for at, axis in enumerate(np.eye(len(prices))):
            tried = [prices, np.where(axis, per_day.min(), prices)]
            if at == 0 or types[at - 1].count is not None:
                prices = max(tried + [(prices + reach * step * axis).clip(0) for step in STEPS], key=bound)
        reach /= 2
    return bound(prices)
