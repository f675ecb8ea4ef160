"""Travel on the streets of the made-up town."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from commutepool.model.arrays import Floats, Indices, Ints
from commutepool.model.backdrop import Backdrop
from commutepool.model.community import Place
from commutepool.model.geometry import in_space_m
from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.polylines import encode
from commutepool.travel.backdrop.drawing import LINE_TOLERANCE_M, Shape, features_of
from commutepool.travel.source import MAX_SNAP_M, Answer, TravelSource, coordinates, whole
from commutepool.travel.town import landscape
from commutepool.travel.town.landscape import degrees
from commutepool.travel.town.streets import town_streets

_SPEED_KM_H = {"street": 25, "minor": 40, "major": 48, "ramp": 40, "highway": 85}
_SECOND = 2**20
"""A block weighs this much for each second, and 1 for each meter. One search thus gives both."""
_RIVER_HALF_KM = 0.045


class Town(TravelSource):
    """A place is served at the street corner nearest to it."""

    goes_by_coordinates = True

    @property
    def description(self) -> str:
        return f"the streets of {landscape.NAME}, a made-up town"

    def table(self, sources: Sequence[Place], targets: Sequence[Place]) -> Answer:
        corners, row = np.unique(self._nearest(sources)[1], return_inverse=True)
        weight = dijkstra(self._graph, directed=False, indices=corners)[:, self._nearest(targets)[1]]
        time_s, distance_m = np.divmod(weight[row], _SECOND)
        return whole(time_s), whole(distance_m)

    def walks_m(self, places: Sequence[Place]) -> Ints:
        return whole(self._nearest(places)[0])

    def faults(self, places: Sequence[Place]) -> dict[int, str]:
        return dict.fromkeys(
            np.flatnonzero(self.walks_m(places) > MAX_SNAP_M).tolist(),
            f"it is far from {self.description}. Choose other travel times.",
        )

    def meeting_points(self) -> tuple[MeetingPoint, ...]:
        streets, names = town_streets(), defaultdict[int, set[str]](set)
        for block, (kind, name) in zip(streets.blocks.tolist(), streets.roads, strict=True):
            for corner in block if kind not in ("highway", "ramp") else ():
                names[corner].add(name)
        lat_lon = self._lat_lon.round(6).tolist()
        return tuple(
            MeetingPoint(" & ".join(sorted(n)), *lat_lon[at]) for at, n in names.items() if len(n) > 1
        )

    def shapes(self, legs: Sequence[tuple[Place, Place]]) -> list[str | None]:
        sources, targets = (self._nearest([leg[end] for leg in legs])[1] for end in (0, 1))
        corners, rows = np.unique(sources, return_inverse=True)
        before = dijkstra(self._graph, directed=False, indices=corners, return_predecessors=True)[1]
        lines = []
        for row, target in zip(rows.tolist(), targets.tolist(), strict=True):
            path = [target]
            while (corner := before[row, path[-1]]) >= 0:
                path.append(corner)
            lines.append(self._lat_lon[path[::-1]])
        return list(encode(lines, LINE_TOLERANCE_M))

    def backdrop(self, places: Sequence[Place]) -> Backdrop:
        """All of the town, which is small."""
        return Backdrop(features_of(self._shapes(), self._lat_lon[:1]), "A made-up town")

    def _shapes(self) -> Iterator[Shape]:
        streets = town_streets()
        for (kind, name), block in zip(streets.roads, streets.blocks, strict=True):
            yield Shape(kind, name, self._lat_lon[block])
        for size, name, middle, _ in landscape.SETTLEMENTS:
            yield Shape(size, name, degrees(np.array([middle])))
        for area in landscape.AREAS:
            yield Shape(area[0], area[1], degrees(landscape.outline(area)))
        east_km = np.linspace(streets.points.real.min(), streets.points.real.max(), 400)
        river = east_km + 1j * landscape.river_north_km(east_km)
        left = 1j * _RIVER_HALF_KM * np.exp(1j * np.angle(np.gradient(river)))
        yield Shape("river", landscape.RIVER, degrees(river))
        yield Shape("water", "", degrees(np.concatenate([river - left, (river + left)[::-1]])))

    def _nearest(self, places: Sequence[Place]) -> tuple[Floats, Indices]:
        away_m, corner = KDTree(in_space_m(self._lat_lon)).query(in_space_m(coordinates(places)))
        return np.asarray(away_m), np.asarray(corner)

    @cached_property
    def _lat_lon(self) -> Floats:
        return degrees(town_streets().points)

    @cached_property
    def _graph(self) -> "csr_array[np.float64]":
        streets = town_streets()
        ends, size = streets.blocks.T, len(streets.points)
        length_km = np.abs(streets.points[ends[0]] - streets.points[ends[1]])
        time_s = 3600 * length_km / [_SPEED_KM_H[kind] for kind, _ in streets.roads]
        weight: Floats = np.rint(time_s) * _SECOND + np.rint(1000 * length_km)
        return csr_array((weight, (ends[0], ends[1])), shape=(size, size))
