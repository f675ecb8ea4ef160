"""The legs of the meeting points in a large community: where two homes have a leg, so may their stops."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from commutepool.model.arrays import Indices
from commutepool.model.community import Community
from commutepool.model.legs import SparseLegs
from commutepool.model.problem import Problem
from commutepool.prepare.wanted_legs import ChosenPairs, on_plane_m
from commutepool.travel.lookup import Block, Lookup

NEIGHBORS = 24
"""All of a home's stops get legs to all of those of so many of its partners, the nearest by road."""
LEADING = 2
"""With its other partners, only the stops that most people are offered do."""


def stop_legs(community: Community, problem: Problem, known: SparseLegs, lookup: Lookup) -> Iterator[Block]:
    """`known` has the legs among the homes and the sites."""
    points, trips = problem.meeting_points, problem.trips
    if points is None:
        return
    chosen, first_stop = ChosenPairs(on_plane_m(community), lookup), lookup.size - len(community.stops)
    trip, option = np.nonzero(points.place >= 0)
    offers = chosen.matrix(trips.home[trip], points.place[trip, option])
    home, stop = offers.nonzero()
    leading = _ranks(home, -np.bincount(stop)[stop]) < LEADING
    doors = chosen.matrix(*[np.arange(first_stop)] * 2)
    every, few = doors + offers, doors + chosen.matrix(home[leading], stop[leading])

    sources, targets = np.divmod(known.keys, lookup.size)
    among = (sources < first_stop) & (targets < first_stop)
    sources, targets = sources[among].astype(np.int32), targets[among].astype(np.int32)
    # A home's legs with the sites are its direct trips, which each of its stops needs.
    close = (_ranks(sources, known.time_s[among]) < NEIGHBORS) | (
        np.minimum(sources, targets) < len(community.sites)
    )
    near = chosen.matrix(sources[close], targets[close]) + doors
    pairs = _spread(near + near.T, every) + _spread(chosen.matrix(sources, targets), few)
    everywhere = np.arange(lookup.size)
    yield from chosen.add(pairs, everywhere, np.zeros_like(everywhere))


def _spread(pairs: "csr_array[np.bool_]", options: "csr_array[np.bool_]") -> "csr_array[np.bool_]":
    """The pairs of each option of the one end with each option of the other."""
    return csr_array(options.T @ (pairs @ options))


def _ranks(groups: Indices, values: Indices) -> Indices:
    """Each value's rank from 0 within its group. The groups are sorted."""
    ranks = np.empty(len(groups), dtype=np.int32)
    ranks[np.lexsort((values, groups))] = np.arange(len(groups)) - np.searchsorted(groups, groups)
    return ranks
