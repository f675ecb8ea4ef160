"""Every trip is served once or listed as unserved, and a person's trips come in order."""

from collections.abc import Iterator

from commutepool.check.violation import Cause, Violation
from commutepool.model.plan import Plan, TripName


def service_faults(plan: Plan) -> Iterator[Violation]:
    """A row is served both ways or not at all."""
    times_s: dict[tuple[str, int, str], list[int]] = {}
    for vehicle in plan.vehicles:
        for stop in vehicle.stops:
            times_s.setdefault((stop.commuter, stop.shift, stop.trip), []).append(stop.time_s)
    unserved = {
        (trip.commuter, trip.shift, trip.trip) for trip in set(plan.unserved) - set(plan.community.skipped)
    }
    free_from_s: dict[str, int] = {}
    for row in sorted(plan.community.commuters, key=lambda row: row.shift):
        listed = [(row.id, row.shift, trip) in unserved for trip in row.trips]
        if len(set(listed)) > 1:
            yield Violation(Cause.ONE_WAY_ONLY, name=row.id)
        for trip, is_listed in zip(row.trips, listed, strict=True):
            name, stops_s = TripName(row.id, trip, row.shift), times_s.get((row.id, row.shift, trip), [])
            if is_listed == bool(stops_s):
                yield Violation(Cause.SERVED_AND_UNSERVED if is_listed else Cause.MISSING_TRIP, trip=name)
            elif len(stops_s) > 2:
                yield Violation(Cause.SERVED_TWICE, trip=name)
            elif stops_s:
                if stops_s[0] < (free_s := free_from_s.get(row.id, stops_s[0])):
                    yield Violation(Cause.OUT_OF_ORDER, None, name, "pickup", None, stops_s[0], free_s)
                free_from_s[row.id] = stops_s[-1]
