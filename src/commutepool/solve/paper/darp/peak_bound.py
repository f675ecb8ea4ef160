"""Bounds the fleet with the trips of the peak, as exact pricing over a whole day seldom ends in time."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.budget import Budget
from commutepool.solve.closure import closure
from commutepool.solve.lp.column_generation import rounded_up
from commutepool.solve.paper import Path
from commutepool.solve.paper.darp.column_generation import Generation, Pause
from commutepool.solve.paper.darp.master import Goal, Master
from commutepool.solve.paper.darp.network import commuter_network

FIRST_TRIPS = 12
GROWTH = 1.25


def peak_bounds(problem: Problem, counts: Counter[str], budget: Budget, pause: Pause) -> Iterator[int]:
    """Rising bounds on the fleet, from the fleet LP on ever more trips around the busiest time.

    A way through a stop that is left out may be faster, so times are the least over all chains of stops.
    """
    # Not at the top: the bounds import SciPy, which would double the time of a small `commutepool darp`.
    from commutepool.solve.bounds.peak import find_peaks

    legs = problem.matrix
    relaxed = replace(problem, legs=DenseLegs(closure(legs.time_s, problem.stop_time_s), legs.distance_m))
    peak, proved, count = find_peaks(problem)[0].trips, 1, 0
    columns: list[Path] = []

    while count < len(peak) and not pause() and not budget.spent:
        count = min(len(peak), max(FIRST_TRIPS, round(GROWTH * count)))
        master = Master(commuter_network(relaxed.part(peak[:count])), Goal(True, count))
        master.add([*columns, *((2 * trip, 2 * trip + 1) for trip in range(count))])
        generation = Generation(master, counts, known=proved)
        generation.run(budget, pause)
        columns = master.routes
        if rounded_up(generation.bound) > proved:
            proved = rounded_up(generation.bound)
            yield proved
