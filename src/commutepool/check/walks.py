"""Nobody walks farther to a meeting point than they may."""

import math
from collections.abc import Iterator

from commutepool.check.day import Day
from commutepool.check.violation import Cause, Violation
from commutepool.model.community import Place
from commutepool.model.geometry import EARTH_RADIUS_M


def walk_faults(day: Day) -> Iterator[Violation]:
    """The walk is as the plan lists it, but never shorter than the straight line."""
    community = day.plan.community
    for stop in day.vehicle.stops:
        if stop.stop is None:
            continue
        row, walk_m = day.row(stop), community.walks.get(stop.commuter, {}).get(stop.stop)
        limit_m = math.floor(day.plan.rules.walk) if row.walk_m is None else row.walk_m
        if not stop.at_home_end:
            yield day.fault(Cause.MEETING_POINT_AT_WORK, stop, name=stop.stop)
        elif walk_m is None:
            yield day.fault(Cause.UNKNOWN_WALK, stop, name=stop.stop)
        else:
            home, point = community.home_index[row.id], community.stop_index[stop.stop]
            walk_m = max(walk_m, _straight_m(community.places[home], community.places[point]))
            if walk_m > limit_m:
                yield day.fault(Cause.LONG_WALK, stop, walk_m, limit_m, stop.stop)


def _straight_m(one: Place, other: Place) -> int:
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return 0
    east = ((other.lon - one.lon + 180) % 360 - 180) * math.cos(math.radians(one.lat))
    return math.floor(EARTH_RADIUS_M * math.radians(math.hypot(other.lat - one.lat, east)))
