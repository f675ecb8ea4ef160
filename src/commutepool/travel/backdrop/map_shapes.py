"""Reads what is worth drawing from an OpenStreetMap extract."""

from collections.abc import Iterator
from pathlib import Path
from struct import unpack_from
from typing import Any

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.backdrop import Kind
from commutepool.travel.backdrop.drawing import Shape


def _by_tag(kinds: dict[Kind, str]) -> dict[tuple[str, str], Kind]:
    """From words such as key=value,value."""
    return {
        (key, value): kind
        for kind, words in kinds.items()
        for key, values in (word.split("=") for word in words.split())
        for value in values.split(",")
    }


_POINTS = _by_tag(
    {
        "city": "place=city",
        "town": "place=town",
        "village": "place=village,suburb",
        "quarter": "place=hamlet,quarter,neighbourhood",
    }
)
_LINES = _by_tag(
    {
        "highway": "highway=motorway,trunk",
        "ramp": "highway=motorway_link,trunk_link",
        "major": "highway=primary,secondary",
        "minor": "highway=tertiary,primary_link,secondary_link,tertiary_link",
        "street": "highway=residential,unclassified,living_street,road",
        "lane": "highway=service,pedestrian",
        "rail": "railway=rail,light_rail",
        "river": "waterway=river,canal natural=coastline",
        "stream": "waterway=stream",
    }
)
_AREAS = _by_tag(
    {
        "water": "natural=water waterway=riverbank landuse=reservoir",
        "park": "leisure=park,golf_course natural=wood landuse=forest,cemetery,recreation_ground",
    }
)
_LONGEST_WAY_DEGREES = 0.2
_LONGEST_NAME = 60


def map_shapes(extract: Path, box: Floats) -> Iterator[Shape]:
    """The shapes that reach into a box, whose rows are its south-west and its north-east corner.

    Raises:
        ImportError: pyosmium is not installed.
        RuntimeError: It cannot read the file.
    """
    import osmium

    wanted = osmium.filter.TagFilter(*_POINTS, *_LINES, *_AREAS)
    entries: Any = osmium.FileProcessor(extract).with_areas(osmium.filter.TagFilter(*_AREAS))
    geometry = osmium.geom.WKBFactory()
    (south, west), (north, east) = (box + np.array([[-1], [1]]) * _LONGEST_WAY_DEGREES).tolist()
    for entry in entries.with_filter(wanted):
        tags, lines = entry.tags, []
        if entry.is_way():
            # Most of a large map is passed over by its first node, as reading every node is slow.
            first = entry.nodes[0].location if len(entry.nodes) else None
            if first and first.valid() and not (south < first.lat < north and west < first.lon < east):
                continue
            if (kind := _kind(tags, _LINES)) and _is_visible(tags, kind):
                lines = _known_stretches(entry.nodes)
        elif entry.is_node():
            if (kind := _kind(tags, _POINTS)) and "name" in tags and entry.location.valid():
                lines = [np.array([[entry.lat, entry.lon]])]
        elif entry.is_area() and (kind := _kind(tags, _AREAS)) and entry.num_rings()[0]:
            lines = list(_rings(bytes.fromhex(geometry.create_multipolygon(entry))))
        for line in lines:
            if kind and (line.min(axis=0) < box[1]).all() and (line.max(axis=0) > box[0]).all():
                yield Shape(kind, _name(tags, kind), line.clip(*box) if entry.is_area() else line)


def _kind(tags: Any, kinds: dict[tuple[str, str], Kind]) -> Kind | None:
    return next((kinds[tag.k, tag.v] for tag in tags if (tag.k, tag.v) in kinds), None)


def _is_visible(tags: Any, kind: Kind) -> bool:
    """A road in a tunnel is drawn, as a route may take it. Parking aisles and sidings would only clutter."""
    if kind in ("rail", "river", "stream") and tags.get("tunnel", "no") != "no":
        return False
    return "service" not in tags or tags["service"] == "alley"


def _name(tags: Any, kind: Kind) -> str:
    if kind in ("rail", "ramp", "lane"):
        return ""
    name, number = tags.get("name", ""), tags.get("ref", "").split(";")[0]
    return " ".join(((number or name) if kind == "highway" else name).split())[:_LONGEST_NAME]


def _known_stretches(nodes: Any) -> list[Floats]:
    """An extract may lack the nodes of a way where that leaves it."""
    stretches: list[list[tuple[float, float]]] = [[]]
    for node in nodes:
        if (location := node.location).valid():
            stretches[-1].append((location.lat, location.lon))
        elif stretches[-1]:
            stretches.append([])
    return [np.array(stretch) for stretch in stretches if len(stretch) > 1]


def _rings(binary: bytes) -> Iterator[Floats]:
    """Of a multipolygon in well-known binary, where each polygon's count of rings follows 5 other bytes."""
    at = 9
    while at < len(binary):
        (rings,), at = unpack_from("=I", binary, at + 5), at + 9
        for _ in range(rings):
            (points,) = unpack_from("=I", binary, at)
            yield np.frombuffer(binary, np.float64, 2 * points, at + 4).reshape(-1, 2)[:, ::-1]
            at += 4 + 16 * points
