"""The paper's main procedure: column generation over mini routes, then a MIP. See docs/paper.md."""

import math
from dataclasses import replace

import numpy as np

from commutepool.model.plan import Statistics
from commutepool.solve.budget import Budget
from commutepool.solve.ctspav.dive import chain, dive
from commutepool.solve.ctspav.final_mip import final_mip, solve_mip, usable_links
from commutepool.solve.ctspav.generate_columns import Generation, generate_columns
from commutepool.solve.ctspav.graph import Graph
from commutepool.solve.ctspav.master import Master, Relaxation
from commutepool.solve.ctspav.stopwatch import Stopwatch
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search import search
from commutepool.solve.task import Solution, Task

_VEHICLE_IN_LONGEST_PLANS = 10
_LINKS_TO_RECHAIN = 30


def solve(task: Task, budget: Budget) -> Solution:
    """The best plan found, with the bounds of the master's linear relaxation."""
    if not len(task.problem.trips):
        return Solution([])
    stopwatch = Stopwatch("graph_s", "search_s", "master_s", "pricing_s", "dive_s", "mip_s")
    with stopwatch("graph_s"):
        graph = Graph(task.problem)
    # edge_costs. The distance objective is solved under either objective, as it gives the bound on distance.
    vehicle_costs_m = [0.0]
    if task.objective == "fleet":
        vehicle_costs_m.append(_VEHICLE_IN_LONGEST_PLANS * graph.longest_plan_m + 1)

    direct = [(2 * trip, 2 * trip + 1) for trip in range(graph.trips)]
    incumbent = Incumbent(task, chain(graph, list(direct), vehicle_costs_m[-1]), budget.report)
    master = Master(graph, 0)
    master.add(graph.paths_of(map(list, direct)))
    if not task.cold_start:
        with stopwatch("search_s"):
            incumbent.offer(search(task, replace(budget.share(0.3), report=lambda *_: None)).routes)
        master.add(graph.paths_of(incumbent.best.routes))

    iterations, finished = 0, False
    for cost_m in vehicle_costs_m:
        stage = budget.share(0.8 if cost_m == vehicle_costs_m[-1] else 0.5)
        master.set_vehicle_cost(cost_m)
        generation = generate_columns(master, stage.share(0.7), stopwatch)
        iterations += generation.iterations
        if task.bounds:
            _prove(incumbent, graph, cost_m, generation.bound_m)
        if generation.relaxed:
            with stopwatch("dive_s"):
                _first_plan(master, generation.relaxed, vehicle_costs_m[-1], incumbent, stage)
    if generation.relaxed:
        with stopwatch("mip_s"):
            finished = final_mip(master, generation.relaxed, incumbent, budget)
    if task.start is not None:
        incumbent.offer(task.start)

    incumbent.statistics = {
        **_table_row(master, generation, incumbent),
        "iterations": iterations,
        "mip_finished": finished,
        **{phase: round(seconds, 3) for phase, seconds in stopwatch.seconds.items()},
    }
    return incumbent.solution()


def _prove(incumbent: Incumbent, graph: Graph, vehicle_cost_m: float, bound_m: int) -> None:
    """Record what follows from a bound on a plan's distance plus the cost of its vehicles."""
    if vehicle_cost_m:
        incumbent.prove_vehicles(max(1, math.ceil((bound_m - graph.longest_plan_m) / vehicle_cost_m)))
        vehicles = incumbent.best.vehicles
        if (distance_m := bound_m - round(vehicle_cost_m) * vehicles) > 0:
            incumbent.prove_distance(distance_m, max_vehicles=vehicles)
    elif bound_m > 0:
        incumbent.prove_distance(bound_m)


def _first_plan(master: Master, relaxed: Relaxation, vehicle_cost_m: float, incumbent: Incumbent, budget: Budget) -> None:
    """Choose mini routes by a dive, and chain them greedily and then by the MIP."""
    graph = master.graph
    mini_routes = dive(master, relaxed, budget.share(0.7))
    routes = chain(graph, mini_routes, vehicle_cost_m)
    if not budget.spent:
        links = usable_links(graph, mini_routes, relaxed, _LINKS_TO_RECHAIN, math.inf)
        routes, _ = solve_mip(graph, vehicle_cost_m, links, routes, budget.share(0.5))
    incumbent.offer(routes)


def _table_row(master: Master, generation: Generation, incumbent: Incumbent) -> Statistics:
    """What the paper's tables give. Values are of the objective: meters, with each vehicle's fixed cost."""
    best, graph = incumbent.best, master.graph
    value = best.distance_m + master.vehicle_cost_m * best.vehicles
    bound = generation.bound_m if incumbent.task.bounds and generation.bound_m else None
    return {
        "edges": int(np.isfinite(graph.distance_m).sum()),
        "columns": sum(map(graph.is_mini_route, master.paths)),
        "converged": generation.converged,
        "vehicle_cost_m": round(master.vehicle_cost_m),
        "lp_value": generation.relaxed and round(generation.relaxed.objective, 3),
        "bound": bound,
        "gap": bound and (value - bound) / value,
    }
