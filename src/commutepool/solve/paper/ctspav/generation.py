"""The column generation of section 5."""

import math
from collections.abc import Sequence

from commutepool.solve.budget import Budget
from commutepool.solve.lp.column_generation import ColumnGeneration, Priced, rounded_up
from commutepool.solve.paper import Path
from commutepool.solve.paper.ctspav.master import Master, Relaxation
from commutepool.solve.paper.ctspav.pricing import price_links, price_mini_routes

WIDTHS = (2**6, 2**9, 2**12, 2**15)  # A label takes 208 bytes, so a worker's labels stay under 150 MB.
_ROUNDING_M = 0.01
_TAIL_PATHS_A_TRIP = 0.5


class Generation(ColumnGeneration[Relaxation, Path]):
    """Runs when it is made. A `rough` one ends when it first tails off.

    Attributes:
        last: The last optimum that was priced, with its own Lasdon bound.
        pickup_s: The most time for the labels from one pickup.
    """

    pickup_s = math.inf

    def __init__(
        self, master: Master, budget: Budget, *, rough: bool = False, widths: Sequence[int] = ()
    ) -> None:
        super().__init__(widths or WIDTHS)
        self.master, self._rough, self._primal = master, rough, True
        self.vehicle_cost_m = master.vehicle_cost_m
        self.last: tuple[Relaxation, float] | None = None
        self.run(budget, lambda: not budget.allows(self.rounds) or (rough and self.tailing_off))

    @property
    def bound_m(self) -> int:
        """Costs are whole, so the bound rounds up."""
        return rounded_up(self.bound)

    def solve_master(self, budget: Budget) -> Relaxation | None:
        return self.master.relax(budget, primal=self._primal)

    def price(self, lp: Relaxation, budget: Budget) -> Priced[Path]:
        graph = self.master.graph
        with budget.timing("pricing"):
            routes = price_mini_routes(graph, lp.route_costs, self.efforts[0], budget, self.pickup_s)
            links = price_links(graph, lp.link_costs)
        # LasdonLB, with the master's value that the paper leaves out.
        self.last = lp, lp.dual_value + routes.least_m + links.least_m - _ROUNDING_M
        self.bound = max(self.bound, self.last[1])
        paths = [*routes.paths, *links.paths]
        return Priced(paths, routes.exact, len(paths) <= _TAIL_PATHS_A_TRIP * len(graph.free))

    def is_enough(self, value: float, bound: float) -> bool:
        return super().is_enough(value - _ROUNDING_M, bound) and self.last is not None

    def add_columns(self, columns: Sequence[Path]) -> int:
        return self.master.add(columns)

    def add_rows(self, lp: Relaxation) -> int:
        """Rows on time slow the master threefold and seldom move its value, so they come last."""
        broken = 0 if self._rough else self.master.add_time_rows(lp)
        self._primal = not broken
        return broken
