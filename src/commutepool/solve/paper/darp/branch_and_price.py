"""Branches on edges until the master's LP proves a plan the shortest."""

import heapq
import itertools
import math
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from commutepool.model.arrays import Flags, Floats
from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.paper import Path
from commutepool.solve.paper.darp.column_generation import Generation
from commutepool.solve.paper.darp.master import Goal, Master
from commutepool.solve.paper.darp.network import Network
from commutepool.solve.paper.darp.repair import repair

Edge = tuple[int, int]
CLOSE_ENOUGH = 1e-7
"""A bound this near to a plan's length, as a share of it, proves the plan."""
LEAST_FLOW = 1e-6


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    decisions: tuple[tuple[Edge, bool], ...] = field(compare=False)  # Each edge, and whether it is used.
    columns: Sequence[Path] = field(compare=False)
    duals: Floats | None = field(compare=False, default=None)  # Its parent's.


class BranchAndPrice:
    """The best plan so far, and the tree that bounds it. It takes the node of the least bound first.

    Attributes:
        length: That of `best`. Without one, more than any plan's.
        found_at: When `best` was offered, on `time.monotonic`.
        root: The column generation without decisions, which callers may add columns to.
    """

    def __init__(self, network: Network, max_vehicles: int, search_iterations: int = 0) -> None:
        """At each node, the route search has `search_iterations` to make a plan of the LP's routes."""
        self._search_iterations = search_iterations
        self.network, self.goal = network, Goal(False, max_vehicles)
        self._penalty = 1 + 3 * network.trips * float(network.distance.max())  # A trip adds at most 3 legs.
        self.best: list[Route] | None = None
        self.length, self.found_at = self._penalty, math.inf
        self.root = _NodeGeneration(self, Master(network, self.goal, self._penalty))
        self._numbers = itertools.count(1)
        self._open = [_Node(-math.inf, 0, (), ())]
        self._closed_bound = math.inf

    @property
    def bound(self) -> float:
        """No plan is shorter. It is minus infinity until exact pricing has ended once."""
        return min(self.length, self._closed_bound, self._open[0].bound if self._open else math.inf)

    @property
    def finished(self) -> bool:
        """Whether `best` is optimal or, if there is none, no plan exists."""
        return self._prunes(self.bound)

    def offer(self, routes: list[Route] | None) -> None:
        """Keep valid routes for every trip, if they are few enough and shorter."""
        if routes is not None and len(routes) <= self.goal.max_vehicles:
            length = sum(map(self.network.length, routes))
            if length < self.length:
                self.best, self.length, self.found_at = routes, length, time.monotonic()

    def advance(self, budget: Budget, nodes: float = math.inf) -> None:
        """Solve nodes until it is finished, or the budget is spent, or for at most so many `nodes`."""
        while self._open and nodes > 0 and not self.finished and not budget.spent:
            nodes -= 1
            node = heapq.heappop(self._open)
            generation = self._generation(node, budget) if node.decisions else self.root
            generation.run(budget)
            node.bound, node.columns = max(node.bound, generation.bound), generation.master.routes
            if budget.spent:
                heapq.heappush(self._open, node)
            elif self._prunes(node.bound) or not self._branch(node, generation, budget):
                self._closed_bound = min(self._closed_bound, node.bound)

    def _prunes(self, bound: float) -> bool:
        return _reaches(bound, self.length)

    def _generation(self, node: _Node, budget: Budget) -> Generation:
        edges = self._edges(node)
        banned = set(map(tuple, np.argwhere(self.network.edges & ~edges).tolist()))
        master = Master(self.network, self.goal, self._penalty)
        master.add(r for r in node.columns if banned.isdisjoint(itertools.pairwise(self.network.path(r))))
        generation = _NodeGeneration(self, master, edges)
        if node.duals is not None:
            generation.start_from(node.duals, budget)
        return generation

    def _edges(self, node: _Node) -> Flags:
        edges, depot = self.network.edges.copy(), 2 * self.network.trips
        for (tail, head), used in node.decisions:
            if used and tail < depot:
                edges[tail, :] = False
            if used and head < depot:
                edges[:, head] = False
            edges[tail, head] = used
        return edges

    def _branch(self, node: _Node, generation: Generation, budget: Budget) -> bool:
        """Split the node at a stop that the LP's routes enter or leave in two ways, if there is one."""
        if generation.lp is None or not generation.converged:
            return False
        chosen = [
            (route, value)
            for route, value in zip(generation.master.routes, generation.lp.values, strict=False)
            if value > LEAST_FLOW
        ]
        flows: defaultdict[Edge, float] = defaultdict(float)
        for route, value in chosen:
            for edge in itertools.pairwise(self.network.path(route)):
                flows[edge] += value
        depot = 2 * self.network.trips
        leaving = Counter(tail for tail, _ in flows if tail < depot)
        entering = Counter(head for _, head in flows if head < depot)
        contested = [(tail, head) for tail, head in flows if leaving[tail] > 1 or entering[head] > 1]
        if not contested:
            if len(leaving) == depot:  # The routes are disjoint, and they serve every trip.
                self.offer([list(route) for route, _ in chosen])
            return False
        edge = max(contested, key=lambda e: min(flows[e], 1 - flows[e]) * (1 + self.network.distance[e]))
        for used in (True, False):
            decisions, number = (*node.decisions, (edge, used)), next(self._numbers)
            heapq.heappush(
                self._open, _Node(node.bound, -number, decisions, node.columns, generation.lp.duals)
            )
        if self._search_iterations:
            columns = [route for route, _ in sorted(chosen, key=lambda pair: -pair[1])]
            own = replace(budget, iterations=self._search_iterations, seed=budget.seed + number)
            self.offer(repair(self.network, columns, self.goal.max_vehicles, own))
        return True


class _NodeGeneration(Generation):
    """Lengths are not whole, so it ends when its bound reaches the LP's value or the best plan's length."""

    def __init__(self, tree: BranchAndPrice, master: Master, edges: Flags | None = None) -> None:
        super().__init__(master, Counter(), edges=edges)
        self._tree = tree

    def is_enough(self, value: float, bound: float) -> bool:
        return _reaches(bound, min(value, self._tree.length))


def _reaches(bound: float, value: float) -> bool:
    return bound >= value - CLOSE_ENOUGH * (1 + value)
