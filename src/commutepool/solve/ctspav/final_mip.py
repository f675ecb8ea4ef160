"""The restricted master as a MIP (section 5), over growing parts of its columns."""

import math

import numpy as np

from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.ctspav.chains import Chains, Path, split
from commutepool.solve.ctspav.generation import Generation
from commutepool.solve.ctspav.graph import Graph
from commutepool.solve.ctspav.master import Master, Relaxation
from commutepool.solve.highs import LEAN_MIP
from commutepool.solve.incumbent import Incumbent

_FIRST_MINI_ROUTES = 200
_MINI_ROUTES_A_LINK = 40
_MOST_MINI_ROUTES = 2**14
_LINKS_TO_JOIN = 30
_ITERATIONS_A_NODE = 200


class FinalMip:
    """Solves the master in whole numbers from the incumbent's plan, and offers it each result."""

    def __init__(self, graph: Graph, chains: Chains, vehicle_cost_m: int, incumbent: Incumbent) -> None:
        self._graph, self._chains, self._incumbent = graph, chains, incumbent
        self._vehicle_cost_m = vehicle_cost_m

    def join(self, mini_routes: list[Path], relaxed: Relaxation, budget: Budget) -> None:
        """Choose only the links, for mini routes that serve each trip once."""
        routes = self._chains.join(mini_routes)
        self._incumbent.offer(routes)
        self._solve(self._links(mini_routes, relaxed, _LINKS_TO_JOIN, math.inf), routes, budget)

    def run(self, pool: list[Path], generation: Generation, budget: Budget) -> bool:
        """Choose among the mini routes of `pool`, and return whether no plan of them is better.

        HiGHS is lost in the whole model. So it first gets one direction at a time and its columns of least
        reduced cost, twice as many in each round. The whole model comes last.
        """
        graph, relaxed = self._graph, generation.relaxed
        if relaxed is None:
            return False
        edges, owners = graph.edges_of([(graph.depot, *path, graph.depot) for path in pool])
        costs_m = np.bincount(owners, relaxed.route_costs.flat[edges])
        ranked = [(costs_m[at], pool[at]) for at in np.argsort(costs_m, kind="stable")]
        outbound = graph.problem.trips.outbound

        def solve(directions: tuple[bool, ...], count: int, links: int, share: float) -> bool:
            best = self._incumbent.best
            # A column that costs more than the gap is in no better plan.
            gap_m = best.distance_m + self._vehicle_cost_m * best.vehicles - generation.last_bound_m
            cheap = [path for cost_m, path in ranked if cost_m <= gap_m]
            used = [path for route in best.routes for path in split(route)]
            cheap, used = ([p for p in paths if outbound[p[0] // 2] in directions] for paths in (cheap, used))
            free = cheap[:count] + used
            paths = [*free, *self._links(free, relaxed, links, gap_m), *self._crossings(free, directions)]
            return self._solve(paths, best.routes, budget.share(share))

        count = _FIRST_MINI_ROUTES
        while count < min(len(pool), _MOST_MINI_ROUTES) and not budget.spent:
            for direction in (False, True):
                solve((direction,), count, count // _MINI_ROUTES_A_LINK, 0.25)
            count *= 2
        if budget.spent:
            return False
        return solve((False, True), _MOST_MINI_ROUTES, graph.trips, 1) and len(pool) <= _MOST_MINI_ROUTES

    def _solve(self, paths: list[Path], start: list[Route], budget: Budget) -> bool:
        """Offer the best plan found among `paths` and those of `start`. Say if it is the best of them."""
        if budget.spent:
            return False
        graph = self._graph
        master, start_paths = Master(graph, self._vehicle_cost_m, **LEAN_MIP), graph.paths_of(start)
        master.add([*start_paths, *paths])
        master.add_time_rows()
        nodes = None if budget.iterations is None else 1 + budget.iterations // _ITERATIONS_A_NODE
        while True:
            chosen, finished = master.branch(start_paths, budget, nodes)
            following = {path[0]: path for path in chosen if path[0] != graph.depot}
            vehicles = [_follow(following, path[1]) for path in chosen if path[0] == graph.depot]
            routes = [[stop for path in vehicle for stop in path[:-1]] for vehicle in vehicles]
            # A big M multiplies the tolerance of HiGHS, so the times are checked in whole seconds.
            faults = [
                v for v, route in zip(vehicles, routes, strict=True) if not self._chains.is_on_time(route)
            ]
            # Stops that take no time can form a cycle that never meets the depot.
            while following:
                faults.append(_follow(following, next(iter(following))))
            if not faults:
                self._incumbent.offer(self._chains.rejoin(routes))
                return finished
            for fault in faults:
                master.forbid_together(fault)

    def _links(self, mini_routes: list[Path], relaxed: Relaxation, each: int, gap_m: float) -> list[Path]:
        """The depot's links, and for each end of `mini_routes` the cheapest that can be driven in time."""
        graph = self._graph
        soonest_end_s, latest_start_s = np.full(graph.trips, math.inf), np.full(graph.trips, -math.inf)
        for path in mini_routes:
            timing, first, last = self._chains.timing(path), path[0] // 2, path[-1] // 2
            soonest_end_s[last] = min(soonest_end_s[last], timing.earliest_finish)
            latest_start_s[first] = max(latest_start_s[first], timing.latest_start)
        leg_s = graph.stops.step[1::2, ::2] - graph.problem.stop_time_s
        costs = np.where(
            soonest_end_s[:, None] + leg_s <= latest_start_s, relaxed.link_costs[:-1, :-1], np.inf
        )
        out_rank, in_rank = (costs.argsort(axis, kind="stable").argsort(axis) for axis in (1, 0))
        usable = np.isfinite(costs) & (costs <= gap_m) & (np.minimum(out_rank, in_rank) < each)
        return [
            *((2 * last + 1, 2 * first) for last, first in np.argwhere(usable).tolist()),
            *(link for path in mini_routes for link in ((graph.depot, path[0]), (path[-1], graph.depot))),
        ]

    def _crossings(self, free: list[Path], directions: tuple[bool, ...]) -> list[Path]:
        """Links between `free` and the places where the plan enters or leaves the direction that is held."""
        graph, outbound = self._graph, self._graph.problem.trips.outbound
        firsts, lasts = sorted({path[0] for path in free}), sorted({path[-1] for path in free})
        links: list[Path] = []
        for path in graph.paths_of(self._incumbent.best.routes):
            if not graph.is_mini_route(path):
                tail, head = (stop != graph.depot and outbound[stop // 2] not in directions for stop in path)
                if tail and not head:
                    links += [(path[0], first) for first in (*firsts, graph.depot)]
                if head and not tail:
                    links += [(last, path[1]) for last in (*lasts, graph.depot)]
        return [link for link in links if math.isfinite(graph.distance_m[link])]


def _follow(following: dict[int, Path], node: int) -> list[Path]:
    """Take out the paths that lead on from `node`, up to the depot or around a cycle."""
    paths = []
    while node in following:
        paths.append(following.pop(node))
        node = paths[-1][-1]
    return paths
