"""The DARP procedure for commuters: the fleet first and then distance, each as an LP and then as a MIP."""

import math
from dataclasses import replace

import numpy as np

from commutepool.model.plan import Statistics
from commutepool.model.problem import Problem, Route
from commutepool.solve.budget import Budget
from commutepool.solve.darp.column_generation import ColumnGeneration, Work
from commutepool.solve.darp.integer_plan import integer_plan
from commutepool.solve.darp.master import Column, Goal, Master
from commutepool.solve.darp.network import Network, commuter_network
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search import search
from commutepool.solve.task import Solution, Task

# Each is a share of the time that is left when its step begins.
SEARCH_SHARE = 0.25
FLEET_SHARE = 0.5
COLUMNS_SHARE = 0.7
PROOF_SHARE = 0.7
MIP_SHARE = 0.9

# Under `budget.iterations`, a stage has these rounds, and one more for so many iterations of the search.
LEAST_ROUNDS = 30
ITERATIONS_PER_ROUND = 2000
ITERATIONS_PER_NODE = 1000


def solve(task: Task, budget: Budget) -> Solution:
    """The best plan found, whose routes may mix pickups and drop-offs, with bounds over all such plans."""
    work = Work()
    with work.timing("search"):
        start = (
            paper_seeds(task.problem) if task.cold_start else search(task, budget.share(SEARCH_SHARE)).routes
        )
    incumbent = Incumbent(task, start, budget.report)
    if not budget.spent:
        with work.timing("graph"):
            network = commuter_network(task.problem)
        incumbent.statistics["edges"] = int(network.edges.sum())
        trips, columns = network.trips, [tuple(route) for route in paper_seeds(task.problem)]
        if task.objective == "fleet":
            columns = _stage(incumbent, network, Goal(True, trips), columns, work, budget.share(FLEET_SHARE))
        most = incumbent.best.vehicles if task.objective == "fleet" else trips
        _stage(incumbent, network, Goal(False, most), columns, work, budget)
    if task.start is not None:
        incumbent.offer(task.start)
    solution = incumbent.solution()
    return replace(solution, statistics=solution.statistics | _statistics(incumbent, work))


def paper_seeds(problem: Problem) -> list[Route]:
    """A vehicle for each commuter's direct trips, or one for each trip where the stay is too short."""
    trips, routes = problem.trips, list[Route]()
    for trip in np.lexsort([trips.outbound, trips.commuter]).tolist():
        last = routes[-1][-1] >> 1 if routes else None
        if last is not None and trips.commuter[last] == trips.commuter[trip]:
            step_s = problem.stop_time_s + problem.matrix.time_s[trips.destination[last], trips.origin[trip]]
            if trips.latest_dropoff_s[last] + step_s <= trips.earliest_pickup_s[trip]:
                routes[-1] += [2 * trip, 2 * trip + 1]
                continue
        routes.append([2 * trip, 2 * trip + 1])
    return routes


def _stage(
    incumbent: Incumbent, network: Network, goal: Goal, columns: list[Column], work: Work, budget: Budget
) -> list[Column]:
    """Generate columns for one objective, record its bound, and solve its MIP. Return the columns."""
    if budget.spent:
        return columns
    master = Master(network, goal)
    master.add([*incumbent.best.routes, *columns])
    generation = ColumnGeneration(master, work, interior=np.random.default_rng(budget.seed))
    rounds = math.inf
    if budget.iterations is not None:
        rounds = LEAST_ROUNDS + budget.iterations // ITERATIONS_PER_ROUND
        budget = replace(budget, iterations=1 + budget.iterations // ITERATIONS_PER_NODE)

    # Costs are whole, so this is the paper's rule: stop when ceil(z) - bound < 1.
    generation.run(budget.share(COLUMNS_SHARE), lambda value, bound: _ceil(bound) >= _ceil(value), rounds)
    if incumbent.task.bounds:
        generation.prove(budget.share(PROOF_SHARE))
    bound = _ceil(generation.bound)
    if incumbent.task.bounds and bound > 0:
        if goal.count_vehicles:
            incumbent.prove_vehicles(bound)
        else:
            limited = incumbent.task.objective == "fleet"
            incumbent.prove_distance(bound, max_vehicles=goal.max_vehicles if limited else None)
    if generation.lp is not None:
        second = incumbent.task.objective == "fleet" and not goal.count_vehicles
        incumbent.statistics["distance_lp_value" if second else "lp_value"] = generation.lp.objective

    if bound < (incumbent.best.vehicles if goal.count_vehicles else incumbent.best.distance_m):
        with work.timing("mip"):
            routes = integer_plan(
                network, goal, master.routes, incumbent.best.routes, budget.share(MIP_SHARE)
            )
        if routes is not None:
            incumbent.offer(routes)
    return master.routes


def _ceil(value: float) -> int:
    """Rounded up, unless only rounding error puts it above a whole number. Never below 0."""
    return math.ceil(max(0.0, value * (1 - 1e-9) - 1e-6))


def _statistics(incumbent: Incumbent, work: Work) -> Statistics:
    def gap(value: int, bound: int | None) -> float | None:
        return None if bound is None else (value - bound) / value

    best, bound_m = incumbent.best, incumbent.distance_bound_m
    figures: Statistics = {"columns": work.columns, "iterations": work.iterations, "labels": work.labels}
    if incumbent.task.objective == "fleet":
        figures |= {"bound": incumbent.vehicles_bound, "gap": gap(best.vehicles, incumbent.vehicles_bound)}
        figures |= {"distance_bound": bound_m, "distance_gap": gap(best.distance_m, bound_m)}
    else:
        figures |= {"bound": bound_m, "gap": gap(best.distance_m, bound_m)}
    phases = ("search", "graph", "master", "pricing", "mip")
    return figures | {f"{phase}_s": round(work.seconds[phase], 3) for phase in phases}
