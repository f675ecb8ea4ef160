"""The legs that a large community needs whatever its trips' times."""

from collections.abc import Iterator, Sequence

import numpy as np

from commutepool.model.arrays import Indices
from commutepool.model.community import Community
from commutepool.model.plan import Stop, Vehicle
from commutepool.travel.lookup import Block, Lookup

PLACES_IN_BLOCK = 2000
PAIRS_IN_BLOCK = 40


def work_legs(community: Community, lookup: Lookup, hubs: Indices) -> Iterator[Block]:
    """The legs between every place and the hubs, and between each home and its site if that is no hub."""
    for places in np.array_split(np.arange(lookup.size), lookup.size // PLACES_IN_BLOCK + 1):
        yield lookup.block(hubs, places)
        yield lookup.block(places, hubs)
    if len(hubs) < len(community.sites):
        ends = sorted(
            {(community.site_index[row.site], community.home_index[row.id]) for row in community.commuters}
        )
        for chunk in np.array_split(np.array(ends), len(ends) // PAIRS_IN_BLOCK + 1):
            yield chunk[:, 0] * lookup.size + chunk[:, 1]
            yield chunk[:, 1] * lookup.size + chunk[:, 0]


def staying_legs(lookup: Lookup) -> Iterator[Block]:
    """The leg from each place to itself, which carries the boarding time."""
    places = np.arange(lookup.size, dtype=np.int64)
    yield from np.array_split(places * (lookup.size + 1), lookup.size // PAIRS_IN_BLOCK + 1)


def driven_legs(vehicles: Sequence[Vehicle], community: Community, lookup: Lookup) -> Iterator[Block]:
    """The legs between the stops of another plan's vehicles, as far as this community has those stops."""
    sites = {(row.id, row.shift): row.site for row in community.commuters if vehicles}

    def place(stop: Stop) -> int:
        if not stop.at_home_end:
            return community.site_index[sites[stop.commuter, stop.shift]]
        return community.stop_index.get(stop.stop or "", community.home_index[stop.commuter])

    for vehicle in vehicles:
        path = np.array([place(s) for s in vehicle.stops if (s.commuter, s.shift) in sites], dtype=np.int64)
        yield np.unique(path[:-1] * lookup.size + path[1:])
