"""Chooses the pairs of places worth looking up, where a full matrix would be too large.

Straight lines only choose the pairs. A plan is made of looked-up legs alone.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.sparse import csr_array

from commutepool.model.arrays import Flags, Floats, Indices, Ints
from commutepool.model.community import Community
from commutepool.model.geometry import in_space_m
from commutepool.model.problem import Problem
from commutepool.prepare.point_tree import PointTree
from commutepool.travel.lookup import Block, Lookup
from commutepool.travel.source import Pairs, coordinates

PARTNERS = 120
CROWD, PARTNERS_IN_CROWD = 30_000, 96
"""Among more trips, a home's two trips have fewer partners in common, so fewer give it as many legs."""
FOLLOWERS = 20
FOLLOWERS_WITHOUT_HUBS = 40
SHUTTLES = 120
PARTNER_SPEED_M_S = 1.25
"""Weighs time against space among partners: 20 minutes count as much as 1.5 km."""
FOLLOWER_SPEED_M_S = 4
FOLLOWER_WAIT_S = 1200
SLOW_SPEED_M_S = 4
POOLS_APART_M = 1e8
TRIPS_AT_ONCE = 500


def legs_within(problem: Problem, groups: list[Indices], lookup: Lookup) -> Iterator[Block]:
    """Every pair of places within each neighborhood."""
    trips, points = problem.trips, problem.meeting_points
    for group in groups:
        places = np.unique(np.concatenate([trips.origin[group], trips.destination[group], [problem.depot]]))
        if points is not None:
            places = np.union1d(places, points.place[group][points.place[group] >= 0])
        yield lookup.block(places, places)


def legs_that_matter(
    community: Community, problem: Problem, lookup: Lookup, *, has_hubs: bool, partners: int = PARTNERS
) -> Iterator[Block]:
    """The legs between trips that could share a mini route, and from a trip to those that could follow it.

    With `has_hubs`, all legs to and from sites are known already, which leaves those between homes.
    """
    trips, points = problem.trips, on_plane_m(community)
    direct_s = problem.legs.between(trips.origin, trips.destination)[0]
    inbound, outbound = np.flatnonzero(~trips.outbound), np.flatnonzero(trips.outbound)
    chosen = ChosenPairs(points, lookup)

    def sharing(members: Indices) -> "csr_array[np.bool_]":
        count = min(partners, PARTNERS_IN_CROWD) if len(members) > CROWD else partners
        members = members[np.argsort(trips.home[members], kind="stable")]
        own, others = (
            trips.take(members),
            _partners(problem, members, direct_s, points, count, lookup.workers),
        )
        pairs = chosen.rows(own.home, own.home[others])
        if has_hubs:
            return pairs + pairs.T
        ones, others = np.repeat(np.arange(len(own), dtype=np.int32), others.shape[1]), others.ravel()
        pairs = pairs + chosen.matrix(own.site[ones], own.site[others])
        pairs = pairs + pairs.T
        for last, first in ((ones, others), (others, ones)):
            pairs = pairs + chosen.matrix(own.origin[last], own.destination[first])
        return pairs

    for members in (inbound, outbound):
        if len(members) and problem.capacity > 1:
            yield from chosen.add(sharing(members), trips.home[members], trips.wish_s[members])
        if len(members) and not has_hubs:
            pairs = chosen.matrix(*_shuttle_legs(problem, members, direct_s, points))
            yield from chosen.add(pairs, trips.home[members], trips.wish_s[members])

    everyone = np.arange(len(trips))
    before, after = (outbound, inbound) if has_hubs else (everyone, everyone)
    end_s = trips.earliest_pickup_s + direct_s
    before = before[end_s[before] < trips.latest_pickup_s[after].max(initial=-(2**31))]
    if len(before):
        count = FOLLOWERS if has_hubs else FOLLOWERS_WITHOUT_HUBS
        one, other = _followers(problem, before, after, end_s, points, count)
        pairs = chosen.matrix(trips.destination[one], trips.origin[other])
        yield from chosen.add(pairs, trips.destination[before], end_s[before])


class ChosenPairs:
    """Holds pairs of places as a matrix of flags, and hands them on in blocks."""

    def __init__(self, points: Floats, lookup: Lookup) -> None:
        self._points, self._lookup = points, lookup

    def matrix(self, sources: Indices, targets: Indices) -> "csr_array[np.bool_]":
        """These pairs as flags."""
        flags = np.ones(len(sources), dtype=np.bool_)
        return csr_array((flags, (sources, targets)), shape=(self._lookup.size,) * 2)

    def rows(self, sources: Ints, targets: Ints) -> "csr_array[np.bool_]":
        """As `matrix`, in less memory, for sorted sources with a row of targets each. It spoils those."""
        size = self._lookup.size
        starts = np.searchsorted(sources, np.arange(size + 1)).astype(np.int32) * targets.shape[1]
        pairs = csr_array(
            (np.ones(targets.size, dtype=np.bool_), targets.ravel(), starts), shape=(size, size)
        )
        pairs.sum_duplicates()
        return pairs

    def add(self, pairs: "csr_array[np.bool_]", places: Indices, time_s: Indices) -> Iterator[Block]:
        """The pairs in blocks. Sources that are near in place and time want much the same targets."""
        sources, when_s = np.flatnonzero(np.diff(pairs.indptr)), np.zeros(self._lookup.size)
        if not len(sources):
            return
        when_s[places] = time_s
        tree = PointTree(np.column_stack([self._points, when_s * PARTNER_SPEED_M_S])[sources])
        for cell in tree.cells(self._lookup.sources_in_block):
            rows = sources[cell]
            block = pairs[rows]
            yield np.repeat(rows * self._lookup.size, np.diff(block.indptr)) + block.indices


