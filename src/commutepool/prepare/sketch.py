"""Gives places positions from their travel times, where homes have no coordinates.

The positions only say who lives near whom, for neighborhoods and the choice of legs. No result holds them.
"""

from dataclasses import replace

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.model.community import Community
from commutepool.model.geometry import EARTH_RADIUS_M
from commutepool.model.legs import NO_LEG
from commutepool.model.meeting_point import MeetingPoint
from commutepool.travel.source import TravelSource

ANCHORS = 60
SPEED_M_S = 10


def with_positions(community: Community, source: TravelSource) -> Community:
    """The community itself if every home has coordinates, and otherwise a sketch of it around 0,0."""
    if all(row.home_lat is not None for row in community.commuters):
        return community
    points = np.degrees(_plane_m(community, source) / EARTH_RADIUS_M).tolist()
    homes = (points[community.home_index[row.id]] for row in community.commuters)
    return replace(
        community,
        sites=tuple(
            replace(site, lat=lat, lon=lon) for site, (lat, lon) in zip(community.sites, points, strict=False)
        ),
        stops=tuple(MeetingPoint(name, *points[at]) for name, at in community.stop_index.items()),
        commuters=tuple(
            replace(row, home_lat=lat, home_lon=lon)
            for row, (lat, lon) in zip(community.commuters, homes, strict=True)
        ),
    )


def _plane_m(community: Community, source: TravelSource) -> Floats:
    """Classical scaling of a sample of places, and every other place from its times to those."""
    places = community.places
    chosen = np.unique(np.linspace(0, len(places) - 1, ANCHORS).astype(np.int64))
    anchors = [places[at] for at in chosen.tolist()]
    time_s = np.minimum(source.table(anchors, places)[0], source.table(places, anchors)[0].T)
    known = time_s < NO_LEG
    squared = (SPEED_M_S * np.where(known, time_s, time_s[known].max(initial=0)).astype(np.float64)) ** 2
    among = squared[:, chosen]
    centered = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    spreads, axes = np.linalg.eigh(-centered / 2)
    projection = axes[:, -2:] / np.sqrt(np.maximum(spreads[-2:], 1))
    points: Floats = (among.mean(axis=1) - squared.T) @ projection / 2
    return points
