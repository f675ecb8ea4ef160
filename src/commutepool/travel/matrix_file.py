"""Travel read from a file of times and distances."""

import os
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

import numpy as np

from commutepool.model.arrays import Ints
from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG
from commutepool.model.rules import require_choice
from commutepool.system.errors import InputError
from commutepool.travel.matrix.grid import Contents
from commutepool.travel.matrix.ids import Ids
from commutepool.travel.matrix.notes import matrix_notes
from commutepool.travel.matrix.read_matrix import read_matrix
from commutepool.travel.matrix.tidy import require_in_range, tidy
from commutepool.travel.matrix.unit_check import check_units
from commutepool.travel.matrix.units import UNITS, GivenUnits, Measure, unit_named
from commutepool.travel.source import TravelSource, whole

_HINTED = 20


class Matrix(TravelSource):
    """The drives between site names, commuter ids and stop names. docs/matrices.md lists the file's shapes.

    Args:
        path: JSON, a square table, or a table with a row for each pair.
        time: The unit of its times, where the file does not say: `s` (the default), `min`, `h` or `ms`.
        distance: That of its distances: `m` (the default), `km`, `mi` or `ft`.
    """

    finds_fastest_routes = False
    times_per_s = 20_000_000
    holds_every_leg = True

    def __init__(
        self, path: str | os.PathLike[str], time: str | None = None, distance: str | None = None
    ) -> None:
        self.path = Path(path)
        self._given: GivenUnits = {"time": _unit("time", time), "distance": _unit("distance", distance)}

    @property
    def description(self) -> str:
        return f"the matrix {self.path.name}"

    @property
    def knows_distance(self) -> bool:
        return self._contents.distance is not None

    def table(self, sources: Sequence[Place], targets: Sequence[Place]) -> tuple[Ints, Ints]:
        block = np.ix_(*([self._position(place) for place in places] for places in (sources, targets)))
        tables = [whole(grid.values[block] * grid.unit_size) for grid in self._contents.grids]
        time_s, distance_m = tables[0], tables[-1].copy()
        no_route = (time_s == NO_LEG) | (distance_m == NO_LEG)
        time_s[no_route] = distance_m[no_route] = NO_LEG
        return time_s, distance_m

    def faults(self, places: Sequence[Place]) -> dict[int, str]:
        ids, found, owners = self._ids, dict[int, str](), dict[int, Place]()
        # Of two places that fit one id, it goes to the one that is written the same, or else to the first.
        exact = set(ids.names)
        for at in sorted(range(len(places)), key=lambda at: (places[at].name not in exact, at)):
            place = places[at]
            if (position := ids.find(place.name)) is None:
                close = get_close_matches(place.name, ids.names, n=1) if len(found) < _HINTED else []
                hint = f" (the nearest is {close[0]!r})" if close and place.kind != "home" else ""
                cause = f"{place.name!r} is not among the ids of {self.path}{hint}"
                found[at] = f"{cause}. Add it, or correct its spelling."
                continue
            if self._contents.is_table and place.kind != "stop" and (end := self._lacking.get(position)):
                found[at] = (
                    f"{self.path} has no time {end} {place.name!r}. Add them, or correct its spelling."
                )
            owner = owners.setdefault(position, place)
            if owner.kind != place.kind or ids.stands_for(owner.name) != ids.stands_for(place.name):
                whose = {"home": "commuter's id"}.get(owner.kind, f"{owner.kind}'s name")
                twin = f"is also a {whose}" if owner.name == place.name else f"is much like {owner.name!r}"
                found[at] = f"{place.name!r} {twin}, so {self.path} confuses them. Rename one."
        self._check(places)
        return dict(sorted(found.items()))

    def knows(self, place: Place) -> bool:
        return self._ids.find(place.name) is not None

    def notes(self, places: Sequence[Place]) -> list[str]:
        used = sorted({at for _, at in self._found(places)})
        return [*matrix_notes(self.path.name, self._contents, self._given, used), *self._check(places)]

    def _position(self, place: Place) -> int:
        if (position := self._ids.find(place.name)) is None:
            raise InputError(f"{place.name!r} is not among the ids of {self.path}. Add it.")
        return position

    def _found(self, places: Sequence[Place]) -> list[tuple[Place, int]]:
        return [(place, at) for place in places if (at := self._ids.find(place.name)) is not None]

    def _check(self, places: Sequence[Place]) -> list[str]:
        return check_units(self.path.name, self._contents, self._given, self._found(places))

    @cached_property
    def _lacking(self) -> dict[int, str]:
        """The ids that no drive goes "to" or "from", as when a row's id is spelled unlike its column's."""
        known = ~np.isnan(self._contents.time.values)
        counts = {"to": known.sum(axis=0), "from": known.sum(axis=1)}
        return {at: end for end, count in counts.items() for at in np.flatnonzero(count == 1).tolist()}

    @cached_property
    def _ids(self) -> Ids:
        return Ids(self._contents.time.ids)

    @cached_property
    def _contents(self) -> Contents:
        contents = read_matrix(self.path, self._given)
        tidy(self.path.name, contents)
        for grid in contents.grids:
            require_in_range(grid)
        return contents


def _unit(measure: Measure, text: str | None) -> str | None:
    if text is None:
        return None
    unit = unit_named(str(text).strip().lower(), measure) or text
    require_choice(f"--matrix-{measure}", unit, UNITS[measure])
    return unit
