"""Chooses the pairs of places worth looking up, where a full matrix would be too large.

Straight lines only choose the pairs. A plan is made of looked-up legs alone.
"""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from commutepool.model.arrays import Floats, Indices
from commutepool.model.community import Community
from commutepool.model.geometry import in_space_m
from commutepool.model.problem import Problem
from commutepool.travel.lookup import Block, Lookup
from commutepool.travel.source import coordinates

CANDIDATES = 200
PARTNERS = 60
FOLLOWERS = 12
TRIPS_IN_BLOCK = 96
METERS_PER_SECOND = 4
"""Weighs time against space in the search for candidates: 20 minutes count as much as 5 km."""


def legs_within(problem: Problem, groups: list[Indices], lookup: Lookup) -> Iterator[Block]:
    """Every pair of places within each neighborhood."""
    trips = problem.trips
    for group in groups:
        places = np.unique(np.concatenate([trips.origin[group], trips.destination[group], [problem.depot]]))
        yield lookup.block(places, places)


def legs_that_matter(
    community: Community, problem: Problem, lookup: Lookup, *, has_hubs: bool
) -> Iterator[Block]:
    """The legs between trips that could share a mini route, and from a trip to those that could follow it.

    With `has_hubs`, all legs to and from sites are known already, which leaves those between homes.
    """
    trips, size = problem.trips, lookup.size
    places = community.places
    located = np.array([place.lat is not None for place in places])
    points = np.empty((size, 3))
    points[located] = in_space_m(coordinates([place for place in places if place.lat is not None]))
    points[~located] = points[located].mean(axis=0)  # Only a matrix file knows where these sites are.
    origin, destination = trips.origin.astype(np.int64), trips.destination.astype(np.int64)
    home, site = trips.home.astype(np.int64), trips.site.astype(np.int64)

    for pool in np.unique(trips.pool) if problem.capacity > 1 else ():
        for one, other in _partners(problem, np.flatnonzero(trips.pool == pool), points):
            # The diagonal of a matrix file need not be zero, so it is looked up too.
            for a, b in [(home, home)] if has_hubs else [(home, home), (site, site), (origin, destination)]:
                yield np.unique(a[one] * size + b[other])
                yield np.unique(a[other] * size + b[one])

    before = np.flatnonzero(trips.outbound) if has_hubs else np.arange(len(trips))
    after = np.flatnonzero(~trips.outbound) if has_hubs else before
    for one, other in _followers(problem, before, after, points):
        yield np.unique(destination[one] * size + origin[other])


def _partners(problem: Problem, members: Indices, points: Floats) -> Iterator[tuple[Indices, Indices]]:
    """Blocks of pairs: each trip of one pool, and those that look best to share with."""
    trips = problem.trips.take(members)
    direct_s = problem.legs.between(trips.origin, trips.destination)[0]
    # When each trip can be at its site.
    early_s = np.where(trips.outbound, trips.earliest_pickup_s, trips.earliest_pickup_s + direct_s)
    late_s = np.where(trips.outbound, trips.latest_pickup_s, trips.latest_dropoff_s)
    homes, sites = points[trips.home], points[trips.site]
    reach_m = np.linalg.norm(homes - sites, axis=1)
    tree = KDTree(np.column_stack([homes, (early_s + late_s) / 2 * METERS_PER_SECOND]), leafsize=32)
    for block in _blocks(tree):
        near = _nearest(tree, tree.data[block], CANDIDATES)
        one = block[:, None]
        apart_m = np.linalg.norm(homes[near] - homes[one], axis=2)
        sites_apart_m = np.linalg.norm(sites[near] - sites[one], axis=2)
        # A home on the way costs half of what one as far to the side does, and a short overlap costs too.
        overlap_s = np.minimum(late_s[near], late_s[one]) - np.maximum(early_s[near], early_s[one])
        mismatch_m = apart_m + sites_apart_m / 2 - np.abs(reach_m[near] - reach_m[one]) / 2 - overlap_s / 2
        mismatch_m[overlap_s < 0] = np.inf
        best = np.argsort(mismatch_m, axis=1, kind="stable")[:, :PARTNERS]
        usable = np.isfinite(np.take_along_axis(mismatch_m, best, axis=1))
        yield (
            members[np.broadcast_to(one, best.shape)[usable]],
            members[np.take_along_axis(near, best, axis=1)[usable]],
        )


def _followers(
    problem: Problem, before: Indices, after: Indices, points: Floats
) -> Iterator[tuple[Indices, Indices]]:
    """Blocks of pairs: a trip of `before`, and one of `after` that starts near its end and later."""
    trips = problem.trips
    end_s = trips.earliest_pickup_s + problem.legs.between(trips.origin, trips.destination)[0]
    before = before[end_s[before] < trips.latest_pickup_s[after].max(initial=-(2**31))]
    after = after[trips.latest_pickup_s[after] > end_s[before].min(initial=2**31 - 1)]
    if len(before) == 0:
        return
    # Once for what starts soon, and once for what starts nearby after however long a wait.
    for weight in (METERS_PER_SECOND, 0.0):
        ends = KDTree(np.column_stack([points[trips.destination[before]], weight * (end_s[before] + 1200.0)]))
        starts = KDTree(np.column_stack([points[trips.origin[after]], weight * trips.latest_pickup_s[after]]))
        for block in _blocks(ends):
            other = after[_nearest(starts, ends.data[block], 4 * FOLLOWERS)]
            one = np.broadcast_to(before[block, None], other.shape)
            in_order = end_s[one] < trips.latest_pickup_s[other]
            chosen = in_order & (in_order.cumsum(axis=1) <= FOLLOWERS)
            yield one[chosen], other[chosen]


def _blocks(tree: KDTree) -> list[Indices]:
    """The tree's points in groups of neighbors, which want much the same targets."""
    return np.array_split(tree.indices, tree.n // TRIPS_IN_BLOCK + 1)


def _nearest(tree: KDTree, points: Floats, count: int) -> Indices:
    return np.asarray(tree.query(points, min(count, tree.n))[1]).reshape(len(points), -1)
