"""A fleet bound for a whole community, from the vehicle time that its trips take. See docs/workload-bound.md."""

from commutepool.model.problem import Problem
from commutepool.solve.budget import Budget
from commutepool.solve.task import Core


def fleet_bound(problem: Problem, budget: Budget) -> Core | None:
    """Trips that need so many vehicles in any plan of mini routes, or None if nothing was proved in time."""
    return None
