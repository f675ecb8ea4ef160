"""Everything that a plan names exists. The other families rely on it."""

from collections.abc import Iterator

from commutepool.check.violation import Cause, Violation, trip_of
from commutepool.model.plan import Plan, TripName, Vehicle


def unknown_names(plan: Plan) -> Iterator[Violation]:
    """The sites, vehicles, types, trips and meeting points that the plan does not define, or does twice."""
    community, seen = plan.community, set()
    for row in community.commuters:
        if row.site not in community.site_index:
            yield Violation(Cause.UNKNOWN_SITE, trip=TripName(row.id, row.trips[0], row.shift), name=row.site)
    if len(community.places) != plan.legs.size:
        yield Violation(Cause.OTHER_LEGS, found=plan.legs.size, limit=len(community.places))
    for vehicle in plan.vehicles:
        if vehicle.id in seen:
            yield Violation(Cause.REPEATED_VEHICLE, vehicle.id)
        seen.add(vehicle.id)
        yield from _unknown_to(plan, vehicle)


def _unknown_to(plan: Plan, vehicle: Vehicle) -> Iterator[Violation]:
    community = plan.community
    if vehicle.depot not in community.site_index and vehicle.depot not in community.home_index:
        yield Violation(Cause.UNKNOWN_DEPOT, vehicle.id, name=vehicle.depot)
    if vehicle.type not in plan.types:
        yield Violation(Cause.UNKNOWN_TYPE, vehicle.id, name=vehicle.type or "")
    for charge in vehicle.charges:
        if charge.site != vehicle.depot and charge.site not in community.site_index:
            yield Violation(Cause.UNKNOWN_CHARGER, vehicle.id, action="charge", name=charge.site)
    for stop in vehicle.stops:
        rider = plan.rows.get((stop.commuter, stop.shift))
        if rider is None or stop.trip not in rider.trips:
            yield Violation(Cause.UNKNOWN_TRIP, vehicle.id, trip_of(stop), stop.action)
        if stop.stop is not None and stop.stop not in community.stop_index:
            yield Violation(Cause.UNKNOWN_MEETING_POINT, vehicle.id, trip_of(stop), stop.action, stop.stop)
