"""Each trip keeps its windows and its ride limit."""

from collections.abc import Iterator
from decimal import Decimal

from commutepool.check.day import Day
from commutepool.check.violation import Cause, Violation
from commutepool.model.plan import Stop

_Window = tuple[float | None, float | None]
"""The earliest and the latest time, with None for an open end."""


def ride_faults(day: Day) -> Iterator[Violation]:
    """Rides that are too long, and stops that are too early or too late."""
    rules, clock, pickups = day.plan.rules, day.clock, {}
    percent = 100 + Decimal(str(rules.detour))
    for stop in day.vehicle.stops:
        key = stop.commuter, stop.shift, stop.trip
        if stop.action == "pickup":
            pickups[key] = stop
            continue
        if (pickup := pickups.get(key)) is None:
            continue
        # The limit has a part that is driving, which traffic stretches, and minutes that the user gave.
        driving_s, given_s = 0, day.row(stop).max_ride_s
        if given_s is None:
            driving_s, given_s = int(day.direct[key][0] * percent // 100), round(rules.extra_ride * 60)
        stop_s = day.plan.stop_time_s(pickup)
        ends_s = clock.later(pickup.time_s, stop_s + driving_s) + given_s
        if clock.gap_s(ends_s, stop.time_s) > 0:
            begins_s = clock.later(pickup.time_s, stop_s)
            yield day.fault(Cause.LONG_RIDE, stop, round(stop.time_s - begins_s), round(ends_s - begins_s))
        windows = _windows(day, stop, stop_s + driving_s, given_s)
        for end, (early_s, late_s) in zip((pickup, stop), windows, strict=True):
            if early_s is not None and clock.gap_s(early_s, end.time_s) < 0:
                yield day.fault(Cause.EARLY, end, end.time_s, early_s)
            if late_s is not None and clock.gap_s(late_s, end.time_s) > 0:
                yield day.fault(Cause.LATE, end, end.time_s, late_s)


def _windows(day: Day, stop: Stop, stretching_s: int, given_s: int) -> tuple[_Window, _Window]:
    """The window of a trip's pickup and that of its drop-off, given the two parts of its longest ride."""
    rules, row = day.plan.rules, day.row(stop)
    flex_s = round(rules.flex * 60) if row.flex_s is None else row.flex_s
    into_work_s = 0 if rules.windows == "shift" else flex_s
    if stop.trip == "outbound":
        assert row.depart_s is not None
        return (row.depart_s - into_work_s, row.depart_s + flex_s), (None, None)
    assert row.arrive_s is not None
    arrive_by_s = row.arrive_s + into_work_s
    if rules.windows != "pickup":
        return (None, None), (row.arrive_s - flex_s, arrive_by_s)
    leave_by_s = day.clock.later(arrive_by_s - given_s, -stretching_s)
    return (leave_by_s - 2 * flex_s, leave_by_s), (None, arrive_by_s)
