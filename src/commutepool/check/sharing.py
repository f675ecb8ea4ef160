"""Who may be aboard together, and in which order they board and alight."""

from collections.abc import Iterator

from commutepool.check.day import Day
from commutepool.check.violation import Cause, Violation
from commutepool.model.plan import Stop


def sharing_faults(day: Day) -> Iterator[Violation]:
    """Seats, needs, groups and the route's shape."""
    shape, stops, seats = day.plan.settings.shape, day.vehicle.stops, 0
    features = {feature.casefold() for feature in day.kind.features}
    aboard: dict[tuple[str, int, str], Stop] = {}
    for before, stop in zip((None, *stops), stops, strict=False):
        key, row = (stop.commuter, stop.shift, stop.trip), day.row(stop)
        seats -= row.seats if key in aboard else 0
        if stop.action == "dropoff":
            if aboard.pop(key, None) is None:
                yield day.fault(Cause.NOT_ABOARD, stop)
            continue
        in_order = before is not None and (before.action, before.trip) == ("pickup", stop.trip)
        if aboard and not in_order and shape != "free":
            yield day.fault(Cause.BROKEN_MINI_ROUTE, stop)
        if any(day.row(other).group != row.group for other in aboard.values()):
            yield day.fault(Cause.MIXED_GROUPS, stop)
        aboard[key] = stop
        seats += row.seats
        if seats > day.kind.seats:
            yield day.fault(Cause.TOO_FEW_SEATS, stop, seats, day.kind.seats)
        for need in row.needs if day.plan.rules.vehicles else ():
            if need.casefold() not in features:
                yield day.fault(Cause.UNMET_NEED, stop, name=need)
    for stop in aboard.values():
        yield day.fault(Cause.NEVER_DROPPED_OFF, stop)
    if shape == "carpool" and not _is_carpool(day):
        yield day.fault(Cause.NOT_A_CARPOOL, name=day.vehicle.depot)


def _is_carpool(day: Day) -> bool:
    runs, aboard, driver = [], 0, day.vehicle.depot
    for stop in day.vehicle.stops:
        if aboard == 0:
            first = stop
        aboard += 1 if stop.action == "pickup" else -1
        if aboard == 0:
            runs.append((first.commuter, stop.commuter, first.trip))
    return runs == [(driver, driver, "inbound"), (driver, driver, "outbound")]
