"""Finds the stops within each person's walk, and how far it is to each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from commutepool.model.arrays import Flags, Floats, Indices
from commutepool.model.community import Place
from commutepool.model.geometry import in_space_m
from commutepool.system.errors import InputError
from commutepool.travel.estimate import ROAD_FACTOR
from commutepool.travel.lookup import Lookup
from commutepool.travel.source import TravelSource, coordinates

NEAREST = 16
MOST_CANDIDATES = 64
"""A long walk reaches thousands of corners. Beyond the nearest, the same sample of them serves everyone."""
HOMES_AT_ONCE = 24
MARGIN = 1.0002
"""Covers the difference between the usual formulas for a straight line."""


@dataclass(frozen=True, eq=False)
class Walks:
    """Pairs of a home and a stop, by position, in the order of the homes."""

    home: Indices
    stop: Indices
    walk_m: Indices

    def take(self, kept: Flags | Indices) -> "Walks":
        """Some of the pairs."""
        return Walks(self.home[kept], self.stop[kept], self.walk_m[kept])


def find_walks(
    homes: Sequence[Place], limits_m: Floats, stops: Sequence[Place], source: TravelSource
) -> tuple[Walks, str]:
    """The walks within each home's limit, and a phrase that completes "A walk is ..."."""
    if source.goes_by_coordinates or all(place.lat is not None for place in (*homes, *stops)):
        if (paths := source.footpaths()) is None:
            home, stop, straight_m = _within(homes, limits_m / ROAD_FACTOR, stops)
            walk_m, how = ROAD_FACTOR * straight_m, f"taken as {ROAD_FACTOR} times the straight line"
        else:
            home, stop, straight_m = _within(homes, limits_m, stops)
            walk_m = np.maximum(_on_foot_m(homes, stops, home, stop, paths), MARGIN * straight_m)
            how = f"measured on foot on {source.description}"
    elif source.knows_distance:
        both_ways = source.table(homes, stops)[1], source.table(stops, homes)[1].T
        shorter_m = np.minimum(*both_ways)
        home, stop = np.nonzero(shorter_m <= limits_m[:, None])
        walk_m = np.fmax(shorter_m[home, stop], MARGIN * _straight_m(homes, stops, home, stop))
        how = f"taken as the driving distance in {source.description}, as coordinates are missing"
    else:
        raise InputError(
            f"--walk cannot be measured: homes or stops lack coordinates, and {source.description} has no "
            "distances. Add either."
        )
    whole_m = np.ceil(walk_m).astype(np.int64)
    return Walks(home, stop, whole_m).take(whole_m <= limits_m[home]), how


def _straight_m(homes: Sequence[Place], stops: Sequence[Place], home: Indices, stop: Indices) -> Floats:
    """NaN where either has no coordinates."""
    here, there = (
        in_space_m(np.array([(place.lat, place.lon) for place in places], dtype=np.float64))
        for places in (homes, stops)
    )
    return np.asarray(np.linalg.norm(here[home] - there[stop], axis=1), dtype=np.float64)


def _within(
    homes: Sequence[Place], radii_m: Floats, stops: Sequence[Place]
) -> tuple[Indices, Indices, Floats]:
    tree, points = KDTree(in_space_m(coordinates(stops))), in_space_m(coordinates(homes))
    rank = np.random.default_rng(0).permutation(len(stops))
    found = []
    for point, radius_m in zip(points, radii_m.tolist(), strict=True):
        near = np.array(tree.query_ball_point(point, radius_m, return_sorted=True), dtype=np.int64)
        if len(near) > MOST_CANDIDATES:
            near = near[np.argsort(np.linalg.norm(tree.data[near] - point, axis=1), kind="stable")]
            sample = near[NEAREST:][np.argsort(rank[near[NEAREST:]])[: MOST_CANDIDATES - NEAREST]]
            near = np.sort(np.concatenate([near[:NEAREST], sample]))
        found.append(near)
    home, stop = np.repeat(np.arange(len(homes)), list(map(len, found))), np.concatenate(found)
    return home, stop, _straight_m(homes, stops, home, stop)


def _on_foot_m(
    homes: Sequence[Place], stops: Sequence[Place], home: Indices, stop: Indices, paths: TravelSource
) -> Floats:
    """From the door to the nearest path, along the paths, and on to the stop."""
    if not len(home):
        return np.empty(0)
    used, stop = np.unique(stop, return_inverse=True)
    places, stop = [*homes, *(stops[at] for at in used.tolist())], stop + len(homes)
    lookup = Lookup(paths, places)
    # Neighbors want the same stops, so they are asked about together.
    block_of = np.argsort(KDTree(in_space_m(coordinates(homes))).indices)[home] // HOMES_AT_ONCE
    order = np.argsort(block_of, kind="stable")
    keys = (home.astype(np.int64) * lookup.size + stop)[order]
    legs = lookup.legs(np.split(keys, np.flatnonzero(np.diff(block_of[order])) + 1))
    off_path_m = paths.walks_m(places)
    return (off_path_m[home] + legs.between(home, stop)[1] + off_path_m[stop]).astype(np.float64)
