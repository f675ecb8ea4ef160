"""GraphHopper's Matrix API."""

import re

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.system.web import RefusedError, Reply, Service
from commutepool.travel.servers.block import Block, NoRoadError, TooBigError, as_matrix


def ask_graphhopper(service: Service, sources: Floats, targets: Floats) -> Block:
    """The legs from each source to each target."""

    def read(reply: Reply) -> Block:
        answer = reply.json()
        table = answer.get("solution", answer)
        time_s, distance_m = (as_matrix(table[key], sources, targets) for key in ("times", "distances"))
        block = Block(time_s, distance_m, np.zeros(len(sources)), np.zeros(len(targets)))
        for hint in table.get("hints", ()):
            block.source_snap_m[hint.get("invalid_from_points", [])] = np.inf
            block.target_snap_m[hint.get("invalid_to_points", [])] = np.inf
        return block

    request = {
        "from_points": sources[:, ::-1].tolist(),
        "to_points": targets[:, ::-1].tolist(),
        "out_arrays": ["times", "distances"],
        "profile": "car",
        "fail_fast": False,
    }
    try:
        return service.request(read, json=request)
    except RefusedError as refusal:
        # Its errors have no codes. One reads "Too many points for Matrix API: 6, allowed: 5".
        message = str(refusal.details.get("message", "")).lower()
        if refusal.status == 400 and re.search("too (many|large|big)|maximum|exceed", message):
            allowed = re.search(r"allowed: (\d+)", message)
            raise TooBigError(int(allowed[1]) if allowed else None) from None
        if refusal.status == 400 and re.search("cannot find|connection .*not found|out of bounds", message):
            raise NoRoadError from None
        raise
