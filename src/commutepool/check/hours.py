"""A vehicle is out only within its type's hours."""

from collections.abc import Iterator

from commutepool.check.day import Day
from commutepool.check.violation import Cause, Violation
from commutepool.model.legs import NO_LEG


def hours_faults(day: Day) -> Iterator[Violation]:
    """It leaves its depot as late as it can, and returns at once."""
    if not day.stops or max(day.legs_s[0], day.legs_s[-1]) >= NO_LEG:
        return
    kind, clock = day.kind, day.clock
    out_s, back_s = clock.later(day.stops[0].time_s, -day.legs_s[0]), day.arrival_s(len(day.stops))
    if kind.from_s is not None and clock.gap_s(kind.from_s, out_s) < 0:
        yield day.fault(Cause.LEAVES_EARLY, None, out_s, kind.from_s)
    if kind.to_s is not None and clock.gap_s(kind.to_s, back_s) > 0:
        yield day.fault(Cause.RETURNS_LATE, None, back_s, kind.to_s)
    if kind.max_s is not None and clock.gap_s(out_s + kind.max_s, back_s) > 0:
        yield day.fault(Cause.LONG_DAY, None, round(back_s - out_s), kind.max_s)
