"""The steps of one run, with our additions or as published."""

import math

import numpy as np

from commutepool.model.plan import Statistics
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.paper.ctspav.chains import Chains
from commutepool.solve.paper.ctspav.dive import dive
from commutepool.solve.paper.ctspav.final_mip import FinalMip
from commutepool.solve.paper.ctspav.generation import Generation
from commutepool.solve.paper.ctspav.graph import Graph
from commutepool.solve.paper.ctspav.master import Master
from commutepool.solve.paper.ctspav.published import PublishedGeneration
from commutepool.solve.paper.ctspav.slices import improve_slices
from commutepool.solve.search import search
from commutepool.solve.task import Solution, Task

_VEHICLE_IN_LONGEST_PLANS = 10
_SEARCH_SHARE, _SHORT_RUN_SEARCH_SHARE, _SHORT_SEARCH_S = 0.3, 0.7, 4
_TRIP_PAIRS_A_SECOND = 10**6  # The pace of building the graph, which cannot be interrupted.
_LONG_RUN_S = 20  # With less time left, a share of it would be too short for the final MIP to start.


def solve(task: Task, budget: Budget) -> Solution:
    """The best plan found, with the bounds of the master's linear relaxation."""
    if not len(task.problem.trips):
        return Solution([])
    budget = budget.timed("search", "graph", "master", "pricing", "dive", "slices", "mip")
    chains = Chains(task)
    routes = [[2 * trip, 2 * trip + 1] for trip in range(len(task.problem.trips))]
    if task.cold_start:
        routes = routes if task.as_published else chains.join(list(map(tuple, routes)))
    else:
        # In a few seconds the master adds little, so a short run is mostly the search's.
        short_s = min(_SHORT_SEARCH_S, _SHORT_RUN_SEARCH_SHARE * budget.remaining_s)
        with budget.timing("search"):
            routes = search(task, budget.within(max(short_s, _SEARCH_SHARE * budget.remaining_s))).routes
    incumbent = Incumbent(task, routes, budget.report, budget.report_bound)
    has_time = budget.remaining_s > len(task.problem.trips) ** 2 / _TRIP_PAIRS_A_SECOND
    table = _improve(incumbent, chains, budget) if has_time else {}
    if task.start is not None:
        incumbent.offer(task.start)
    incumbent.statistics = table | budget.seconds
    return incumbent.solution()


def _improve(incumbent: Incumbent, chains: Chains, budget: Budget) -> Statistics:
    """Run the procedure of section 5, and return its row of the paper's tables."""
    task = incumbent.task
    with budget.timing("graph"):
        graph = Graph(task.problem)
        master = Master(graph, 0)
        master.add(graph.paths_of([2 * trip, 2 * trip + 1] for trip in range(graph.trips)))
        if not task.cold_start:
            master.add(graph.paths_of(incumbent.best.routes))
    vehicle_cost_m = (task.objective == "fleet") * (_VEHICLE_IN_LONGEST_PLANS * graph.longest_plan_m + 1)
    mip = FinalMip(chains, vehicle_cost_m, incumbent)
    if task.as_published:
        master.set_vehicle_cost(vehicle_cost_m)
        published = PublishedGeneration(master, budget)
        _prove(incumbent, graph, published)
        with budget.timing("mip"):
            finished = mip.run_as_published(master, budget)
        return _table_row(master, [published], incumbent) | {"mip_finished": finished}

    rough = Generation(master, budget.share(0.3), rough=True)
    if rough.lp:
        with budget.timing("dive"):
            incumbent.offer(chains.join(dive(master, rough.lp, budget.share(0.4))))

    # edge_costs. The distance objective is solved under either objective, as it gives the bound on distance.
    generations = [rough]
    for cost_m in sorted({0, vehicle_cost_m}):
        master.set_vehicle_cost(cost_m)
        generations.append(Generation(master, budget.share(0.4 if cost_m else 0.5)))
    for generation in generations:
        _prove(incumbent, graph, generation)

    with budget.timing("slices"):
        share = 0.75 if budget.remaining_s > _LONG_RUN_S else 1
        improve_slices(graph, chains, incumbent, mip, budget.timed().share(share))
    with budget.timing("mip"):
        finished = mip.run(master, generations[-1], budget)
    return _table_row(master, generations, incumbent) | {"mip_finished": finished}


def _prove(incumbent: Incumbent, graph: Graph, generation: Generation) -> None:
    """Record what follows from a bound on a plan's distance plus the cost of its vehicles."""
    vehicle_cost_m, bound_m = generation.vehicle_cost_m, generation.bound_m
    if not bound_m or not incumbent.task.bounds:
        return
    if vehicle_cost_m:
        incumbent.prove_vehicles(max(1, math.ceil((bound_m - graph.longest_plan_m) / vehicle_cost_m)))
        # Plans with the fewest vehicles that this allows may have a better bound than all plans have.
        for vehicles in range(1, (bound_m - 1) // vehicle_cost_m + 1):
            if (distance_m := bound_m - vehicle_cost_m * vehicles) <= graph.longest_plan_m:
                incumbent.prove_distance(distance_m, max_vehicles=vehicles)
    else:
        incumbent.prove_distance(bound_m)


def _table_row(master: Master, generations: list[Generation], incumbent: Incumbent) -> Statistics:
    """Values are of the last generation that proved a bound: meters, with each vehicle's fixed cost."""
    generation = next((each for each in reversed(generations) if each.bound_m), generations[0])
    best = incumbent.best
    value = best.distance_m + generation.vehicle_cost_m * best.vehicles
    bound = generation.bound_m if incumbent.task.bounds and generation.bound_m else None
    return {
        "edges": int(np.isfinite(master.graph.distance_m).sum()),
        "columns": len(master.mini_routes),
        "iterations": sum(each.rounds for each in generations),
        "converged": all(each.converged for each in generations[1:] or generations),
        "vehicle_cost_m": generation.vehicle_cost_m,
        "lp_value": round(generation.lp.objective, 3) if generation.lp else None,
        "bound": bound,
        "gap": bound and (value - bound) / value,
    }
