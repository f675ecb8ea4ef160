"""The master as a MIP."""

from collections.abc import Iterable, Sequence

from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.darp.master import Goal, Master
from commutepool.solve.darp.network import Network
from commutepool.solve.darp.repair import first_visits, repair


def integer_plan(
    network: Network, goal: Goal, columns: Iterable[Sequence[int]], start: list[Route] | None, budget: Budget
) -> list[Route] | None:
    """A valid plan from the best cover by `columns` and the plan `start`, if one is found in time.

    Where repair has to split a route, the plan may be worse than the cover.
    """
    if budget.spent:
        return None
    master = Master(network, goal)
    master.add(start or ())
    elementary = map(first_visits, columns)
    master.add(route for route in elementary if network.core.schedule(route) is not None)
    cover = master.solve_integer(start, budget) if master.routes else None
    return None if cover is None else repair(network, cover)
