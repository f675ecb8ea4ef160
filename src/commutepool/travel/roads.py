"""Travel on an OpenStreetMap extract, through embedded OSRM. Nothing leaves the machine."""

import os
import sys
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from copy import copy
from functools import cached_property, partial
from itertools import chain
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from commutepool.model.arrays import Ints
from commutepool.model.backdrop import Backdrop
from commutepool.model.community import Place
from commutepool.model.legs import SparseLegs
from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.polylines import simplified
from commutepool.system.errors import InputError
from commutepool.travel.leg_cache import LegCache
from commutepool.travel.map_stops import map_stops
from commutepool.travel.merge import merge
from commutepool.travel.prepare_map import map_key, prepare_map
from commutepool.travel.side_by_side import side_by_side
from commutepool.travel.source import MAX_SNAP_M, Answer, Pairs, TravelSource, coordinates, from_table, whole

BLOCK_CELLS = 300_000
"""OSRM's reply takes about 280 bytes a cell."""
PLACES_FOR_WORKERS = 1000
"""Fewer places are done before other processes would have started."""
SHAPE_TOLERANCE_M = 3
LEGS_IN_FULL_DETAIL = 8000
"""The shapes of more are coarser in proportion, to keep the report small."""
SHAPES_AT_ONCE = 500
SHAPES_FOR_WORKERS = 5000