def on_plane_m(community: Community) -> Floats:
    """Each place in the plane that fits them best. A site that only a matrix file knows is in the middle."""
    located = np.array([place.lat is not None for place in community.places])
    in_space = in_space_m(coordinates([place for place in community.places if place.lat is not None]))
    in_space -= in_space.mean(axis=0)
    points = np.zeros((len(located), 2))
    points[located] = in_space @ np.linalg.eigh(in_space.T @ in_space)[1][:, 1:]
    return points


def _partners(
    problem: Problem, members: Indices, direct_s: Indices, points: Floats, count: int, workers: int
) -> Ints:
    """For each trip of one direction, a row of the nearest in home, site and time that it could meet.

    They are positions in `members`, and a short row is filled up with the trip's own.
    """
    trips = problem.trips.take(members)
    # When each trip can be at its site.
    early_s = trips.earliest_pickup_s + np.where(trips.outbound, 0, direct_s[members])
    late_s = np.where(trips.outbound, trips.latest_pickup_s, trips.latest_dropoff_s)
    late_s = late_s + problem.capacity * problem.stop_time_s
    when_m = (early_s + late_s) / 2 * PARTNER_SPEED_M_S
    spots: Floats = np.column_stack(
        [points[trips.home], points[trips.site], when_m, trips.pool * POOLS_APART_M]
    )
    tree, site = PointTree(spots), (points[trips.site] @ np.array([1, 1j])).astype(np.complex64)

    found = np.empty((len(members), min(count, len(members))), dtype=np.int32)

    def fill(chunk: Ints) -> None:
        one, other = chunk[:, None], tree.nearest(spots[chunk], count * 3 // 2).astype(np.intp)
        gap_s = np.maximum(early_s[other] - late_s[one], early_s[one] - late_s[other])
        can_meet = gap_s <= np.abs(site[other] - site[one]) / SLOW_SPEED_M_S
        taken = _first(can_meet & (trips.pool[other] == trips.pool[one]), count)
        rows = np.repeat(one, found.shape[1], axis=1)
        rows[np.arange(found.shape[1]) < taken.sum(axis=1, keepdims=True)] = other[taken]
        found[chunk] = rows

    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(fill, tree.cells(TRIPS_AT_ONCE)))
    return found


def _followers(
    problem: Problem, before: Indices, after: Indices, end_s: Ints, points: Floats, count: int
) -> Pairs:
    """Each trip of `before`, with some of `after` that start later and near its end."""
    trips, end_s = problem.trips, end_s[before]
    after = after[trips.latest_pickup_s[after] > end_s.min()]
    start_s, found = trips.latest_pickup_s[after], []
    # Once for what starts soon, and once for what starts nearby after however long a wait.
    for speed in (FOLLOWER_SPEED_M_S, 0.0):
        ends: Floats = np.column_stack([points[trips.destination[before]], speed * (end_s + FOLLOWER_WAIT_S)])
        starts = PointTree(np.column_stack([points[trips.origin[after]], speed * start_s]))
        for chunk in PointTree(ends).cells(TRIPS_AT_ONCE):
            other = starts.nearest(ends[chunk], 3 * count)
            taken = _first(end_s[chunk, None] < start_s[other], count)
            found.append(
                np.array([np.repeat(before[chunk], taken.sum(axis=1)), after[other[taken]]], np.int32)
            )
    ones, others = np.hstack(found)
    return ones, others


def _shuttle_legs(problem: Problem, members: Indices, direct_s: Indices, points: Floats) -> Pairs:
    """Empty legs between each trip's home and the sites that are busy one round trip from it in time.

    They come before an inbound trip and after an outbound one. Without them a remote home, which is near
    the end of no trip, would need a vehicle of its own.
    """
    trips = problem.trips.take(members)
    away_s = (2 * direct_s[members] + FOLLOWER_WAIT_S // 2) * np.where(trips.outbound, 1, -1)
    busy = PointTree(np.column_stack([points[trips.site], trips.wish_s * FOLLOWER_SPEED_M_S]))
    wanted = np.column_stack([points[trips.site], (trips.wish_s + away_s) * FOLLOWER_SPEED_M_S])
    sites = trips.site[busy.nearest(wanted, SHUTTLES)]
    homes = np.repeat(trips.home, sites.shape[1])
    return (homes, sites.ravel()) if trips.outbound[0] else (sites.ravel(), homes)


def _first(usable: Flags, count: int) -> Flags:
    """The first `count` usable entries of each row."""
    return usable & (usable.cumsum(axis=1, dtype=np.int16) <= count)
