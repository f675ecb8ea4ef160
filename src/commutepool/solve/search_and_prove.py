"""The default method: the search, with one of its workers lent to the bounds for part of the time."""

from dataclasses import replace

from commutepool.solve.budget import Budget
from commutepool.solve.search import search
from commutepool.solve.search.driver import Search
from commutepool.solve.task import Solution, Task

FIRST_SEARCH_S = 0.3
"""By then the fleet is within a vehicle or so of its last size, which tells the bound what to aim for."""
FLEET_SHARE, LARGE_FLEET_SHARE, FLOW_END = 0.55, 0.3, 0.95
"""The most of the time that the fleet's bound may have on its worker, and when the other must end."""
FAR_BELOW = 0.75


def solve(task: Task, budget: Budget) -> Solution:
    """Search for a plan, and prove how good it is."""
    return search(task, budget, (lambda running: prove(running, budget)) if task.bounds else None)


def prove(running: Search, budget: Budget) -> None:
    """Work on the bounds on this thread, while any others go on searching."""
    from commutepool.solve.bounds import prove_by_sharing, prove_fleet, prove_flow
    from commutepool.solve.bounds.flow import LARGE_TRIPS

    incumbent, total_s = running.incumbent, budget.remaining_s
    counted = budget.is_counted
    work = running.work_in_rounds if counted else running.work

    def part(share: float) -> Budget:
        # A lone worker must leave the search its part, and so must a fleet that has yet to choose its riders.
        if budget.workers == 1 or incumbent.excess_vehicles:
            share /= 2
        return budget if counted else replace(budget.within(share * total_s), workers=1)

    work(0.2 if counted else min(0.1, FIRST_SEARCH_S / max(total_s, 1e-9)))
    if not budget.stop.is_set():
        prove_by_sharing(incumbent, budget)
    by_fleet = incumbent.task.objective == "fleet"
    if by_fleet:
        prove_fleet(
            incumbent,
            part(LARGE_FLEET_SHARE if len(incumbent.task.problem.trips) > LARGE_TRIPS else FLEET_SHARE),
        )
        running.review()
    # A bound on the distance is tightest for the final fleet.
    work(0.5 if counted else 0.15 if by_fleet else 0.05)
    # Where the LP of one peak got nowhere in its time, that of the whole day has no chance.
    is_hopeless = by_fleet and (incumbent.vehicles_bound or 0) < FAR_BELOW * incumbent.best.vehicles
    if not incumbent.excess_vehicles and (counted or not is_hopeless):
        prove_flow(incumbent, part(FLOW_END - running.progress))
        running.review()
