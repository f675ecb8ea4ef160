"""The column generation of section 5."""

import math
from dataclasses import dataclass

from commutepool.solve.budget import Budget
from commutepool.solve.ctspav.master import Master, Relaxation
from commutepool.solve.ctspav.pricing import price_links, price_mini_routes
from commutepool.solve.ctspav.stopwatch import Stopwatch

FIRST_WIDTH = 2**6
_MOST_WIDTH = 2**15  # A label takes 208 bytes, so a worker's labels stay under 150 MB.
_ROUNDING_M = 0.01
_TAIL_PATHS_A_TRIP = 0.5


@dataclass
class Generation:
    """The last optimum of the restricted master with its Lasdon bound, and the best bound in whole meters."""

    vehicle_cost_m: int
    relaxed: Relaxation | None = None
    last_bound_m: float = -math.inf
    bound_m: int = 0
    iterations: int = 0
    converged: bool = False


def generate_columns(
    master: Master, budget: Budget, stopwatch: Stopwatch, *, rough: bool = False
) -> Generation:
    """Alternate the restricted master and pricing until the bound meets the master's value.

    Rows on time slow the master threefold and seldom move its value, so they wait until it tails off.
    A `rough` run ends there.
    """
    result, width, primal, timed = Generation(master.vehicle_cost_m), FIRST_WIDTH, True, False
    while result.iterations != budget.iterations:
        with stopwatch("master_s"):
            relaxed = master.relax(budget, primal=primal)
        if relaxed is None:
            break
        result.relaxed = relaxed
        result.iterations += 1
        with stopwatch("pricing_s"):
            routes = price_mini_routes(master.graph, relaxed.route_costs, width, budget)
            links = price_links(master.graph, relaxed.link_costs)

        # LasdonLB, with the master's value that the paper leaves out. Costs are whole, so it rounds up.
        result.last_bound_m = relaxed.dual_value + routes.least_m + links.least_m - _ROUNDING_M
        result.bound_m = math.ceil(max(result.bound_m, result.last_bound_m))
        settled = result.bound_m >= relaxed.objective - _ROUNDING_M  # that is, ceil(z) - z_LB < 1
        paths = [] if settled else [*routes.paths, *links.paths]
        tailing_off = len(paths) <= _TAIL_PATHS_A_TRIP * len(master.graph.free)
        if rough and tailing_off:
            break

        # Wider labels come first, as each of their slow rounds would be repeated for the new rows.
        timed = timed or (tailing_off and (routes.exact or settled or width == _MOST_WIDTH))
        with stopwatch("master_s"):
            broken = master.add_time_rows(relaxed) if timed else 0
            added = master.add(paths)
        primal = not broken
        if not broken and not added and timed and (settled or routes.exact or width == _MOST_WIDTH):
            result.converged = settled or routes.exact
            break
        if not routes.exact and (tailing_off or not added):
            width = min(8 * width, _MOST_WIDTH)
    return result
