"""Valhalla's matrix service."""

from typing import Any

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.system.web import RefusedError, Reply, Service
from commutepool.travel.servers.block import Block, NoRoadError, TooBigError, as_matrix, snaps_m
from commutepool.travel.source import MAX_SNAP_M

_METERS = {"kilometers": 1000, "km": 1000, "miles": 1609.344, "mi": 1609.344}
_TOO_MANY = 150
_NO_ROAD = (154, 170, 171, 442)  # too far apart, unconnected regions, no road near, no path at all


def ask_valhalla(service: Service, sources: Floats, targets: Floats) -> Block:
    """The legs from each source to each target."""

    def read(reply: Reply) -> Block:
        answer = reply.json()
        table = answer["sources_to_targets"]
        if isinstance(table, list):
            # In the verbose form each cell says which pair it is for.
            cells = {(cell["from_index"], cell["to_index"]): cell for row in table for cell in row}
            table = {
                name: [[cells[s, t][key] for t in range(len(targets))] for s in range(len(sources))]
                for name, key in (("durations", "time"), ("distances", "distance"))
            }
        return Block(
            as_matrix(table["durations"], sources, targets),
            as_matrix(table["distances"], sources, targets) * _METERS[answer.get("units", "km")],
            _snaps_m(sources, answer.get("sources")),
            _snaps_m(targets, answer.get("targets")),
        )

    ends = {
        # Without the cutoff, Valhalla looks for a road up to 35 km away.
        key: [{"lat": lat, "lon": lon, "search_cutoff": MAX_SNAP_M} for lat, lon in points.tolist()]
        for key, points in (("sources", sources), ("targets", targets))
    }
    try:
        return service.request(read, json={**ends, "costing": "auto", "units": "kilometers"})
    except RefusedError as refusal:
        if refusal.details.get("error_code") == _TOO_MANY:
            raise TooBigError from None
        if refusal.details.get("error_code") in _NO_ROAD:
            raise NoRoadError from None
        raise


def _snaps_m(asked: Floats, told: list[Any] | None) -> Floats:
    if not told:
        return np.zeros(len(asked))
    points = told[0] if isinstance(told[0], list) else told  # older versions nest the list
    return snaps_m(asked, [point and (point["lat"], point["lon"]) for point in points])
