"""Tells the user how a matrix was read, and what it lacks."""

from collections.abc import Iterator

import numpy as np

from commutepool.model.arrays import Flags
from commutepool.system.wording import percent
from commutepool.travel.matrix.grid import Contents, Grid
from commutepool.travel.matrix.units import NAME, GivenUnits

FAR_APART_S = 300


def matrix_notes(name: str, contents: Contents, given: GivenUnits, used: list[int]) -> Iterator[str]:
    """`used` has the positions of the ids that the run needs."""
    yield from contents.notes
    if contents.is_table or any(grid.unit for grid in contents.grids):
        yield f"{name}: read {' and '.join(map(_how_read, contents.grids))}."
    for grid in contents.grids:
        if grid.stated_in == "heading" and given[grid.measure] not in (None, grid.unit):
            yield f"Warning: --matrix-{grid.measure} was not used, as {name} gives its own unit."
    if contents.distance is None and given["distance"]:
        yield f"Warning: --matrix-distance was not used, as {name} has no distances."
    if len(used) < 2:
        return

    def example(pairs: Flags) -> str:
        origin, target = (contents.time.ids[used[at]] for at in divmod(int(pairs.argmax()), len(used)))
        share = percent(pairs.sum() / (len(used) * (len(used) - 1)))
        return f"{share} of the pairs of places, such as {origin!r} to {target!r}"

    block = np.ix_(used, used)
    gaps = np.logical_or.reduce([np.isnan(grid.values)[block] for grid in contents.grids])
    if contents.is_table and gaps.any():
        yield (
            f"Warning: {name} lacks {example(gaps)}. No vehicle drives those, so a full matrix may give a "
            "better plan."
        )
    # Places that are no time apart are equally far from any third place.
    times, zero = contents.time.values, (contents.time.values == 0)[block]
    for third in used[:: len(used) // 5 + 1]:
        away_s = times[used, third] * contents.time.unit_size
        if (impossible := zero & (np.abs(away_s[:, None] - away_s) > FAR_APART_S)).any():
            yield (
                f"Warning: {name} gives no time at all for {example(impossible)}, though they are far apart. "
                "Where there is no route, leave the cell empty."
            )
            return


def _how_read(grid: Grid) -> str:
    unit = "the units of their cells" if grid.stated_in == "cells" else NAME[grid.unit_read]
    return f"{grid.measure}s in {unit}"
