"""Reads the roads and the bus stops of a map into arrays."""

from array import array
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from commutepool.model.arrays import Flags, Floats, Indices
from commutepool.system.errors import InputError

_STREETS = ("primary", "secondary", "tertiary", "unclassified", "residential", "living_street")
_FAST_ROADS = ("motorway", "trunk")
_ROADS = {*_STREETS, *_FAST_ROADS, "service", *(f"{kind}_link" for kind in (*_FAST_ROADS, *_STREETS[:3]))}
_CLOSED = ("no", "private", "customers", "delivery", "agricultural", "forestry", "emergency", "military")


@dataclass(frozen=True, eq=False)
class StreetMap:
    """The nodes of all roads, in each road's order, and what is known of each road.

    Attributes:
        road: The road of each entry of `node` and `lat_lon`.
        is_street: Whether a road is a public street, and not a driveway or a highway.
        bars_halting: Whether a road is a motorway, a ramp, an expressway or a roundabout.
        is_raised_or_sunk: Whether a road is a bridge or a tunnel.
        bus_stops: The name, which may be empty, the latitude and the longitude of each.
    """

    node: Indices
    lat_lon: Floats
    road: Indices
    names: list[str]
    is_street: Flags
    bars_halting: Flags
    is_raised_or_sunk: Flags
    bus_stops: list[tuple[str, float, float]]


def read_street_map(extract: Path) -> StreetMap:
    """Footways and tracks are passed over, as no vehicle halts there."""
    try:
        import osmium
    except ImportError as error:
        raise InputError(
            "Choosing stops from the map needs the package osmium. Run: pip install osmium. Or give --stops."
        ) from error

    nodes, points, roads = array("q"), array("d"), array("q")
    names, kinds, bus_stops = list[str](), list[tuple[bool, bool, bool]](), list[tuple[str, float, float]]()
    try:
        entries: Any = osmium.FileProcessor(extract, osmium.osm.NODE | osmium.osm.WAY).with_locations()
        for entry in entries.with_filter(osmium.filter.KeyFilter("highway", "public_transport")):
            tags = entry.tags
            if entry.is_node():
                if _is_bus_stop(tags) and entry.location.valid():
                    bus_stops.append((_name(tags), entry.lat, entry.lon))
            elif tags.get("highway") in _ROADS and tags.get("area") != "yes":
                for node in entry.nodes:
                    if (location := node.location).valid():  # An extract may end within a road.
                        nodes.append(node.ref)
                        points.extend((location.lat, location.lon))
                        roads.append(len(names))
                names.append(_name(tags) or " ".join(tags.get("ref", "").split(";")[0].split()))
                kinds.append(_kind(tags))
    except RuntimeError as error:
        raise InputError.of_file(
            extract, "cannot be read for its streets", "Download it again, or give --stops."
        ) from error
    flags = np.array(kinds, dtype=np.bool_).reshape(-1, 3)
    lat_lon = np.array(points).reshape(-1, 2)
    return StreetMap(
        np.array(nodes), lat_lon, np.array(roads), names, flags[:, 0], flags[:, 1], flags[:, 2], bus_stops
    )


def _name(tags: Any) -> str:
    return " ".join(tags.get("name", "").split())


def _is_bus_stop(tags: Any) -> bool:
    is_platform = tags.get("public_transport") == "platform" and tags.get("bus") == "yes"
    return bool(is_platform or tags.get("highway") == "bus_stop") and tags.get("access") not in _CLOSED


def _kind(tags: Any) -> tuple[bool, bool, bool]:
    highway = tags["highway"]
    access = next(filter(None, map(tags.get, ("motorcar", "motor_vehicle", "vehicle", "access"))), "")
    bars_halting = (
        highway in _FAST_ROADS
        or highway.endswith("_link")
        or "yes" in (tags.get("motorroad"), tags.get("expressway"))
        or tags.get("junction") in ("roundabout", "circular")
    )
    is_raised_or_sunk = any(tags.get(key, "no") != "no" for key in ("bridge", "tunnel"))
    return highway in _STREETS and access not in _CLOSED and not bars_halting, bars_halting, is_raised_or_sunk
