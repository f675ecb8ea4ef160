"""The column generation of section 5 as it is published: every link and row at once, and exact pricing."""

import numpy as np

from commutepool.solve.budget import Budget
from commutepool.solve.paper import Path
from commutepool.solve.paper.ctspav.generation import WIDTHS, Generation
from commutepool.solve.paper.ctspav.graph import Graph
from commutepool.solve.paper.ctspav.master import Master, Relaxation

# Section 7.2 gives generation one hour of two. With more seats, section 7.8 gives it two of three, and each
# pickup's labels ten minutes.
_USUAL_SEATS = 4
_SHARE, _MORE_SEATS_SHARE, _LABELS_SHARE = 1 / 2, 2 / 3, 1 / 12


class PublishedGeneration(Generation):
    """It seeds a master that has the direct trips, and takes its own share of the budget."""

    def __init__(self, master: Master, budget: Budget) -> None:
        graph = master.graph
        links = np.argwhere(np.isfinite(graph.distance_m[np.ix_(graph.link_tails, graph.link_heads)]))
        master.add(
            zip(graph.link_tails[links[:, 0]].tolist(), graph.link_heads[links[:, 1]].tolist(), strict=True)
        )
        has_more_seats = graph.problem.capacity > _USUAL_SEATS
        budget = budget.share(_MORE_SEATS_SHARE if has_more_seats else _SHARE)
        if has_more_seats:
            master.add(_pairs(graph))
            self.pickup_s = _LABELS_SHARE * budget.remaining_s
        super().__init__(master, budget, widths=WIDTHS[-1:])

    def solve_master(self, budget: Budget) -> Relaxation | None:
        self.master.add_time_rows()
        return super().solve_master(budget)


def _pairs(graph: Graph) -> list[Path]:
    """Every feasible mini route of two trips."""
    pool = graph.problem.trips.pool
    return [
        (2 * first, 2 * second, 2 * dropoffs[0] + 1, 2 * dropoffs[1] + 1)
        for first, second in np.argwhere(np.isfinite(graph.distance_m[:-1:2, :-1:2])).tolist()
        for dropoffs in ([first, second], [second, first])
        if pool[first] == pool[second] and graph.instance.time_mini_route([first, second], dropoffs)
    ]
