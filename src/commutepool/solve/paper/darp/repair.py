"""Turns columns into a plan that serves each trip once (the last paragraph of section 6.3)."""

from collections.abc import Iterable, Sequence

from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.paper.darp.network import Network

HEAT = 0.1


def repair(
    network: Network, columns: Iterable[Sequence[int]], vehicles: int, budget: Budget
) -> list[Route] | None:
    """Give each vehicle the next column that is mostly new, and let the route search place the other trips.

    Without the triangle inequality, leaving out a stop can make a route late. All its trips are then placed.
    """
    routes, served = list[Route](), set[int]()
    for column in columns:
        route = [stop for stop in dict.fromkeys(column) if stop not in served]
        if 2 * len(route) > len(column) and network.core.schedule(route) is not None:
            routes.append(route)
            served.update(route)
    return network.search([*routes, *[[]] * vehicles][:vehicles], HEAT, budget).best
