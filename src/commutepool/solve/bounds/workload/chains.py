"""The least times by any chain of legs, from a matrix of 16-bit seconds. They need no triangle inequality."""

from dataclasses import dataclass

import numpy as np

from commutepool._core.workload import FARTHEST_S, shorten_by_chains
from commutepool.model.arrays import Indices, Shorts
from commutepool.model.legs import DenseLegs, Legs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.relax import home_options
from commutepool.solve.bounds.ways import Ways, hubs_of
from commutepool.solve.budget import Budget

MOST_STEPS = 2 * 10**10
"""Of one sweep over the matrix. Where the sites would need more, a few of them count as one."""


@dataclass(frozen=True, eq=False)
class Chains:
    """`time_s` is the matrix. The other two have a row for each group of sites, then one for all hubs."""

    time_s: Shorts
    groups: list[Indices]
    from_s: Shorts
    to_s: Shorts

    def ways(self, problem: Problem) -> Ways:
        """The seconds of each trip's direct and empty ways."""
        trips, options = problem.trips, home_options(problem)
        group = np.searchsorted([each[-1] for each in self.groups], trips.site)[:, None]
        direct_s = np.where(trips.outbound[:, None], self.from_s[group, options], self.to_s[group, options])
        empty_s = np.where(trips.outbound[:, None], self.to_s[-1, options], self.from_s[-1, options])
        return Ways(*(times_s.min(axis=1).astype(np.int64) for times_s in (direct_s, empty_s)))


def known_times_s(legs: Legs) -> Shorts:
    """The matrix for the plans that drive only these legs. No leg counts as longer than FARTHEST_S."""
    if isinstance(legs, DenseLegs):
        return np.minimum(legs.time_s, FARTHEST_S).astype(np.int16)
    time_s = np.full((legs.size, legs.size), FARTHEST_S, dtype=np.int16)
    time_s.ravel()[legs.keys] = np.minimum(legs.time_s, FARTHEST_S)
    return time_s


def chains_of(problem: Problem, time_s: Shorts, by_home_s: int, budget: Budget) -> Chains | None:
    """Passing through a home takes `by_home_s`, and a hub no time. None if the budget ends first."""
    sites, hubs = np.unique(problem.trips.site).astype(np.int64), hubs_of(problem)
    groups: list[Indices] = list(np.array_split(sites, min(len(sites), 1 + MOST_STEPS // time_s.size)))
    via_s = np.full(len(time_s), min(by_home_s, FARTHEST_S), dtype=np.int16)
    via_s[hubs] = 0
    tables = []
    for backward, legs_s in ((False, time_s), (True, time_s.T)):
        first_s = np.array([legs_s[group].min(axis=0) for group in (*groups, hubs)])
        least_s = shorten_by_chains(first_s, time_s, via_s, backward, budget.stop, budget.remaining_s)
        if least_s is None:
            return None
        tables.append(least_s.reshape(first_s.shape))
    return Chains(time_s, groups, *tables)
