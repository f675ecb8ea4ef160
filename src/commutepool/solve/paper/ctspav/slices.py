"""The procedure again, on one slice of the day at a time, with the rest of the plan held."""

from copy import copy
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from commutepool.model.problem import Route
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.paper.ctspav.chains import Chains, split
from commutepool.solve.paper.ctspav.dive import dive
from commutepool.solve.paper.ctspav.final_mip import FinalMip
from commutepool.solve.paper.ctspav.generation import Generation
from commutepool.solve.paper.ctspav.graph import Graph
from commutepool.solve.paper.ctspav.master import Master

_TRIPS_A_SLICE = range(24, 101, 6)
_SMALL_GAIN = 0.003
_ITERATIONS_A_SLICE = 50


def improve_slices(graph: Graph, chains: Chains, incumbent: Incumbent, mip: FinalMip, budget: Budget) -> None:
    """Sweep the day with overlapping slices, and widen them whenever a sweep gains little."""
    slices, done = budget.in_steps(_ITERATIONS_A_SLICE), 0
    for size in _TRIPS_A_SLICE:
        gaining = size < graph.trips
        while gaining:
            before = incumbent.best
            for first in range(0, graph.trips - size // 2, size // 2):
                if not slices.allows(done):
                    return
                done += 1
                part = slice_of(graph, chains, incumbent.best.routes, range(first, first + size))
                _solve(part, chains, incumbent, mip, budget, thorough=size > _TRIPS_A_SLICE[0])
            gaining = incumbent.best.distance_m < (1 - _SMALL_GAIN) * before.distance_m


def _solve(
    part: Graph, chains: Chains, incumbent: Incumbent, mip: FinalMip, budget: Budget, *, thorough: bool
) -> None:
    master = Master(part, mip.vehicle_cost_m)
    master.add(part.paths_of(incumbent.best.routes))
    master.add(part.paths_of([2 * trip, 2 * trip + 1] for trip in part.free))
    relaxed = Generation(master, budget, rough=True).lp
    if relaxed is None:
        return
    chosen = dive(master, relaxed, budget)
    routes = chains.join(chosen)
    if incumbent.offer(routes):
        return
    # The dive pays no regard to time, so other links or a few swaps may still make its choice pay.
    if thorough or part.problem.distance_m(routes) < incumbent.best.distance_m:
        mip.fit(master, chosen, relaxed, budget.share(0.2))


def slice_of(graph: Graph, chains: Chains, routes: list[Route], ranks: range) -> Graph:
    """The graph that holds the plan, but for the mini routes of the trips with these `ranks` in time."""
    depot, stop_s = graph.depot, graph.problem.stop_time_s
    days = [
        (split(route), chains.slots(route, late=False), chains.slots(route, late=True)) for route in routes
    ]
    starts_s = sorted(
        start_s
        for paths, early, _ in days
        for path, (start_s, _) in zip(paths, early, strict=True)
        for _ in path[::2]
    )[ranks.start : ranks.stop]
    earliest, latest = graph.stops.earliest.copy(), graph.stops.latest.copy()
    free: list[int] = []
    held: list[tuple[int, int]] = []
    tails, heads = [depot], [depot]
    for paths, early, late in days:
        begin = sum(start_s < starts_s[0] for start_s, _ in early)
        end = sum(start_s <= starts_s[-1] for start_s, _ in early)
        before, after = list(chain(*paths[:begin])), list(chain(*paths[end:]))
        free += chain(*paths[begin:end])
        held += [*pairwise([depot, *before]), *pairwise([*after, depot])]
        if before:
            tails.append(before[-1])
            earliest[before[-1]] = early[begin - 1][1] - stop_s
        if after:
            heads.append(after[0])
            latest[after[0]] = late[end][0]

    allowed = np.zeros(graph.distance_m.shape, dtype=np.bool_)
    allowed[np.ix_(free, free)] = True
    allowed[np.ix_(tails + [s for s in free if s % 2], heads + [s for s in free if s % 2 == 0])] = True
    allowed[:-1, :-1] &= earliest[:, None] + graph.stops.step <= latest
    for edge in held:
        allowed[edge] = True
    part = copy(graph)
    part.free = [stop // 2 for stop in free if stop % 2]
    part.stops = replace(graph.stops, earliest=earliest, latest=latest)
    part.distance_m = np.where(allowed, graph.distance_m, np.inf)
    return part
