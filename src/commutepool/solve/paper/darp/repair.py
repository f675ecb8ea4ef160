"""Turns columns into a plan that serves each trip once (the last paragraph of section 6.3)."""

from collections.abc import Sequence

from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.paper.darp.network import Network

HEAT = 0.1


def repair(
    network: Network, columns: Sequence[Sequence[int]], vehicles: int, budget: Budget
) -> list[Route] | None:
    """Give each vehicle the new trips of the next column, and let the route search place the others.

    With more columns than vehicles, only those that are mostly new are taken.
    Without the triangle inequality, leaving out a stop can make a route late. All its trips are then placed.
    """
    routes, served = list[Route](), set[int]()
    for column in columns:
        route = [stop for stop in dict.fromkeys(column) if stop not in served]
        is_wanted = 2 * len(route) > len(column) * (len(columns) > vehicles)
        if is_wanted and network.core.schedule(route) is not None:
            routes.append(route)
            served.update(route)
    return network.search([*routes, *[[]] * vehicles][:vehicles], HEAT, budget).best
