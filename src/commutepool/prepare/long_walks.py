"""Tells of the places that are served at a road some way off."""

from dataclasses import replace

import numpy as np

from commutepool.model.community import Community
from commutepool.travel.source import TravelSource

LONG_WALK_M = 250
MAX_LISTED = 20


def with_long_walks_noted(community: Community, source: TravelSource) -> Community:
    """The community with a note that names them, the farthest first."""
    walks_m = source.walks_m(community.places)
    count = np.count_nonzero(walks_m > LONG_WALK_M)
    if not count:
        return community
    farthest = np.argsort(-walks_m, kind="stable")[: min(count, MAX_LISTED)].tolist()
    listed = ", ".join(f"{community.places[at].name} ({walks_m[at]} m)" for at in farthest)
    more = f", and {count - MAX_LISTED:,} more" if count > MAX_LISTED else ""
    start = f"Vehicles stop at the nearest connected road, which is over {LONG_WALK_M} m from: "
    others = (note for note in community.notes if not note.startswith(start))
    return replace(community, notes=(*others, f"{start}{listed}{more}."))
