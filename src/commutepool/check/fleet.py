"""How many vehicles there are, where each starts, and whom it may serve."""

from collections import Counter
from collections.abc import Iterator

from commutepool.check.violation import Cause, Violation
from commutepool.model.plan import Plan


def fleet_faults(plan: Plan) -> Iterator[Violation]:
    """Depots, neighborhoods and counts."""
    settings, parts, size = plan.settings, plan.neighborhoods, plan.settings.group_size
    for number, part in enumerate(parts, 1):
        if size is not None and len(part.commuters) > size:
            yield Violation(Cause.LARGE_NEIGHBORHOOD, name=str(number), found=len(part.commuters), limit=size)
    part_of = {name: at for at, part in enumerate(parts) for name in part.commuters} if size else {}
    central = parts[0].depot if parts else None
    for vehicle in plan.vehicles:
        served, own = {part_of.get(stop.commuter) for stop in vehicle.stops}, plan.types[vehicle.type].depot
        if len(served) > 1:
            yield Violation(Cause.MIXED_NEIGHBORHOODS, vehicle.id)
        if settings.shape == "carpool":
            continue
        if own is not None:
            if own.casefold() != vehicle.depot.casefold():
                yield Violation(Cause.WRONG_TYPE_DEPOT, vehicle.id, name=vehicle.depot, instead=own)
        elif settings.depot != "local":
            central = central or vehicle.depot
            if vehicle.depot != central:
                yield Violation(Cause.WRONG_DEPOT, vehicle.id, name=vehicle.depot, instead=central)
        elif len(served) == 1 and ((at := served.pop()) is None or parts[at].depot != vehicle.depot):
            yield Violation(Cause.WRONG_LOCAL_DEPOT, vehicle.id, name=vehicle.depot)

    if settings.max_vehicles is not None and len(plan.vehicles) > settings.max_vehicles:
        yield Violation(Cause.LARGE_FLEET, found=len(plan.vehicles), limit=settings.max_vehicles)
    for name, used in Counter(vehicle.type for vehicle in plan.vehicles).items():
        if (count := plan.types[name].count) is not None and used > count:
            yield Violation(Cause.TOO_MANY_OF_TYPE, name=name, found=used, limit=count)
