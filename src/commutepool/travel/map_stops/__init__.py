"""Meeting points from an OpenStreetMap extract: street corners and bus stops, found once for each map."""

import json
import zlib
from contextlib import suppress
from pathlib import Path

from commutepool.model.meeting_point import MeetingPoint
from commutepool.system.atomic_file import write_atomically
from commutepool.system.cache_folder import cache_folder

_RULES_VERSION = 1


def map_stops(extract: Path, key: str) -> tuple[MeetingPoint, ...]:
    """Every such place of the map, so that a stop's name does not depend on who is planned."""
    path = cache_folder("stops") / f"{key}-{_RULES_VERSION}"
    try:
        rows = json.loads(zlib.decompress(path.read_bytes()))  # Its checksum shows any damage.
    except (OSError, ValueError, zlib.error):
        from commutepool.travel.map_stops.halts import halts
        from commutepool.travel.map_stops.names import with_unique_names
        from commutepool.travel.map_stops.street_map import read_street_map

        rows = [
            (stop.name, stop.lat, stop.lon) for stop in with_unique_names(halts(read_street_map(extract)))
        ]
        with suppress(OSError):
            write_atomically(path, zlib.compress(json.dumps(rows).encode()))
    return tuple(MeetingPoint(*row) for row in rows)
