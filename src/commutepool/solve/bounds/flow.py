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
from commutepool.solve.bounds.peak import renumbered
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
SPARED = 0.02
FIRST_PULL, LAST_PULL, COOLING, STALLS = 0.5, 0.15, 0.96, 4
NEARLY = 0.01
"""Cuts are sought while columns could add no more than this share to the bound."""
WINDOW, LEAST_GAIN = 8, 0.01
"""The LP is left once that many rounds close less than that share of the gap."""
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
        if self._proved >= self._best or self._list(FIRST_STEPS, SPARED):
            return
        relaxed = relax(self._problem, timed_stops=False)
        for last in labeled_bounds(
            relaxed, self._tariffs, self._meter, self._best, self._most_vehicles, lambda: self._proved
        ):
            self._record(last)
        self._list(LAST_STEPS, 0)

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

    def _list(self, max_steps: int, spared: float) -> bool:
        """Return whether the mini routes could be listed, and then solve the LP over them."""
        relaxed, exact = relax(self._problem), on_true_legs(self._problem)
        table = MiniRoutes(
            compile_problem(relaxed), compile_problem(exact) if exact else None, by_distance=True
        )
        listed = self._meter.list_most(table, len(relaxed.trips), max_steps, spared)
        if listed is None:
            return False
        if not listed.all():  # Only under the relaxed rules does a bound for some trips hold for all.
            relaxed, exact = relaxed.take(np.flatnonzero(listed)), None
            table = MiniRoutes(compile_problem(relaxed), by_distance=True)
            if self._meter.list_most(table, len(relaxed.trips), 2 * max_steps, 0) is None:
                return False
        self._listed, self._trips = exact or relaxed, np.flatnonzero(listed)
        listing = Listing(table, np.arange(len(self._trips), dtype=np.int32))
        lp = FlowLp(self._listed, self._tariffs, listing, self._meter, self._best)
        self._dive(lp, listing, self._climb(lp))
        return True

    def _climb(self, lp: FlowLp) -> Round | None:
        pull, cut, stalls, bounds = FIRST_PULL, False, 0, [-math.inf] * WINDOW
        while True:
            last = lp.advance(self._most_vehicles(), pull / 3**stalls, cut=cut and not stalls)
            if last.bound > bounds[-1]:
                self._record(last)
            bounds.append(max(bounds[-1], last.bound))
            gap = self._best - bounds[-1]
            if gap < 1 - MARGIN:
                return None
            stalls += pull == LAST_PULL and bounds[-1] - bounds[-WINDOW] < LEAST_GAIN * gap
            if stalls == STALLS:
                return last
            pull, cut = max(pull * COOLING, LAST_PULL), cut or last.slack <= NEARLY * self._best
            self._meter.count()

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
                lp.tie(tighter)
                for _ in range(ROUNDS_PER_TIE):
                    last = lp.advance(last.fleet, LAST_PULL)
                    self._meter.count()

    def _offer(self, last: Round) -> None:
        vehicles = self._incumbent.best.vehicles
        if self._objective == "distance":
            vehicles = self._incumbent.task.max_vehicles or len(self._problem.trips)
        routes = round_flow(self._listed, last.arcs, last.flow, vehicles)
        routes = renumbered(routes, self._trips)
        improve(self._incumbent, routes, replace(self._meter.budget, iterations=None))
