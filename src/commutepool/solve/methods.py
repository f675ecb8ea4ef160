"""The methods, by the name that --method gives them."""

import importlib

from commutepool.solve.budget import Budget
from commutepool.solve.keep_order import keep_order
from commutepool.solve.task import Solution, Task

METHODS = {
    "search": "commutepool.solve.search_and_prove",
    "ctspav": "commutepool.solve.paper.ctspav",
    "darp": "commutepool.solve.paper.darp",
    "carpool": "commutepool.solve.paper.carpool",
}
"""Each module has `solve(task, budget)`, and is imported only when it is used."""


def solve_by(method: str, task: Task, budget: Budget) -> Solution:
    """Solve one task by the named method."""
    return keep_order(importlib.import_module(METHODS[method]).solve, method, task, budget)
