"""Raises the bound on the distance, and turns the LP's solutions into plans."""

import math
from dataclasses import replace

import numpy as np

from commutepool._core.bounds import MiniRoutes
from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.flow_lp import FlowLp, Round
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.bounds.round_flow import next_mates, round_flow
from commutepool.solve.bounds.shared_distance import shared_distance_m
from commutepool.solve.closure import closure
from commutepool.solve.compiled import compile_problem
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search import improve

EFFORTS = ((3 * 10**6, 2 * 10**5), (10**8, 10**7))
"""The steps that listing one trip's mini routes may take, by attempt: for all trips, then for most."""
MAX_WASTED_STEPS = 10**8
MARGIN_M = 0.01
"""Far more than the rounding error in a sum of some thousand duals."""
NEARLY = 0.003
"""Cuts are sought while columns could add no more than this share to the bound."""
WINDOW, LEAST_GAIN = 15, 0.01
"""The LP is left once that many rounds close less than that share of the gap."""
ROUNDS_PER_PLAN = 12
TIES_PER_PLAN, ROUNDS_PER_TIE = 4, 3


class DistanceProof:
    """Bounds the distance. `relaxed` is the problem under times that no detour can beat."""

    def __init__(self, incumbent: Incumbent, relaxed: Problem, meter: Meter) -> None:
        self._incumbent, self._relaxed, self._meter = incumbent, relaxed, meter
        self._problem = incumbent.task.problem

    def run(self) -> None:
        """Bound all trips exactly or, if their mini routes are too many, most under looser rules."""
        self._incumbent.prove_distance(least_m := shared_distance_m(self._problem))
        for steps_for_all, steps_for_most in EFFORTS:
            if least_m >= self._incumbent.best.distance_m or self._bound_all(steps_for_all):
                return
            self._bound_most(steps_for_most)

    def _bound_all(self, max_steps: int) -> bool:
        problem = self._problem
        table = MiniRoutes(compile_problem(self._relaxed), compile_problem(problem), by_distance=True)
        for trip in range(len(problem.trips)):
            if not self._meter.list_mini_routes(table, trip, max_steps, room=2):
                return False
        wanted = np.ones(len(problem.trips), dtype=np.bool_)
        lp = FlowLp(problem, table, wanted, self._meter, self._incumbent.best.distance_m)
        last = self._climb(lp, whole=True)
        if last is not None:
            self._dive(lp, last)
        return True

    def _bound_most(self, max_steps: int) -> None:
        legs = self._relaxed.matrix
        loose = replace(self._relaxed, legs=DenseLegs(legs.time_s, closure(legs.distance_m)))
        table = MiniRoutes(compile_problem(loose), by_distance=True)
        trips = loose.trips
        wanted, wasted = np.zeros(len(trips), dtype=np.bool_), 0
        # Long trips come first, as they prove the most.
        for trip in np.argsort(-legs.between(trips.origin, trips.destination)[1], kind="stable").tolist():
            allowed = max_steps if wasted < MAX_WASTED_STEPS else max_steps // 100
            wanted[trip] = self._meter.list_mini_routes(table, trip, allowed)
            wasted += 0 if wanted[trip] else allowed
        lp = FlowLp(loose, table, wanted, self._meter, self._incumbent.best.distance_m)
        self._climb(lp, whole=False)

    def _climb(self, lp: FlowLp, *, whole: bool) -> Round | None:
        """Only an LP of the `whole` problem is worth cuts, or suggests plans."""
        incumbent, cut, cut_rounds = self._incumbent, False, 0
        bounds_m = [-math.inf] * WINDOW
        while True:
            if incumbent.task.objective == "fleet":
                lp.limit_fleet(incumbent.best.vehicles)
            last = lp.advance(cut=cut)
            if last is None:
                return None
            if last.bound_m > bounds_m[-1]:
                incumbent.prove_distance(max(0, math.ceil(last.bound_m - MARGIN_M)), max_vehicles=lp.fleet)
            bounds_m.append(max(bounds_m[-1], last.bound_m))
            gap_m = incumbent.best.distance_m - bounds_m[-1]
            if gap_m < 1 - MARGIN_M:
                return None
            if (last.settled and (cut or not whole)) or bounds_m[-1] - bounds_m[-WINDOW] < LEAST_GAIN * gap_m:
                break
            near_m = NEARLY * incumbent.best.distance_m
            cut = whole and last.slack_m <= near_m and bounds_m[-1] - bounds_m[-2] <= near_m
            cut_rounds += cut
            if cut and cut_rounds % ROUNDS_PER_PLAN == 0:
                self._offer(last)
            self._meter.count()
        return last

    def _dive(self, lp: FlowLp, last: Round | None) -> None:
        """Tie together the trips that the LP nearly always has together, until no doubt is left."""
        mates = np.arange(len(self._problem.trips), dtype=np.int32)
        while last is not None:
            self._offer(last)
            for _ in range(TIES_PER_PLAN):
                tighter = next_mates(mates, last.arcs, last.flow)
                if tighter is None or last.bound_m >= self._incumbent.best.distance_m:
                    self._offer(last)
                    return
                lp.set_mates(mates := tighter)
                for _ in range(ROUNDS_PER_TIE):
                    last = lp.advance(cut=False)
                    if last is None:
                        return
                    self._meter.count()

    def _offer(self, last: Round) -> None:
        task = self._incumbent.task
        vehicles = self._incumbent.best.vehicles
        if task.objective == "distance":
            vehicles = task.max_vehicles or len(self._problem.trips)
        routes = round_flow(self._problem, last.arcs, last.flow, vehicles)
        improve(self._incumbent, routes, replace(self._meter.budget, iterations=None))
