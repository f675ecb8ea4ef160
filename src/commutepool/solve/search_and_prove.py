"""The default method."""

from commutepool.solve.budget import Budget
from commutepool.solve.search import search
from commutepool.solve.task import Solution, Task


def solve(task: Task, budget: Budget) -> Solution:
    """Search for a plan."""
    return search(task, budget)
