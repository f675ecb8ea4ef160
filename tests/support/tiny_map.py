"""A made-up street grid in OpenStreetMap's XML."""

from importlib.util import find_spec

import pytest

needs_osrm = pytest.mark.skipif(not find_spec("osrm"), reason="osrm-bindings is not installed")

SOUTH, WEST, STEP, SIDE = 42.25, -83.77, 0.002, 26
"""The grid covers 0.05 degrees from its south-west corner. OSRM counts it as a town, not an island."""
ISLAND = (42.31, -83.74)
"""On a street that is cut off from the grid, 1.1 km north of it."""


def write_tiny_map(folder):
    """Write 26 streets, every fifth one-way, crossed by 6 avenues, and return the file's path."""

    def way(number, nodes, oneway=False):
        refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
        tags = '<tag k="highway" v="residential"/>' + ('<tag k="oneway" v="yes"/>' if oneway else "")
        return f'<way id="{number}" version="1">{refs}{tags}</way>'

    points = [(SOUTH + row * STEP, WEST + column * STEP) for row in range(SIDE) for column in range(SIDE)]
    ways = [(range(row * SIDE + 1, (row + 1) * SIDE + 1), row % 5 == 2) for row in range(SIDE)]
    ways += [(range(column + 1, SIDE * SIDE + 1, SIDE), False) for column in range(0, SIDE, 5)]
    # A full grid takes OSRM many seconds to contract. Dead ends add to the town's size at no cost.
    for node, (lat, lon) in enumerate(points[: SIDE * SIDE // 2], 1):
        if (node - 1) % SIDE % 5:
            points.append((lat + STEP / 3, lon))
            ways.append(([node, len(points)], False))
    points += [(ISLAND[0], ISLAND[1] - STEP), (ISLAND[0], ISLAND[1] + STEP)]
    ways.append(([len(points) - 1, len(points)], False))
    lines = [
        f'<node id="{n}" version="1" lat="{lat:.6f}" lon="{lon:.6f}"/>'
        for n, (lat, lon) in enumerate(points, 1)
    ]
    lines += [way(number, *entry) for number, entry in enumerate(ways, 1)]
    path = folder / "grid.osm"
    path.write_text(
        "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *lines, "</osm>"])
    )
    return path
