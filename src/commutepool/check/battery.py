"""An electric vehicle keeps its reserve all day, and charges only where and when it may."""

from collections.abc import Iterator

from commutepool.check.day import Day
from commutepool.check.violation import Cause, Violation
from commutepool.model.legs import NO_LEG
from commutepool.model.plan import Charge, Stop
from commutepool.model.vehicle_type import RESERVE

_ROUNDING_KWH = 1e-6


def battery_faults(day: Day) -> Iterator[Violation]:
    """Each charge that is not allowed, and the first place that the vehicle reaches below its reserve."""
    if day.vehicle.charges:
        yield from _charge_faults(day)
    kind, full_kwh = day.kind, day.kind.battery_kwh
    if not full_kwh or max(day.legs_m) >= NO_LEG:
        return
    left_kwh = full_kwh
    for stop, place, leg_m in zip((*day.stops, None), day.path[1:], day.legs_m, strict=True):
        left_kwh -= (kind.kwh_per_km or 0) * leg_m / 1000
        if left_kwh < RESERVE * full_kwh - _ROUNDING_KWH:
            name = day.plan.community.places[place].name
            yield day.fault(Cause.LOW_BATTERY, stop, left_kwh, RESERVE * full_kwh, name)
            return
        if isinstance(stop, Charge):
            plugged_s = stop.until_s - stop.time_s + day.clock.rounding_s
            left_kwh = min(full_kwh, left_kwh + (kind.charge_kw or 0) * plugged_s / 3600)


def _charge_faults(day: Day) -> Iterator[Violation]:
    chargers, aboard = {name.casefold() for name in day.plan.rules.chargers or [day.vehicle.depot]}, 0
    for stop in day.stops:
        if isinstance(stop, Stop):
            aboard += 1 if stop.action == "pickup" else -1
            continue
        if not day.kind.battery_kwh or not day.kind.charge_kw:
            yield day.fault(Cause.CANNOT_CHARGE, stop)
        if stop.site.casefold() not in chargers:
            yield day.fault(Cause.NO_CHARGER, stop)
        if stop.until_s < stop.time_s:
            yield day.fault(Cause.CHARGE_ENDS_FIRST, stop, stop.until_s, stop.time_s)
        if aboard > 0:
            yield day.fault(Cause.CHARGES_WITH_RIDERS, stop)
