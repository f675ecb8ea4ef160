"""Raises the bound on the distance or the cost with the flow LP, and turns its solutions into plans."""

import math
from dataclasses import replace

import numpy as np

from commutepool._core.bounds import MiniRoutes
from commutepool.model.problem import Problem
from commutepool.solve.bounds.flow_lp import FlowLp, Round
from commutepool.solve.bounds.flow_pricing import Listing
from commutepool.solve.bounds.labeled import labeled_bounds
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.bounds.relax import on_true_legs, relax
from commutepool.solve.bounds.round_flow import next_mates, round_flow
from commutepool.solve.bounds.tariffs import tariffs_of
from commutepool.solve.compiled import compile_problem
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search import improve

FIRST_STEPS, LAST_STEPS = 3 * 10**6, 10**8
"""What listing one trip's mini routes may take, before labeling has had its turn and after."""
MARGIN = 0.01
"""Far more than the rounding error in a sum of some thousand duals."""
NEARLY = 0.003
"""Cuts are sought while columns could add no more than this share to the bound."""
WINDOW, LEAST_GAIN = 15, 0.01
"""The LP is left once that many rounds close less than that share of the gap."""
ROUNDS_PER_PLAN = 12
TIES_PER_PLAN, ROUNDS_PER_TIE = 4, 3


class FlowProof:
    """Bounds the cost under the cost objective, and else the distance. `problem` has the rules as stated."""

    def __init__(self, incumbent: Incumbent, problem: Problem, meter: Meter) -> None:
        self._incumbent, self._problem, self._meter = incumbent, problem, meter
        self._objective, best = incumbent.task.objective, incumbent.best
        by_cost = self._objective == "cost"
        self._unit = (1 + best.distance_m) / best.cost if by_cost and best.cost else 1
        self._tariffs = tariffs_of(problem, "cost" if by_cost else "distance", self._unit)

    def run(self) -> None:
        """List the mini routes or, if they are too many, label them under looser rules."""
        if self._proved >= self._best or self._list(FIRST_STEPS):
            return
        relaxed = relax(self._problem, timed_stops=False)
        for last in labeled_bounds(relaxed, self._tariffs, self._meter, self._best, self._most_vehicles):
            self._record(last)
        self._list(LAST_STEPS)

    @property
    def _best(self) -> float:
        best = self._incumbent.best
        return self._unit * best.cost if self._objective == "cost" else best.distance_m

    @property
    def _proved(self) -> float:
        incumbent = self._incumbent
        return self._unit * (
            (incumbent.cost_bound if self._objective == "cost" else incumbent.distance_bound_m) or 0
        )

    def _most_vehicles(self) -> int | None:
        return self._incumbent.best.vehicles if self._objective == "fleet" else None

    def _record(self, last: Round) -> None:
        if self._objective == "cost":
            self._incumbent.prove_cost(max(0, last.bound - MARGIN) / self._unit)
        else:
            self._incumbent.prove_distance(max(0, math.ceil(last.bound - MARGIN)), max_vehicles=last.fleet)

    def _list(self, max_steps: int) -> bool:
        relaxed, exact = relax(self._problem), on_true_legs(self._problem)
        table = MiniRoutes(
            compile_problem(relaxed), compile_problem(exact) if exact else None, by_distance=True
        )
        trips = range(len(relaxed.trips))
        if not all(self._meter.list_mini_routes(table, trip, max_steps, room=2) for trip in trips):
            return False
        self._listed, listing = exact or relaxed, Listing(table, np.array(trips, dtype=np.int32))
        lp = FlowLp(self._listed, self._tariffs, listing, self._meter, self._best)
        self._dive(lp, listing, self._climb(lp))
        return True

    def _climb(self, lp: FlowLp) -> Round | None:
        cut, cut_rounds, bounds = False, 0, [-math.inf] * WINDOW
        while last := lp.advance(self._most_vehicles(), cut=cut):
            if last.bound > bounds[-1]:
                self._record(last)
            bounds.append(max(bounds[-1], last.bound))
            gap, near = self._best - bounds[-1], NEARLY * self._best
            if gap < 1 - MARGIN:
                return None
            if (last.settled and cut) or bounds[-1] - bounds[-WINDOW] < LEAST_GAIN * gap:
                break
            cut = last.slack <= near and bounds[-1] - bounds[-2] <= near
            cut_rounds += cut
            if cut and cut_rounds % ROUNDS_PER_PLAN == 0:
                self._offer(last)
            self._meter.count()
        return last

    def _dive(self, lp: FlowLp, listing: Listing, last: Round | None) -> None:
        """Tie together the trips that the LP nearly always has together, until no doubt is left."""
        while last is not None:
            self._offer(last)
            for _ in range(TIES_PER_PLAN):
                tighter = next_mates(listing.mates, last.arcs, last.flow)
                if tighter is None or last.bound >= self._best:
                    self._offer(last)
                    return
                listing.mates = tighter
                lp.start_over(tighter)
                for _ in range(ROUNDS_PER_TIE):
                    last = lp.advance(last.fleet)
                    if last is None:
                        return
                    self._meter.count()

    def _offer(self, last: Round) -> None:
        vehicles = self._incumbent.best.vehicles
        if self._objective == "distance":
            vehicles = self._incumbent.task.max_vehicles or len(self._problem.trips)
        routes = round_flow(self._listed, last.arcs, last.flow, vehicles)
        improve(self._incumbent, routes, replace(self._meter.budget, iterations=None))
