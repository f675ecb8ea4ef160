"""Closes the gap between the bound on the fleet and the best plan, from both sides."""

from dataclasses import dataclass, replace
from functools import partial
from random import Random

import numpy as np

from commutepool.model.problem import Problem
from commutepool.solve.bounds.bottleneck import shrink_bottleneck
from commutepool.solve.bounds.dive import dive
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.bounds.peak import Peak, find_peaks
from commutepool.solve.bounds.relax import relax
from commutepool.solve.bounds.route_lp import TOLERANCE, Proof, RouteLp
from commutepool.solve.bounds.rush import SPARED, rush_bounds
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search import improve
from commutepool.solve.task import BottleneckTrips

QUICK_STAGES = ((20, 10**5), (50, 10**5), (110, 10**5), (256, 10**5))
SLOW_STAGES = ((256, 10**6), (256, 3 * 10**7))
"""How many of a peak's trips are tried in turn, and the steps that listing one's mini routes may take.

The first stage gives a bound within milliseconds. Trips that can share with very many others come last, if
at all: they cost the most and prove the least.
"""
MAX_WASTED_STEPS = 10**8
MOST_SEATS_TO_LIST_FIRST = 8
MOST_TRIPS_TO_ROUTE_FIRST = 128
"""With more seats, or more trips in a rush, the flow LP is much the quicker."""
CUT_GAP = 0.01
"""Cuts are sought, and dives begin, once the LP is within this many vehicles of its optimum."""
CUT_REACH, DIVE_REACH = 0.3, 0.7
"""How far below the bound an LP may be for cuts to stand a chance, and for the search to need a dive."""
NO_ROOM, HEAD_START = 0.05, 100
"""With an LP this near to the smaller fleet a dive is a long shot, so cuts get that many rounds first."""
MAX_CUT_ROUNDS, DIVES_PER_TRIP = 100, 0.4
REPAIR_ITERATIONS_PER_TRIP = 150
"""A dive often ends a trip or two short, and fitting them in costs less than another dive."""


@dataclass(eq=False)
class Front:
    """One peak's LP. `lead` is how many rounds of pricing its dives have had more than its cuts."""

    peak: Peak
    lp: RouteLp
    dives_left: int
    cut_rounds_left: int = MAX_CUT_ROUNDS
    lead: int = 0

    def count_dive(self, rounds: int) -> None:
        """Dives price fewer trips and no cuts, so their rounds count half."""
        self.lead += rounds // 2


class FleetProof:
    """Bounds the fleet. `problem` has the rules as stated."""

    def __init__(self, incumbent: Incumbent, problem: Problem, meter: Meter) -> None:
        self._incumbent, self._problem, self._meter = incumbent, problem, meter
        self._random = Random(meter.budget.seed)
        self._unexplained: tuple[Front, Proof] | None = None

    def run(self) -> None:
        """Bound the fleet, and then explain the bound."""
        self._meter.run(self._close_gap, until=lambda: self._incumbent.fleet_is_proved)
        self._meter.run(self._explain)

    @property
    def _bound(self) -> int:
        return self._incumbent.vehicles_bound or 0

    def _close_gap(self) -> None:
        fronts, self._relaxed = [], relax(self._problem)
        peaks = find_peaks(self._relaxed)
        large = self._problem.capacity > MOST_SEATS_TO_LIST_FIRST
        flowed = [peak for peak in peaks if large or len(peak.rush) > MOST_TRIPS_TO_ROUTE_FIRST]
        for peak in flowed:
            self._flow(peak)
        for peak in peaks:
            lp = RouteLp(self._relaxed.part(peak.trips), self._meter)
            front = Front(peak, lp, 1 + int(DIVES_PER_TRIP * len(peak.trips)))
            self._grow(front, QUICK_STAGES)
            self._grow(front, SLOW_STAGES)
            if peak not in flowed and lp.wanted.mean() < 1 - SPARED:
                self._flow(peak)
            if self._attack(front):
                fronts.append(front)
        self._explain()  # What follows may outlast the run.
        while fronts:
            front = fronts.pop(0)
            if self._attack(front):
                fronts.append(front)

    def _flow(self, peak: Peak) -> None:
        for bottleneck in rush_bounds(self._problem, self._relaxed, peak.rush, self._incumbent, self._meter):
            self._keep(bottleneck)

    def _grow(self, front: Front, stages: tuple[tuple[int, int], ...]) -> None:
        lp = front.lp
        for count, max_steps in stages:
            wanted, wasted = lp.wanted.copy(), 0
            for trip in np.flatnonzero(~wanted[:count]).tolist():
                if wasted < MAX_WASTED_STEPS:
                    wanted[trip] = lp.admit(trip, max_steps)
                    wasted += 0 if wanted[trip] else max_steps
            if (wanted != lp.wanted).any():
                lp.want(wanted)
                lp.add_routes(front.peak.restrict(self._incumbent.best.routes))
                self._climb(front)

    def _attack(self, front: Front) -> bool:
        """Dive or cut, whichever has had less work. Return whether either could still help."""
        lp, rounds = front.lp, front.lp.pricings
        self._climb(front, CUT_GAP)
        if front.cut_rounds_left < MAX_CUT_ROUNDS:
            front.lead -= lp.pricings - rounds + 1
        fewer = self._incumbent.best.vehicles - 1
        may_cut = front.cut_rounds_left > 0 and lp.value > self._bound - CUT_REACH
        may_dive = front.dives_left > 0 and self._bound - DIVE_REACH < lp.value <= fewer + TOLERANCE
        if may_cut and (not may_dive or front.lead > (-HEAD_START if lp.value > fewer - NO_ROOM else 0)):
            front.cut_rounds_left = front.cut_rounds_left - 1 if lp.add_cuts() else 0
        elif may_dive:
            front.dives_left -= 1
            routes = dive(lp, fewer, self._random, front.count_dive)
            routes += [[] for _ in range(fewer - len(routes))]
            iterations = REPAIR_ITERATIONS_PER_TRIP * len(self._relaxed.trips)
            budget = replace(self._meter.budget, iterations=iterations, seed=self._random.getrandbits(31))
            improve(self._incumbent, front.peak.widen(routes), budget)
        self._meter.count()
        return may_cut or may_dive

    def _climb(self, front: Front, gap: float = np.inf) -> None:
        while proof := front.lp.refute(self._bound, gap=gap, floor=self._bound - DIVE_REACH):
            self._unexplained = front, proof
            self._record(front.peak, proof)
            self._meter.count()

    def _explain(self) -> None:
        if self._unexplained is not None:
            front, proof = self._unexplained
            shrink_bottleneck(front.lp, proof, partial(self._record, front.peak))
            self._unexplained = None

    def _record(self, peak: Peak, proof: Proof) -> None:
        self._keep(BottleneckTrips(proof.vehicles, tuple(peak.trips[proof.trips].tolist())))

    def _keep(self, bottleneck: BottleneckTrips) -> None:
        old = self._incumbent.bottleneck
        if old is None or (bottleneck.vehicles, len(old.trips)) >= (old.vehicles, len(bottleneck.trips)):
            self._incumbent.bottleneck = bottleneck
        self._incumbent.prove_vehicles(bottleneck.vehicles)
