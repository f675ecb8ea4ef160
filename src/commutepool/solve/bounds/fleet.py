"""Raises the bound on the fleet until it meets the best plan."""

import numpy as np

from commutepool.model.problem import Problem
from commutepool.solve.bounds.peak import Peak, find_peaks
from commutepool.solve.bounds.route_lp import Proof, RouteLp
from commutepool.solve.bounds.steps import Steps, Turn
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.task import Core

STAGES = ((20, 10**5), (50, 10**5), (110, 10**5), (256, 10**5), (256, 10**6), (256, 3 * 10**7))
"""How many of a peak's trips are tried in turn, and the steps that listing one's mini routes may take.

The first stage gives a bound within milliseconds. Trips that can share with very many others come last, if
at all: they cost the most and prove the least.
"""
MAX_WASTED_STEPS = 10**8
CUT_GAP = 0.01
"""Cuts are sought once the LP is within this many vehicles of its optimum."""
MAX_CUT_ROUNDS = 60
MAX_SHRINKING_ROUNDS = 100


class FleetProof:
    """The steps that bound the fleet. `relaxed` is the problem under times that no detour can beat."""

    def __init__(self, incumbent: Incumbent, relaxed: Problem, turn: Turn) -> None:
        self._incumbent, self._relaxed, self._turn = incumbent, relaxed, turn
        self._best: tuple[Peak, RouteLp, Proof] | None = None

    def steps(self) -> Steps[None]:
        """Bound the fleet, and then explain the bound."""
        for _ in self._raise_bound():
            if self._incumbent.fleet_is_proved:
                break
            yield
        if self._best is not None:
            yield from self._shrink_core(*self._best)

    @property
    def _bound(self) -> int:
        return self._incumbent.vehicles_bound or 0

    def _raise_bound(self) -> Steps[None]:
        solved = []
        for peak in find_peaks(self._relaxed):
            lp = RouteLp(self._relaxed.part(peak.trips), self._turn)
            yield from self._grow(peak, lp)
            solved.append((peak, lp))
        for peak, lp in solved:
            for _ in range(MAX_CUT_ROUNDS):
                yield from self._climb(peak, lp, CUT_GAP)
                if lp.value < self._bound - 0.4 or not lp.add_cuts():
                    break
                yield

    def _grow(self, peak: Peak, lp: RouteLp) -> Steps[None]:
        for count, max_steps in STAGES:
            wanted, wasted = lp.wanted.copy(), 0
            for trip in np.flatnonzero(~wanted[:count]).tolist():
                if wasted < MAX_WASTED_STEPS:
                    wanted[trip] = yield from lp.admit(trip, max_steps)
                    wasted += 0 if wanted[trip] else max_steps
            if (wanted != lp.wanted).any():
                lp.want(wanted)
                lp.add_routes(peak.restrict(self._incumbent.best.routes))
                yield from self._climb(peak, lp)

    def _climb(self, peak: Peak, lp: RouteLp, gap: float = np.inf) -> Steps[None]:
        while proof := (yield from lp.refute(self._bound, gap=gap)):
            self._record(peak, lp, proof)
            yield

    def _record(self, peak: Peak, lp: RouteLp, proof: Proof) -> None:
        self._best = peak, lp, proof
        self._incumbent.core = Core(proof.vehicles, tuple(peak.trips[proof.trips].tolist()))
        self._incumbent.prove_vehicles(proof.vehicles)

    def _shrink_core(self, peak: Peak, lp: RouteLp, proof: Proof) -> Steps[None]:
        """Leave out the least pressing trips while the proof holds, and fewer at a time when it fails."""
        last_round = lp.rounds + MAX_SHRINKING_ROUNDS
        needed: set[int] = set()
        at_once = len(proof.trips) // 3
        while lp.rounds < last_round and len(proof.trips) > proof.vehicles:
            spare = [trip for trip in proof.trips.tolist() if trip not in needed][-max(at_once, 1) :]
            if not spare:
                break
            lp.want(np.isin(np.arange(len(peak.trips)), np.setdiff1d(proof.trips, spare)))
            if smaller := (yield from lp.refute(proof.vehicles - 1)):
                self._record(peak, lp, proof := smaller)
            elif len(spare) == 1:
                needed.update(spare)
            else:
                at_once = len(spare) // 2
            yield
