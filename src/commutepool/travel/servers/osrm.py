"""OSRM's table service."""

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.system.web import RefusedError, Reply, Service
from commutepool.travel.servers.block import Block, NoRoadError, TooBigError, as_matrix, snaps_m


def ask_osrm(service: Service, sources: Floats, targets: Floats) -> Block:
    """The legs from each source to each target."""

    def read(reply: Reply) -> Block:
        table = reply.json()
        time_s, distance_m = (as_matrix(table[key], sources, targets) for key in ("durations", "distances"))
        source_snap_m, target_snap_m = (
            snaps_m(points, [(point["location"][1], point["location"][0]) for point in table[key]])
            if key in table
            else np.zeros(len(points))
            for key, points in (("sources", sources), ("destinations", targets))
        )
        return Block(time_s, distance_m, source_snap_m, target_snap_m)

    points = [f"{lon:.6f},{lat:.6f}" for lat, lon in (*sources, *targets)]
    query = {
        "sources": ";".join(map(str, range(len(sources)))),
        "destinations": ";".join(map(str, range(len(sources), len(points)))),
        "annotations": "duration,distance",
        "generate_hints": "false",
    }
    try:
        return service.request(read, "/" + ";".join(points), query=query)
    except RefusedError as refusal:
        if refusal.details.get("code") == "TooBig":
            raise TooBigError from None
        if refusal.details.get("code") in ("NoSegment", "NoTable"):
            raise NoRoadError from None
        raise
