"""The town's streets: a bent grid that is dense in its villages, and a highway across it."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from commutepool.model.arrays import Flags, Floats, Indices
from commutepool.model.backdrop import LineKind
from commutepool.travel.town import landscape
from commutepool.travel.town.landscape import Points, highway_north_km, is_within, river_north_km

BLOCK_KM = 0.15
COLUMNS, ROWS = 131, 91
Road = tuple[LineKind, str]
_AVENUES: dict[int, Road] = {
    15: ("minor", "County Line Road"),
    34: ("major", "Westbrook Road"),
    44: ("minor", "Mill Road"),
    58: ("minor", "Northfield Road"),
    69: ("major", "Bridge Avenue"),
    80: ("minor", "Foundry Road"),
    95: ("major", "Fox Hollow Road"),
    119: ("minor", "Forest Road"),
}
_CROSSROADS: dict[int, Road] = {
    8: ("minor", "South Road"),
    29: ("major", "Valley Road"),
    48: ("major", "Main Street"),
    58: ("minor", "Ridge Road"),
    80: ("minor", "North Road"),
}
"""The through roads, by their column and by their row."""
_TREES = (
    "Alder Ash Aspen Beech Birch Cedar Cherry Chestnut Cypress Elder Elm Fir Hawthorn Hazel Hemlock Hickory "
    "Holly Juniper Larch Laurel Linden Locust Magnolia Maple Mulberry Oak Pine Poplar Rowan Spruce Walnut"
)
_KEPT_EASTWARD, _KEPT_NORTHWARD = 0.9, 0.6
"""The share of a village's grid that is built, which makes its blocks long and uneven."""


@dataclass(frozen=True, eq=False)
class Streets:
    """A connected network of two-way roads. Each block joins two `points`, and is part of one of `roads`."""

    points: Points
    blocks: Indices
    roads: list[Road]


@cache
def town_streets() -> Streets:
    """Always the same."""
    row, column = np.divmod(np.arange(ROWS * COLUMNS), COLUMNS)
    east, north = BLOCK_KM * (column - COLUMNS // 2), BLOCK_KM * (row - ROWS // 2)
    grid = east + 0.25 * np.sin(north / 1.3 + east / 3) + 0.05 * np.sin(north / 0.4 + east)
    grid = grid + 1j * (north + 0.28 * np.sin(east / 1.6 - north / 4) + 0.05 * np.sin(east / 0.45 + north))
    is_built, random = _is_built(grid), np.random.default_rng(0)
    blocks, roads = list[tuple[int, int]](), list[Road]()
    for step, starts, line, through, share in (
        (1, column < COLUMNS - 1, row, _CROSSROADS, _KEPT_EASTWARD),
        (COLUMNS, row < ROWS - 1, column, _AVENUES, _KEPT_NORTHWARD),
    ):
        is_street = is_built & np.roll(is_built, -step) & (random.random(len(grid)) < share)
        for at in np.flatnonzero(starts & (is_street | np.isin(line, list(through)))).tolist():
            blocks.append((at, at + step))
            roads.append(through.get(line[at]) or ("street", _street_name(line[at], eastward=step == 1)))

    along: Floats = BLOCK_KM * (np.arange(COLUMNS, dtype=np.float64) - COLUMNS // 2)
    highway = along + 1j * highway_north_km(along)
    blocks += [(at, at + 1) for at in range(len(grid), len(grid) + COLUMNS - 1)]
    roads += [("highway", landscape.HIGHWAY)] * (COLUMNS - 1)
    for avenue in (number for number, (kind, _) in _AVENUES.items() if kind == "major"):
        own = np.flatnonzero(column == avenue)
        at, crossing = np.unravel_index(np.abs(grid[own, None] - highway).argmin(), (ROWS, COLUMNS))
        ramps = [(own[at + up], len(grid) + int(crossing) + ahead) for up in (-1, 1) for ahead in (-2, 2)]
        blocks += ramps
        roads += [("ramp", "")] * len(ramps)
    return _connected(np.concatenate([grid, highway]), np.array(blocks), roads)


def _is_built(points: Points) -> Flags:
    is_clear = ~is_within(points, landscape.AREAS, margin_km=0.03)
    for north_km, margin_km in ((river_north_km, 0.17), (highway_north_km, 0.12)):
        is_clear &= np.abs(points.imag - north_km(points.real)) > margin_km
    return is_clear & is_within(points, landscape.SETTLEMENTS)


def _street_name(number: int, *, eastward: bool) -> str:
    if eastward:
        trees = _TREES.split()
        return f"{trees[number % len(trees)]} {('Lane', 'Street', 'Drive')[number // len(trees)]}"
    ending = {1: "st", 2: "nd", 3: "rd"}.get(number % 10 if number // 10 % 10 != 1 else 0, "th")
    return f"{number}{ending} Avenue"


def _connected(points: Points, blocks: Indices, roads: list[Road]) -> Streets:
    """Only what can be reached from the highway, whose points are the last."""
    graph = coo_array((np.ones(len(blocks)), (blocks[:, 0], blocks[:, 1])), shape=(len(points), len(points)))
    part = connected_components(graph, directed=False)[1]
    is_kept = part == part[-1]
    kept = np.flatnonzero(is_kept[blocks[:, 0]])
    return Streets(points[is_kept], (np.cumsum(is_kept) - 1)[blocks[kept]], [roads[at] for at in kept])
