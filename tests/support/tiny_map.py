"""A made-up street grid in OpenStreetMap's XML."""

import sys

import pytest

needs_osrm = pytest.mark.skipif(sys.version_info < (3, 12), reason="embedded OSRM needs Python 3.12")

SOUTH, WEST, STEP, SIDE = 42.25, -83.77, 0.002, 26
"""The grid covers 0.05 degrees from its south-west corner. OSRM counts it as a town, not an island."""
ISLAND = (42.31, -83.74)
"""On a street that is cut off from the grid, 1.1 km north of it."""


def write_tiny_map(folder):
    """Write the grid, whose every fifth street is one-way, and return its path."""

    def way(number, nodes, oneway=False):
        refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
        tags = '<tag k="highway" v="residential"/>' + ('<tag k="oneway" v="yes"/>' if oneway else "")
        return f'<way id="{number}" version="1">{refs}{tags}</way>'

    points = [(SOUTH + row * STEP, WEST + column * STEP) for row in range(SIDE) for column in range(SIDE)]
    points += [(ISLAND[0], ISLAND[1] - STEP), (ISLAND[0], ISLAND[1] + STEP)]
    lines = [
        f'<node id="{n}" version="1" lat="{lat:.6f}" lon="{lon:.6f}"/>'
        for n, (lat, lon) in enumerate(points, 1)
    ]
    for line in range(SIDE):
        lines.append(way(2 * line + 1, range(line * SIDE + 1, (line + 1) * SIDE + 1), oneway=line % 5 == 2))
        lines.append(way(2 * line + 2, range(line + 1, SIDE * SIDE + 1, SIDE)))
    lines.append(way(2 * SIDE + 1, [len(points) - 1, len(points)]))
    path = folder / "grid.osm"
    path.write_text(
        "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *lines, "</osm>"])
    )
    return path
