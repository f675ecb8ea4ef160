"""Chooses a few homes whose legs to and from every place are looked up, for the fleet bound.

Two places that differ much in their times to a landmark are far apart. That is all that the bound knows
about the legs that were not looked up. See docs/workload-bound.md.
"""

from collections.abc import Iterator

import numpy as np

from commutepool.model.community import Community
from commutepool.model.geometry import in_space_m
from commutepool.model.settings import Settings
from commutepool.travel.lookup import Block, Lookup
from commutepool.travel.source import TravelSource, coordinates

LANDMARKS = 24
MOST_HOMES = 15_000
"""In a larger community the bound has no time to price mini routes, and no use for landmarks."""
PLACES_IN_BLOCK = 1000


def uses_landmarks(settings: Settings, source: TravelSource) -> bool:
    """Whether the run will bound its fleet."""
    return settings.bounds and settings.objective == "fleet" and source.finds_fastest_routes


def landmark_legs(community: Community, lookup: Lookup) -> Iterator[Block]:
    """The legs of homes that are spread out: each is the farthest from those before it."""
    if len(community.home_index) > MOST_HOMES:
        return
    first_home = len(community.sites)
    homes_m = in_space_m(
        coordinates(community.places[first_home : len(community.places) - len(community.stops)])
    )
    away_m, chosen = np.linalg.norm(homes_m - homes_m.mean(axis=0), axis=1), []
    for _ in range(LANDMARKS):
        chosen.append(int(away_m.argmax()))
        away_m = np.minimum(away_m, np.linalg.norm(homes_m - homes_m[chosen[-1]], axis=1))
    landmarks = first_home + np.unique(chosen)
    for places in np.array_split(np.arange(lookup.size), lookup.size // PLACES_IN_BLOCK + 1):
        yield lookup.block(landmarks, places)
        yield lookup.block(places, landmarks)
