"""Travel on an OpenStreetMap extract, through embedded OSRM. Nothing leaves the machine."""

import os
import sys
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from commutepool.errors import InputError
from commutepool.model.arrays import Ints
from commutepool.model.community import Place
from commutepool.travel.prepare_map import map_key, prepare_map
from commutepool.travel.source import MAX_SNAP_M, TravelSource, coordinates, whole

BLOCK_CELLS = 100_000
"""OSRM's reply takes about 280 bytes a cell."""


class Roads(TravelSource):
    """Car travel on a map file. The map is prepared on first use, and kept in the cache."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)

    @property
    def description(self) -> str:
        return f"the road map {self.path.name}"

    def cache_key(self) -> str:
        return self._key

    def dataset(self) -> Path:
        """The prepared `.osrm` data set, which `osrm routed` can also serve."""
        profile = Path(next(iter(_osrm().__path__))) / "share" / "profiles" / "car.lua"
        return prepare_map(self.path, self._key, profile)

    def table(self, sources: Sequence[Place], targets: Sequence[Place]) -> tuple[Ints, Ints]:
        time_s, distance_m = np.empty((2, len(sources), len(targets)), dtype=np.int32)
        # Each place of a request costs a search of the map, so requests are as near square as they can be.
        columns = min(len(targets), BLOCK_CELLS // min(len(sources), 300))
        rows = BLOCK_CELLS // columns
        for top in range(0, len(sources), rows):
            for left in range(0, len(targets), columns):
                block = np.s_[top : top + rows, left : left + columns]
                reply = self._ask(sources[block[0]], targets[block[1]])
                time_s[block] = whole([list(row) for row in reply["durations"]])
                distance_m[block] = whole([list(row) for row in reply["distances"]])
        return time_s, distance_m

    def faults(self, places: Sequence[Place]) -> dict[int, str]:
        found = {}
        for first in range(0, len(places), 5000):
            for at, point in enumerate(self._ask(places[first : first + 5000], places[:1])["sources"], first):
                if point["distance"] > MAX_SNAP_M:
                    found[at] = (
                        f"it is {point['distance'] / 1000:,.1f} km from the nearest connected road of "
                        f"{self.path.name}. Correct its coordinates, or use a map that covers it."
                    )
        return found

    def shapes(self, legs: Sequence[tuple[Place, Place]]) -> list[str | None]:
        osrm, found = _osrm(), list[str | None]()
        for leg in legs:
            request = osrm.RouteParameters(
                coordinates=_lon_lat(leg), overview="simplified", generate_hints=False
            )
            try:
                found.append(self._engine.Route(request)["routes"][0]["geometry"])
            except RuntimeError:
                found.append(None)
        return found

    @cached_property
    def _key(self) -> str:
        _osrm()
        return map_key(self.path)

    @cached_property
    def _engine(self) -> Any:
        return _osrm().OSRM(storage_config=str(self.dataset()), algorithm="CH", use_shared_memory=False)

    def _ask(self, sources: Sequence[Place], targets: Sequence[Place]) -> Any:
        request = _osrm().TableParameters(
            coordinates=_lon_lat([*sources, *targets]),
            sources=list(range(len(sources))),
            destinations=list(range(len(sources), len(sources) + len(targets))),
            annotations=["duration", "distance"],
            generate_hints=False,
        )
        try:
            return self._engine.Table(request)
        except RuntimeError as error:
            raise InputError(
                f"{self.path} has no road for these places ({error}). Use a map that covers them."
            ) from error


def _lon_lat(places: Sequence[Place]) -> list[tuple[float, float]]:
    return [(lon, lat) for lat, lon in coordinates(places).tolist()]


def _osrm() -> ModuleType:
    try:
        import osrm
    except ImportError as error:
        version = ".".join(map(str, sys.version_info[:2]))
        raise InputError(
            f"--roads needs Python 3.12 or later with the package osrm-bindings, and this is Python "
            f"{version} without it. Install under a newer Python, or use --router or --matrix."
        ) from error
    module: ModuleType = osrm
    return module