class Roads(TravelSource):
    """Car travel on a map file. The map is prepared on first use, and kept in the cache."""

    goes_by_coordinates = True
    sources_in_block = 200
    times_per_s = 1_000_000
    _annotations: tuple[str, ...] = ("duration", "distance")
    _dataset: Path | None = None
    _profile = "car"
    _options: tuple[str, ...] = ()

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)

    def __getstate__(self) -> dict[str, Any]:
        """Another process opens the map for itself."""
        return {name: value for name, value in vars(self).items() if name != "_engine"}

    @property
    def description(self) -> str:
        return f"the road map {self.path.name}"

    def cache_key(self) -> str:
        """Not the bare key, under which release 0.1.0 may have kept the legs of a damaged map."""
        return f"{self._key} verified"

    def dataset(self) -> Path:
        """The prepared `.osrm` data set, which `osrm routed` can also serve."""
        profile = Path(next(iter(_osrm().__path__))) / "share" / "profiles" / f"{self._profile}.lua"
        return prepare_map(self.path, self._key, profile, *self._options)

    def meeting_points(self) -> tuple[MeetingPoint, ...]:
        return map_stops(self.path, self._key)

    def times_only(self) -> TravelSource:
        quicker = copy(self)
        quicker._annotations = ("duration",)
        return quicker

    def footpaths(self) -> TravelSource:
        return _Footpaths(self.path)

    def table(self, sources: Sequence[Place], targets: Sequence[Place]) -> Answer:
        time_s, distance_m = np.zeros((2, len(sources), len(targets)), dtype=np.int32)
        # Each place of a request costs a search of the map, so requests are as near square as they can be.
        columns = min(len(targets), BLOCK_CELLS // min(len(sources), 500))
        rows = BLOCK_CELLS // columns
        for top in range(0, len(sources), rows):
            for left in range(0, len(targets), columns):
                block = np.s_[top : top + rows, left : left + columns]
                reply = self._ask(sources[block[0]], targets[block[1]])
                for table, name in zip((time_s, distance_m), self._annotations, strict=False):
                    cells = np.fromiter(chain.from_iterable(reply[f"{name}s"]), np.float64, table[block].size)
                    table[block] = whole(cells).reshape(table[block].shape)
        return time_s, distance_m

    def answer(
        self, places: Sequence[Place], blocks: Iterable[Pairs], workers: int
    ) -> Generator[Answer, None, None]:
        if workers == 1 or len(places) < PLACES_FOR_WORKERS:
            return super().answer(places, blocks, workers)
        self._dataset = self.dataset()  # Or else each process would prepare and verify the map.
        return side_by_side(partial(from_table, self.table, places), blocks, workers)

    def faults(self, places: Sequence[Place]) -> dict[int, str]:
        snap_m = self.walks_m(places)
        return {
            at: f"it is {snap_m[at] / 1000:,.1f} km from the nearest connected road of {self.path.name}. "
            "Correct its coordinates, or use a map that covers it."
            for at in np.flatnonzero(snap_m > MAX_SNAP_M).tolist()
        }

    def walks_m(self, places: Sequence[Place]) -> Ints:
        """Each distance is cached as a leg from the place to itself."""
        cache, size = LegCache(f"{self.cache_key()} snap", places), len(places)
        _, snap_m, known = merge(size, cache.read()).find(cache.stand_in, cache.stand_in)
        new = np.flatnonzero(~known)
        if len(new):
            for chunk in np.array_split(new, len(new) // 5000 + 1):
                # OSRM only passes over a cut-off road if another place of the request is off it.
                reply = self._ask([places[at] for at in chunk.tolist()], [places[0], places[-1]])
                snap_m[chunk] = whole([point["distance"] for point in reply["sources"]])
            cache.write(SparseLegs(size, cache.stand_in[new] * (size + 1), snap_m[new], snap_m[new]))
        return snap_m

    def shapes(self, legs: Sequence[tuple[Place, Place]]) -> list[str | None]:
        return self.many_shapes(legs, 1)

    def many_shapes(self, legs: Sequence[tuple[Place, Place]], workers: int) -> list[str | None]:
        tolerance_m = max(SHAPE_TOLERANCE_M, SHAPE_TOLERANCE_M * len(legs) / LEGS_IN_FULL_DETAIL)
        draw = partial(self._shapes, tolerance_m)
        batches = (legs[start : start + SHAPES_AT_ONCE] for start in range(0, len(legs), SHAPES_AT_ONCE))
        if workers == 1 or len(legs) < SHAPES_FOR_WORKERS:
            return list(chain.from_iterable(map(draw, batches)))
        self._dataset = self._dataset or self.dataset()
        with closing(side_by_side(draw, batches, workers)) as drawn:
            return list(chain.from_iterable(drawn))

    def backdrop(self, places: Sequence[Place]) -> Backdrop | None:
        from commutepool.travel.backdrop.from_extract import backdrop_of

        return backdrop_of(self.path, coordinates(places))

    @cached_property
    def _key(self) -> str:
        _osrm()
        return map_key(self.path) + ("" if self._profile == "car" else f"-{self._profile}")

    @cached_property
    def _engine(self) -> Any:
        dataset = self._dataset or self.dataset()
        return _osrm().OSRM(storage_config=str(dataset), algorithm="CH", use_shared_memory=False)

    def _shapes(self, tolerance_m: float, legs: Sequence[tuple[Place, Place]]) -> list[str | None]:
        """Not OSRM's own simplified ones, which cut across the blocks of the report's streets."""
        full = [self._shape(leg) for leg in legs]
        fewer = iter(simplified(list(filter(None, full)), tolerance_m))
        return [next(fewer) if shape else None for shape in full]

    def _shape(self, leg: tuple[Place, Place]) -> str | None:
        request = _osrm().RouteParameters(coordinates=_lon_lat(leg), overview="full", generate_hints=False)
        try:
            return str(self._engine.Route(request)["routes"][0]["geometry"])
        except RuntimeError:
            return None

    def _ask(self, sources: Sequence[Place], targets: Sequence[Place]) -> Any:
        request = _osrm().TableParameters(
            coordinates=_lon_lat([*sources, *targets]),
            sources=list(range(len(sources))),
            destinations=list(range(len(sources), len(sources) + len(targets))),
            annotations=list(self._annotations),
            generate_hints=False,
        )
        try:
            return self._engine.Table(request)
        except RuntimeError as error:
            raise InputError(
                f"{self.path} has no road for these places ({error}). Use a map that covers them."
            ) from error


class _Footpaths(Roads):
    """Travel on foot."""

    _profile = "foot"
    # Or else OSRM moves a point from a small network of paths to a larger one, which may be across a river.
    _options = ("--small-component-size", "1")


def _lon_lat(places: Sequence[Place]) -> list[tuple[float, float]]:
    return [(lon, lat) for lat, lon in coordinates(places).tolist()]


def _osrm() -> ModuleType:
    try:
        import osrm
    except ImportError as error:
        version = ".".join(map(str, sys.version_info[:2]))
        raise InputError(
            f"--roads needs the package osrm-bindings, and this is Python {version} without it. It is built "
            "for Python 3.12 or later, on Linux with glibc 2.28, Windows, and macOS 15 on Apple silicon. "
            "There, run: pip install --pre --only-binary :all: osrm-bindings. "
            "Elsewhere, serve the map with OSRM in Docker and give --router osrm --router-url URL, "
            "or give --matrix."
        ) from error
    module: ModuleType = osrm
    return module
