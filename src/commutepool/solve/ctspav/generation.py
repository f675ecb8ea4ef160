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


@dataclass
class Generation:
    """The last optimum of the restricted master with its Lasdon bound, and the best bound in whole meters."""

    relaxed: Relaxation | None = None
    last_bound_m: float = -math.inf
    bound_m: int = 0
    iterations: int = 0
    converged: bool = False


def generate_columns(master: Master, budget: Budget, stopwatch: Stopwatch) -> Generation:
    """Alternate the restricted master and pricing until the bound meets the master's value."""
    result, width, primal = Generation(), FIRST_WIDTH, True
    while result.iterations != budget.iterations and width <= _MOST_WIDTH:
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

        with stopwatch("master_s"):
            broken = master.add_time_rows(relaxed)
            added = 0 if settled else master.add([*routes.paths, *links.paths])
        primal = not broken
        if not broken and not added:
            if settled or routes.exact:
                result.converged = True
                break
            width *= 8
    return result
