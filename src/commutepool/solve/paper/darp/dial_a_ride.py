"""Solves an instance in Cordeau's format: a route search for the plan, and branch-and-price for the proof."""

import math
import time
from dataclasses import dataclass, replace
from itertools import count, takewhile

import numpy as np

from commutepool.intake.cordeau import DialARide
from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.paper.darp.branch_and_price import BranchAndPrice
from commutepool.solve.paper.darp.network import Network, make_network
from commutepool.solve.paper.graph import Stops
from commutepool.system.errors import InputError

FIRST_ITERATIONS_PER_REQUEST = 300
NODE_ITERATIONS_PER_REQUEST = 20
LONG_ITERATIONS_PER_PAIR = 150
"""For each pair of requests. A small instance gains more from another start than from a slower cooling."""
HEAT = 0.8


@dataclass(frozen=True)
class DialARidePlan:
    """Each route's nodes with the times that their service starts, without the depot.

    `found_after_s` is how long the solver took to find this plan, which is less than it took to prove it.
    """

    cost: float
    bound: float | None
    optimal: bool
    routes: list[list[tuple[int, float]]]
    found_after_s: float


def solve_dial_a_ride(instance: DialARide, budget: Budget) -> DialARidePlan:
    """The shortest plan found by the budget's deadline. It returns as soon as the plan is proved optimal."""
    started = time.monotonic()
    network = cordeau_network(instance)
    for trip in range(network.trips):
        if network.core.schedule([2 * trip, 2 * trip + 1]) is None:
            raise InputError(
                f"request {trip + 1} cannot be served even by a vehicle of its own. Widen the windows of "
                f"nodes {trip + 1} and {network.trips + trip + 1} or of the depot, or raise the longest ride "
                "or the longest route."
            )
    tree = BranchAndPrice(
        network, min(instance.vehicles, instance.requests), NODE_ITERATIONS_PER_REQUEST * network.trips
    )
    pool = _search(tree, budget.seed, FIRST_ITERATIONS_PER_REQUEST * network.trips, budget.share(0.3))
    tree.root.master.add(pool)
    tree.advance(budget.share(0.08))
    if math.isfinite(tree.bound):
        tree.advance(budget.share(0.25))

    if not tree.finished:
        # Where not even the root could be solved, the time is better spent on the plan.
        searching = budget.share(0.15 if tree.root.converged else 0.97)
        for seed in takewhile(lambda _: not searching.spent, count(budget.seed + 1)):
            _search(tree, seed, LONG_ITERATIONS_PER_PAIR * network.trips**2, searching)
        tree.advance(budget.share(0.98))

    if tree.best is None:
        raise InputError(
            f"no plan serves every request with {instance.vehicles} vehicles. Add one, or widen the windows."
            if tree.finished
            else "no plan for every request was found in time. Raise --time-limit, or add a vehicle."
        )
    nodes = _node_numbers(instance.requests)
    routes = [
        [(nodes[stop], at) for stop, at in zip(route, network.core.schedule(route) or (), strict=True)]
        for route in tree.best
    ]
    bound = max(tree.bound, 0.0) if math.isfinite(tree.bound) else None
    return DialARidePlan(tree.length, bound, tree.finished, routes, tree.found_at - started)


def cordeau_network(instance: DialARide) -> Network:
    """The instance's network. Distances are Euclidean, so no chain of stops beats a direct step."""
    trips = instance.requests
    x, y, service, load, earliest, latest = np.array(instance.nodes)[_node_numbers(trips)].T.copy()
    distance = np.hypot(x[:, None] - x, y[:, None] - y)
    step = distance + service[:, None]
    stops = Stops(
        earliest,
        latest,
        step,
        least_step=step,
        longest_ride=service[::2] + np.append(np.full(trips, instance.longest_ride), instance.longest_route),
        seats=load[::2].astype(np.int32),
        group=np.zeros(trips + 1, dtype=np.int32),
        capacity=instance.capacity,
    )
    return make_network(stops, distance, metric_distance=True)


def _node_numbers(requests: int) -> list[int]:
    """The file's number for each stop of the network."""
    return [*(node for i in range(1, requests + 1) for node in (i, requests + i)), 0, 2 * requests + 1]


def _search(tree: BranchAndPrice, seed: int, iterations: int, budget: Budget) -> list[Route]:
    """Search from empty vehicles, offer the best plan, and return the routes of the good ones."""
    empty: list[Route] = [[]] * tree.goal.max_vehicles
    found = tree.network.search(empty, HEAT, replace(budget, iterations=iterations, seed=seed))
    tree.offer(found.best)
    return found.pool
