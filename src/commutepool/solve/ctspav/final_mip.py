"""The restricted master as a MIP (section 5), over growing parts of its columns."""

import math

import numpy as np

from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.ctspav.graph import Graph, Path
from commutepool.solve.ctspav.master import Master, Relaxation
from commutepool.solve.highs import LEAN_MIP
from commutepool.solve.incumbent import Incumbent

_FIRST_MINI_ROUTES = 400
_MINI_ROUTES_A_LINK = 80
_MOST_MINI_ROUTES = 2**15
_ITERATIONS_A_NODE = 200


def final_mip(master: Master, relaxed: Relaxation, incumbent: Incumbent, budget: Budget) -> bool:
    """Improve the plan, and return whether no plan of the generated mini routes is better.

    HiGHS is lost in the whole model, so it first gets the columns of least reduced cost, and then twice as
    many each time that it finishes.
    """
    graph = master.graph
    pool = [path for path in master.paths if graph.is_mini_route(path)]
    edges, owners = graph.edges_of([(graph.depot, *path, graph.depot) for path in pool])
    costs = np.bincount(owners, relaxed.route_costs.flat[edges])
    order, count = np.argsort(costs, kind="stable"), _FIRST_MINI_ROUTES
    while count <= _MOST_MINI_ROUTES and not budget.spent:
        best = incumbent.best
        # A column that costs more than the gap is in no better plan.
        gap_m = best.distance_m + master.vehicle_cost_m * best.vehicles - relaxed.objective
        mini_routes = [pool[at] for at in order[:count] if costs[at] <= gap_m]
        mini_routes += filter(graph.is_mini_route, graph.paths_of(best.routes))
        whole = count >= 2 * len(pool)
        each = graph.trips if whole else count // _MINI_ROUTES_A_LINK
        links = usable_links(graph, mini_routes, relaxed, each, gap_m)
        routes, finished = solve_mip(graph, master.vehicle_cost_m, [*mini_routes, *links], best.routes, budget)
        incumbent.offer(routes)
        if whole or not finished:
            return finished
        count *= 2
    return False


def solve_mip(
    graph: Graph, vehicle_cost_m: float, paths: list[Path], start: list[Route], budget: Budget
) -> tuple[list[Route], bool]:
    """The best plan found among `paths` and those of `start`, and whether none of them makes a better one."""
    master, start_paths = Master(graph, vehicle_cost_m, **LEAN_MIP), graph.paths_of(start)
    master.add([*start_paths, *paths])
    master.add_time_rows()
    nodes = None if budget.iterations is None else 1 + budget.iterations // _ITERATIONS_A_NODE
    while True:
        chosen, finished = master.branch(start_paths, budget, nodes)
        following = {path[0]: path for path in chosen if path[0] != graph.depot}
        routes = [_follow(following, path[1]) for path in chosen if path[0] == graph.depot]
        if not following:
            return [[stop for path in route for stop in path[:-1]] for route in routes], finished
        # Stops that take no time can form a cycle that never meets the depot.
        while following:
            master.forbid_together(_follow(following, next(iter(following))))


def _follow(following: dict[int, Path], node: int) -> list[Path]:
    """Take out the paths that lead on from `node`, up to the depot or around a cycle."""
    paths = []
    while node in following:
        paths.append(following.pop(node))
        node = paths[-1][-1]
    return paths


def usable_links(graph: Graph, mini_routes: list[Path], relaxed: Relaxation, each: int, gap_m: float) -> list[Path]:
    """The depot's links, and for each end of `mini_routes` the cheapest links that can be driven in time."""
    soonest_end_s, latest_start_s = np.full(graph.trips, math.inf), np.full(graph.trips, -math.inf)
    for path in mini_routes:
        timing, first, last = graph.timing(path), path[0] // 2, path[-1] // 2
        soonest_end_s[last] = min(soonest_end_s[last], timing.earliest_finish)
        latest_start_s[first] = max(latest_start_s[first], timing.latest_start)
    tails, heads = graph.link_tails[:-1], graph.link_heads[:-1]
    in_time = soonest_end_s[:, None] + graph.leg_s(tails[:, None], heads) <= latest_start_s
    costs = np.where(in_time, relaxed.link_costs[:-1, :-1], math.inf)
    out_rank, in_rank = (costs.argsort(axis, kind="stable").argsort(axis) for axis in (1, 0))
    rows, columns = np.nonzero(np.isfinite(costs) & (costs <= gap_m) & (np.minimum(out_rank, in_rank) < each))
    return [
        *zip(tails[rows].tolist(), heads[columns].tolist(), strict=True),
        *(link for path in mini_routes for link in ((graph.depot, path[0]), (path[-1], graph.depot))),
    ]
