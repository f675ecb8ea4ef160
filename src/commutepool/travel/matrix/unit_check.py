"""Checks a matrix's units against the speeds that they imply, and against the coordinates.

Minutes read as seconds would give a tiny fleet, and a proof of it. So a reading that makes no sense is
refused where other units would fit. Otherwise it gets a warning, as the coordinates may be at fault.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.community import Place
from commutepool.model.geometry import in_space_m
from commutepool.system.errors import InputError
from commutepool.system.wording import figure
from commutepool.travel.matrix.grid import Contents, Grid
from commutepool.travel.matrix.units import NAME, SIZE, UNITS, GivenUnits

SAMPLE = 100
LONGEST_S = 4 * 3600
SHORTEST_S = 240
"""With nothing else to go by, commutes that are all shorter than this are more likely minutes."""
SPEEDS_KMH = 7, 160
STRAIGHT_SPEEDS_KMH = 2, 160
WALKING_KMH = 4
DETOURS = 0.9, 3.2
"""Road distance over the straight line."""
USUAL_DETOURS = 0.95, 2
APART_M = 200


@dataclass(frozen=True)
class _Commutes:
    """Medians over drives between sites and homes, in the file's own numbers. NaN is unknown."""

    time: float
    long_time: float
    speed: float
    straight_speed: float
    detour: float

    def doubt(self, time_unit: str, distance_unit: str, detours: tuple[float, float] = DETOURS) -> str | None:
        """What makes no sense in these units."""
        seconds, meters = SIZE[time_unit], SIZE[distance_unit]
        speed, straight_speed = 3.6 * self.speed * meters / seconds, 3.6 * self.straight_speed / seconds
        if self.time * seconds > LONGEST_S:
            return f"a typical commute takes {figure(self.time * seconds / 3600)} hours"
        # Meters that are read as seconds give a long drive at a walking pace.
        crawls = self.time * seconds > 3600 and straight_speed < WALKING_KMH and np.isnan(speed)
        if crawls or _outside(straight_speed, STRAIGHT_SPEEDS_KMH):
            return f"a typical commute covers its straight line at {figure(straight_speed)} km/h"
        if _outside(speed, SPEEDS_KMH):
            return f"a typical commute is driven at {figure(speed) if speed >= 1 else f'{speed:.1g}'} km/h"
        if _outside(self.detour * meters, detours):
            return f"a typical commute is {self.detour * meters:.2g} times as long as its straight line"
        shortest_s = SHORTEST_S if np.isnan(speed) else 5
        if np.isnan(straight_speed) and self.long_time * seconds < shortest_s:
            return f"a typical commute takes {figure(self.time * seconds)} seconds"
        return None


def check_units(
    source: str, contents: Contents, given: GivenUnits, found: Sequence[tuple[Place, int]]
) -> list[str]:
    """Raise an InputError, or return any warning. `found` has each place with its position in the matrix."""
    commutes, grids = _measure(contents, found), contents.grids
    if commutes is None:
        return []
    read = [*(grid.unit_read for grid in grids), "m"][:2]
    if (doubt := commutes.doubt(read[0], read[1])) is None:
        return []
    start = f"Read as {' and '.join(NAME[grid.unit_read] for grid in grids)}, {source} says that {doubt}."
    fitting = _fitting_units(commutes, grids, given)
    blind = replace(commutes, straight_speed=np.nan, detour=np.nan)
    coordinates_agree = not np.isnan(commutes.detour) and not _outside(
        commutes.detour * SIZE[read[1]], DETOURS
    )
    is_odd = blind.doubt(read[0], read[1]) is not None
    if not fitting and is_odd and not coordinates_agree and contents.distance:
        fitting = _fitting_units(blind, grids, given)
    if fitting:
        raise InputError(f"{start} {_remedy(grids, fitting)}")
    if is_odd and contents.is_table and not all(_insists(grid, given) for grid in grids):
        flags = " ".join(f"--matrix-{grid.measure} {grid.unit_read}" for grid in grids)
        raise InputError(
            f"{start} Check its units and numbers. If they are right, confirm them with {flags}."
        )
    return [f"Warning: {start} Check its units, its ids and the coordinates."]


def _outside(value: float, limits: tuple[float, float]) -> bool:
    return value < limits[0] or value > limits[1]


def _insists(grid: Grid, given: GivenUnits) -> bool:
    """A flag that repeats what the file or the default says can only be meant as a confirmation."""
    return given[grid.measure] == grid.unit_read and (grid.stated_in is not None or grid.unit_size == 1)


def _fitting_units(commutes: _Commutes, grids: list[Grid], given: GivenUnits) -> list[tuple[str, ...]]:
    choices = [
        (grid.unit_read,) if grid.stated_in == "cells" or _insists(grid, given) else UNITS[grid.measure]
        for grid in grids
    ]
    return [
        units
        for units in product(*choices)
        if commutes.doubt(units[0], (*units, "m")[1], USUAL_DETOURS) is None
    ]


def _remedy(grids: list[Grid], fitting: list[tuple[str, ...]]) -> str:
    def changes(units: tuple[str, ...]) -> list[tuple[Grid, str]]:
        return [(grid, unit) for grid, unit in zip(grids, units, strict=True) if unit != grid.unit_read]

    fitting = sorted(fitting, key=lambda units: sum(1 + 2 * bool(grid.unit) for grid, _ in changes(units)))
    names = ", or ".join(" and ".join(NAME[unit] for unit in units) for units in fitting[:2])
    steps = " and ".join(
        f"{unit!r} in the {grid.measure}s' heading" if grid.stated_in else f"--matrix-{grid.measure} {unit}"
        for grid, unit in changes(fitting[0])
    )
    return f"Its numbers would fit {names}. Say which units it has, as with {steps}."


def _measure(contents: Contents, found: Sequence[tuple[Place, int]]) -> _Commutes | None:
    sites, homes = ([pair for pair in found if pair[0].kind == kind] for kind in ("site", "home"))
    sites, homes = (pairs[:: len(pairs) // SAMPLE + 1] for pairs in (sites, homes))
    if not sites or not homes:
        return None
    block = np.ix_([at for _, at in homes], [at for _, at in sites])
    time = contents.time.values[block]
    drives = time > 0
    if not drives.any():
        return None
    distance = contents.distance.values[block] if contents.distance else np.full(time.shape, np.nan)
    here, there = (
        in_space_m(np.array([(place.lat, place.lon) for place, _ in pairs], dtype=np.float64))
        for pairs in (homes, sites)
    )
    straight_m = np.linalg.norm(here[:, None] - there, axis=2)
    if np.isnan(straight_m).all():  # The homes can still be held against each other.
        block = np.ix_(block[0][:, 0], block[0][:, 0])
        straight_m = np.linalg.norm(here[:, None] - here, axis=2)
    straight_m[straight_m < APART_M] = np.nan
    return _Commutes(
        float(np.median(time[drives])),
        float(np.quantile(time[drives], 0.9)),
        _median_ratio(distance, time),
        _median_ratio(straight_m, contents.time.values[block]),
        _median_ratio(contents.distance.values[block], straight_m) if contents.distance else np.nan,
    )


def _median_ratio(above: Floats, below: Floats) -> float:
    known = (above > 0) & (below > 0)
    return float(np.median(above[known] / below[known])) if known.any() else np.nan
