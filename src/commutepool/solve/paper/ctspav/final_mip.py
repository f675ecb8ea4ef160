"""The restricted master as a MIP (section 5)."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.lp.highs import LEAN_MIP
from commutepool.solve.paper import Path
from commutepool.solve.paper.ctspav.chains import Chains, split
from commutepool.solve.paper.ctspav.generation import Generation
from commutepool.solve.paper.ctspav.graph import Graph
from commutepool.solve.paper.ctspav.master import Master, Relaxation

_MOST_MINI_ROUTES, _MOST_LINKS_A_STOP = 2**14, 40
_FIT_MINI_ROUTES, _FIT_LINKS_A_STOP, _FIT_NODES = 100, 6, 20
_ITERATIONS_A_NODE = 200
_PATHS_A_SECOND = 2000  # With less time than this gives, HiGHS would not finish its presolve.


class FinalMip:
    """Solves the master in whole numbers from the incumbent's plan, and offers it each result."""

    def __init__(self, chains: Chains, vehicle_cost_m: int, incumbent: Incumbent) -> None:
        self.vehicle_cost_m = vehicle_cost_m
        self._chains, self._incumbent = chains, incumbent

    def run(self, master: Master, generation: Generation, budget: Budget) -> bool:
        """Choose among the master's mini routes, and return whether no plan of them is better."""
        if generation.last is None or budget.spent:
            return False
        (relaxed, bound_m), best = generation.last, self._incumbent.best
        # A column that costs more than the gap is in no better plan.
        gap_m = best.distance_m + self.vehicle_cost_m * best.vehicles - bound_m
        cheap = _cheapest(master, relaxed, gap_m)
        paths = self._with_links(master.graph, cheap[:_MOST_MINI_ROUTES], relaxed, _MOST_LINKS_A_STOP, gap_m)
        whole = len(cheap) <= _MOST_MINI_ROUTES and master.graph.trips <= _MOST_LINKS_A_STOP
        return self._solve(master.graph, paths, budget.in_steps(_ITERATIONS_A_NODE)) and whole

    def run_as_published(self, master: Master, budget: Budget) -> bool:
        """The same on the master as it is, whatever its size, and with the links that the MIP chose."""
        return self._branch(master, budget.in_steps(_ITERATIONS_A_NODE), lambda routes: routes)

    def fit(self, master: Master, chosen: list[Path], relaxed: Relaxation, budget: Budget) -> None:
        """A quick try, with `chosen` and a few of the master's mini routes."""
        mini_routes = chosen + _cheapest(master, relaxed, math.inf)[:_FIT_MINI_ROUTES]
        paths = self._with_links(master.graph, mini_routes, relaxed, _FIT_LINKS_A_STOP, math.inf)
        self._solve(master.graph, paths, replace(budget, iterations=_FIT_NODES))

    def _solve(self, graph: Graph, paths: list[Path], budget: Budget) -> bool:
        """Offer the best plan found among `paths` and the incumbent's. Say if it is the best of them."""
        if len(paths) > _PATHS_A_SECOND * budget.remaining_s:
            return False
        master = Master(graph, self.vehicle_cost_m, **LEAN_MIP)
        master.add([*graph.paths_of(self._incumbent.best.routes), *paths])
        return self._branch(master, budget, self._chains.rejoin)

    def _branch(self, master: Master, budget: Budget, improve: Callable[[list[Route]], list[Route]]) -> bool:
        graph, start_paths = master.graph, master.graph.paths_of(self._incumbent.best.routes)
        master.add_time_rows()
        while True:
            chosen, finished = master.branch(start_paths, budget)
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
                self._incumbent.offer(improve(routes))
                return finished
            for fault in faults:
                master.forbid_together(fault)

    def _with_links(
        self, graph: Graph, mini_routes: list[Path], relaxed: Relaxation, most: int, gap_m: float
    ) -> list[Path]:
        """These and the incumbent's mini routes, and for each end the cheapest links that can be on time."""
        mini_routes = mini_routes + [path for route in self._incumbent.best.routes for path in split(route)]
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
        usable = np.isfinite(costs) & (costs <= gap_m) & (np.minimum(out_rank, in_rank) < most)
        links = [(2 * last + 1, 2 * first) for last, first in np.argwhere(usable).tolist()]
        links += [link for path in mini_routes for link in ((graph.depot, path[0]), (path[-1], graph.depot))]
        return mini_routes + [link for link in dict.fromkeys(links) if math.isfinite(graph.distance_m[link])]


def _cheapest(master: Master, relaxed: Relaxation, most_m: float) -> list[Path]:
    """The master's mini routes of reduced cost up to `most_m`, the cheapest first."""
    graph, pool = master.graph, master.mini_routes
    edges, owners = graph.edges_of([(graph.depot, *path, graph.depot) for path in pool])
    costs_m = np.bincount(owners, relaxed.route_costs.flat[edges])
    return [pool[at] for at in np.argsort(costs_m, kind="stable") if costs_m[at] <= most_m]


def _follow(following: dict[int, Path], node: int) -> list[Path]:
    """Take out the paths that lead on from `node`, up to the depot or around a cycle."""
    paths = []
    while node in following:
        paths.append(following.pop(node))
        node = paths[-1][-1]
    return paths
