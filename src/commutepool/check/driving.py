"""A vehicle has the time to get from each stop to the next."""

import math
from collections.abc import Iterator

from commutepool.check.day import Day
from commutepool.check.violation import Cause, Violation
from commutepool.model.legs import NO_LEG
from commutepool.model.plan import Stop


def driving_faults(day: Day) -> Iterator[Violation]:
    """Legs that are unknown, stops that come too soon, and waits where the route's shape allows none."""
    if not day.vehicle.stops:
        yield day.fault(Cause.NO_STOP)
    if max(day.legs_s[0], day.legs_s[-1]) >= NO_LEG:
        yield day.fault(Cause.UNKNOWN_DEPOT_LEG)
    may_wait = day.plan.settings.shape == "free"
    for at, stop in enumerate(day.stops[1:], 1):
        if day.legs_s[at] >= NO_LEG:
            yield day.fault(Cause.UNKNOWN_LEG, stop)
            continue
        arrival_s = day.arrival_s(at)
        wait_s = day.clock.gap_s(arrival_s, stop.time_s)
        if wait_s < 0:
            yield day.fault(Cause.TOO_SOON, stop, stop.time_s, math.ceil(arrival_s))
        elif wait_s > 0 and not may_wait and isinstance(stop, Stop) and stop.action == "dropoff":
            yield day.fault(Cause.WAITS_TO_DROP_OFF, stop, stop.time_s, math.floor(arrival_s))
