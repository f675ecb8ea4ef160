"""Finds the corners and the bus stops of a map where a vehicle may halt."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from commutepool.model.arrays import Floats, Indices
from commutepool.model.geometry import in_space_m
from commutepool.travel.map_stops.street_map import StreetMap

Halt = tuple[str, float, float]
"""A name, a latitude and a longitude."""

STEP_M = 8
"""Roads are sampled this finely to find the one nearest to a point."""
CURB_M = 30
"""A bus stop farther than this from a street is not on it."""
CLEAR_M = 15
"""A router could take a point this near to a motorway or a ramp for one on it, as under a bridge."""


def halts(streets: StreetMap) -> list[Halt]:
    """The bus stops, then the corners."""
    if not len(streets.node):
        return []
    barred = KDTree(_samples(streets, np.flatnonzero(streets.bars_halting[streets.road]))[0])
    found = [*_bus_stops(streets, barred), *_corners(streets)]
    points = in_space_m(np.array([halt[1:] for halt in found]).reshape(-1, 2))
    return [halt for halt, away_m in zip(found, _away_m(barred, points), strict=True) if away_m > CLEAR_M]


def _away_m(roads: KDTree, points: Floats) -> Floats:
    return np.asarray(roads.query(points)[0], dtype=np.float64)


def _corners(streets: StreetMap) -> Iterator[Halt]:
    """The nodes where three ends of streets meet. Where one street only divides, nobody could find it."""
    entries = np.flatnonzero(streets.is_street[streets.road])
    is_end = (np.diff(streets.road, prepend=-1) != 0) | (np.diff(streets.road, append=-1) != 0)
    entries = entries[np.argsort(streets.node[entries], kind="stable")]
    starts = np.flatnonzero(np.diff(streets.node[entries], prepend=np.iinfo(np.int64).min // 2))
    if not len(starts):
        return
    arms = np.add.reduceat(2 - is_end[entries], starts)
    ends = np.append(starts[1:], len(entries))
    for start, end in zip(starts[arms >= 3].tolist(), ends[arms >= 3].tolist(), strict=True):
        roads = streets.road[entries[start:end]]
        names = sorted({streets.names[road] for road in roads.tolist()})
        if len(names) > 1 and not streets.is_raised_or_sunk[roads].all():
            first, second, *_ = *filter(None, names), "unnamed street"
            lat, lon = streets.lat_lon[entries[start]].tolist()
            yield f"{first} & {second}", lat, lon


def _bus_stops(streets: StreetMap, barred: KDTree) -> Iterator[Halt]:
    """Those whose nearest road is a street. One without a name takes the street's."""
    if not streets.bus_stops:
        return
    points = in_space_m(np.array([stop[1:] for stop in streets.bus_stops]))
    # Sampling all streets of a large map would take much memory, so only those with a node nearby are.
    is_near = KDTree(points).query(in_space_m(streets.lat_lon), distance_upper_bound=1000)[0] < np.inf
    is_near |= np.roll(is_near, -1)
    samples, roads = _samples(streets, np.flatnonzero(streets.is_street[streets.road] & is_near))
    street_m, nearest = (np.asarray(found).tolist() for found in KDTree(samples).query(points))
    for (name, lat, lon), away_m, at, barred_m in zip(
        streets.bus_stops, street_m, nearest, _away_m(barred, points), strict=True
    ):
        if away_m <= min(CURB_M, barred_m - STEP_M) and (name or streets.names[roads[at]]):
            yield f"{name} bus stop" if name else f"Bus stop on {streets.names[roads[at]]}", lat, lon


def _samples(streets: StreetMap, entries: Indices) -> tuple[Floats, Indices]:
    """Points in space along the stretch from each of these entries to its road's next, and their roads."""
    entries = entries[entries + 1 < len(streets.road)]
    entries = entries[streets.road[entries] == streets.road[entries + 1]]
    start, end = (in_space_m(streets.lat_lon[at]) for at in (entries, entries + 1))
    counts = (np.linalg.norm(end - start, axis=1) // STEP_M).astype(np.int64) + 2
    stretch = np.repeat(np.arange(len(entries)), counts)
    share = (np.arange(counts.sum()) - (counts.cumsum() - counts)[stretch]) / (counts - 1)[stretch]
    return start[stretch] + share[:, None] * (end - start)[stretch], streets.road[entries][stretch]
