"""The least that a vehicle drives for each trip, by any chain of known legs and from any meeting point."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from commutepool.model.arrays import Indices, Ints
from commutepool.model.legs import NO_LEG, DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.relax import home_options

MOST_LEGS_SEARCHED = 3 * 10**8


class Ways(NamedTuple):
    """`direct` leads from a trip's origin to its destination, and `empty` joins its home to the nearest hub.

    The empty way comes before an inbound trip, and after an outbound one.
    """

    direct: Indices
    empty: Indices


def hubs_of(problem: Problem) -> Indices:
    """The sites, the depots and the chargers."""
    named = [problem.depot, *(place for spec in problem.types for place in spec.places)]
    return np.union1d(problem.trips.site, named).astype(np.int64)


def shortest_ways(problem: Problem, lengths: Ints) -> Ways:
    """`lengths` is the time or the distance of the problem's legs."""
    legs, trips, options = problem.legs, problem.trips, home_options(problem)
    keys = np.arange(legs.size**2) if isinstance(legs, DenseLegs) else legs.keys
    starts = np.searchsorted(keys, np.arange(legs.size + 1) * legs.size)
    forward = csr_array((lengths.ravel().astype(float), keys % legs.size, starts), shape=(legs.size,) * 2)
    ways, sites = np.zeros((2, len(trips))), np.unique(trips.site)
    for graph, away in ((forward, trips.outbound), (forward.T.tocsr(), ~trips.outbound)):
        ways[1, ~away] = dijkstra(graph, indices=hubs_of(problem), min_only=True)[options[~away]].min(axis=1)
        # Where the sites are too many, a few count as one.
        for group in np.array_split(sites, min(len(sites), 1 + MOST_LEGS_SEARCHED // len(keys))):
            if (own := away & np.isin(trips.site, group)).any():
                ways[0, own] = dijkstra(graph, indices=group, min_only=True)[options[own]].min(axis=1)
    return Ways(*ways.clip(0, NO_LEG).astype(np.int64))
