"""Narrows a proof down to the trips that it cannot do without."""

from collections.abc import Callable

import numpy as np

from commutepool.solve.bounds.route_lp import Proof, RouteLp

MAX_ROUNDS = 100


def shrink_bottleneck(lp: RouteLp, proof: Proof, record: Callable[[Proof], None]) -> None:
    """Leave out the least pressing trips while the proof holds, and fewer at a time when it fails."""
    everyone = np.arange(len(lp.wanted))
    lp = lp.copy_for(np.isin(everyone, proof.trips), with_cuts=True)
    needed: set[int] = set()
    at_once = len(proof.trips) // 3
    tries = 0
    while lp.pricings + tries < MAX_ROUNDS and len(proof.trips) > proof.vehicles:
        spare = [trip for trip in proof.trips.tolist() if trip not in needed][-max(at_once, 1) :]
        if not spare:
            break
        lp.want(np.isin(everyone, np.setdiff1d(proof.trips, spare)))
        if smaller := lp.refute(proof.vehicles - 1):
            record(proof := smaller)
        elif len(spare) == 1:
            needed.update(spare)
        else:
            at_once = len(spare) // 2
        tries += 1
        lp.meter.count()
