"""The empty drives to expect around a mini route, before it is known which vehicle makes it."""

from dataclasses import dataclass

import numpy as np

from commutepool.model.arrays import Floats, Indices, Ints
from commutepool.model.legs import NO_LEG
from commutepool.model.problem import Problem

CHOICE_S = 20
"""A site that is so much farther sends a home e times fewer vehicles."""
BALANCING_PASSES = 40
LEGS_AT_ONCE = 50_000


@dataclass(frozen=True, eq=False)
class EmptyDrives:
    """Seconds and meters by place: before a mini route that starts there, and after one ends there."""

    approach: Ints
    onward: Ints

    def at_places(self, places: Indices) -> "EmptyDrives":
        """Those of some places, numbered in the order given."""
        return EmptyDrives(self.approach[places], self.onward[places])


def expect_empty_drives(problem: Problem, m_per_s: float) -> EmptyDrives:
    """Split the drive between any site and any home into a part for the site and a part for the home.

    A vehicle comes to a home from a site that is near, but each site has only as many vehicles as it has
    riders. The parts are the prices of that transport problem, found by Sinkhorn's balancing.
    """
    trips, points = problem.trips, problem.meeting_points
    drives = np.zeros((2, problem.legs.size, 2))
    for outbound in (False, True):
        if not len(own := np.flatnonzero(trips.outbound == outbound)):
            continue
        sites, homes = np.unique(trips.site[own]), trips.home[own]
        rows = max(100, LEGS_AT_ONCE // len(sites))
        sample = own[:: -(-len(own) // rows)]
        riders = np.bincount(np.searchsorted(sites, trips.site[own])) * len(sample) / len(own)
        time_s = _between(problem, trips.home[sample], sites, outbound)[0]
        site_s = np.zeros(len(sites))
        for _ in range(BALANCING_PASSES):
            site_s += CHOICE_S * np.log(
                riders / np.maximum(_shares(time_s - site_s).sum(axis=0), riders / 20)
            )
        site_s -= site_s.min()
        site_parts = np.column_stack([site_s, site_s * m_per_s])
        drives[int(not outbound), sites] = site_parts

        if points is not None:
            homes = np.concatenate([homes, points.place[own][points.place[own] >= 0]])
        homes = np.unique(homes)
        for some in np.array_split(homes, -(-len(homes) // rows)):
            parts = np.stack(_between(problem, some, sites, outbound), axis=2) - site_parts
            drives[int(outbound), some] = (
                _shares(parts[:, :, 0].astype(np.float64))[:, :, None] * parts
            ).sum(axis=1)
    drives[drives > NO_LEG / 2] = 0
    approach, onward = np.rint(drives.clip(0)).astype(np.int32)
    return EmptyDrives(approach, onward)


def _between(problem: Problem, homes: Ints, sites: Ints, outbound: bool) -> tuple[Ints, Ints]:
    """The empty legs, a row a home and a column a site."""
    if outbound:
        return problem.legs.between(homes[:, None], sites[None, :])
    return problem.legs.between(sites[None, :], homes[:, None])


def _shares(time_s: Floats) -> Floats:
    weights = np.exp((time_s.min(axis=1, keepdims=True) - time_s) / CHOICE_S)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
