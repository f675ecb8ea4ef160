"""Puts right what tools leave in a matrix: values just below zero, an empty diagonal, or only one half."""

import numpy as np

from commutepool.model.legs import NO_LEG
from commutepool.system.errors import InputError
from commutepool.travel.matrix.grid import Contents, Grid
from commutepool.travel.matrix.units import NAME

NEAR_ZERO = {"time": 10, "distance": 100}
"""Seconds and meters. Routing engines go a little below zero between points that coincide."""


def tidy(source: str, contents: Contents) -> None:
    """Change the values in place, and refuse any that can be no drive."""
    grids = contents.grids
    for grid, other in zip(grids, grids[::-1], strict=True):
        _raise_to_zero(grid, other)
    for grid in grids:
        # Some tools leave the diagonal empty. In a table, others put 9999 or the time across a zone there.
        np.fill_diagonal(grid.values, 0 if contents.is_table else np.nan_to_num(grid.values.diagonal()))
        if _mirror(grid, is_table=contents.is_table):
            contents.notes.append(
                f"{source} gives each {grid.measure} one way only, so the way back was taken as equal."
            )


def require_in_range(grid: Grid) -> None:
    """Refuse a value too large to be a drive, which some tools write where there is no route."""
    if len(large := np.argwhere(grid.values >= NO_LEG / grid.unit_size)):
        raise _not_a_drive(grid, *large[0].tolist())


def _raise_to_zero(grid: Grid, other: Grid) -> None:
    origins, targets = np.nonzero(grid.values < 0)
    values, others = grid.values[origins, targets], other.values[origins, targets]
    # Many tools write -1 for no route. So from there down, the other measure must show that the points meet.
    meet = (
        (other is not grid) & (others != -1) & (np.abs(others) * other.unit_size <= NEAR_ZERO[other.measure])
    )
    small = (values * grid.unit_size >= -NEAR_ZERO[grid.measure]) & ((values > -1) | meet)
    if len(bad := np.flatnonzero(~small & (origins != targets))):
        raise _not_a_drive(grid, int(origins[bad[0]]), int(targets[bad[0]]))
    grid.values[origins, targets] = 0


def _not_a_drive(grid: Grid, origin: int, target: int) -> InputError:
    return InputError(
        f"{grid.locate(origin, target)}: {grid.values[origin, target]:,.10g} is not a number of "
        f"{NAME[grid.unit_read]} from 0 to {int((NO_LEG - 1) / grid.unit_size):,}. "
        "Where there is no route, leave the cell empty, or write null in JSON."
    )


def _mirror(grid: Grid, *, is_table: bool) -> bool:
    """Fill in the way back, if no pair has a value both ways. The unused half may be empty or all zeros."""
    values = grid.values
    given = values > 0
    np.fill_diagonal(given, False)
    if (given & given.T).any() or not given.any():
        return False
    is_triangle = not np.triu(given).any() or not np.tril(given).any()
    back = given.T & ((np.isnan(values) & is_table) | (is_triangle and given.sum() >= 3))
    values[back] = values.T[back]
    return bool(back.any())
