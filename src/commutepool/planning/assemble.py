"""Builds a checked Plan from the solvers' routes."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import numpy as np

from commutepool.check.check_plan import broken_rules
from commutepool.model.clock import Clock
from commutepool.model.community import Unserved
from commutepool.model.plan import Bottleneck, Charge, Neighborhood, Plan, Stop, Summary, TripName, Vehicle
from commutepool.model.problem import Problem
from commutepool.planning.kept_legs import kept_legs
from commutepool.planning.part_schedules import part_schedules
from commutepool.planning.totals import bound_scope, single_types, with_bounds
from commutepool.planning.trip_names import trip_names
from commutepool.prepare.setup import Part, Setup
from commutepool.solve.schedule import Schedule
from commutepool.solve.task import Solution
from commutepool.system.errors import BrokenPlanError
from commutepool.system.paused_collector import paused_collector


@paused_collector()
def assemble(
    setup: Setup,
    solutions: list[Solution],
    wished_pickup_s: dict[int, int] | None = None,
    *,
    schedule_for: Problem | None = None,
    workers: int = 1,
) -> Plan:
    """The plan made of one solution for each part. They use the whole problem's trip numbers.

    `schedule_for` is the setup's problem with narrower windows, which the stop times then keep. The wishes
    are those of `stop_times`, and yield to a solution's own times.
    """
    problem, names = setup.problem, trip_names(setup.community, setup.problem)
    timed = replace(setup, problem=schedule_for or problem)

    def days_of(part: Part, solution: Solution) -> list[Schedule]:
        threads = workers if len(solutions) == 1 else 1
        days = part_schedules(
            timed,
            part,
            solution.routes,
            solution.pickups_s or wished_pickup_s,
            firm_wishes=bool(solution.pickups_s),
            workers=threads,
        )
        return sorted(days, key=lambda day: (day.times_s[0], day.stops[0]))

    with ThreadPoolExecutor(workers) as pool:
        parts = list(
            (pool.map if workers > 1 and len(solutions) > 1 else map)(days_of, setup.parts, solutions)
        )
    days, clock = [day for own in parts for day in own], Clock(setup.rules.traffic)
    neighborhoods = [
        _neighborhood(setup, *own, names) for own in zip(setup.parts, solutions, parts, strict=True)
    ]

    reasons = {trip: reason for solution in solutions for trip, reason in solution.unserved.items()}
    date = setup.community.commuters[0].day
    unserved = tuple(
        Unserved(names[trip].commuter, names[trip].trip, reasons[trip], names[trip].shift, date)
        for trip in sorted(reasons)
    )
    served = np.setdiff1d(np.arange(len(names)), list(reasons))
    direct_m = problem.legs.between(problem.trips.origin[served], problem.trips.destination[served])[1]
    summary = Summary(
        commuters=len({names[trip].commuter for trip in served.tolist()}),
        vehicles=len(days),
        distance_m=sum(part.distance_m for part in neighborhoods),
        solo_distance_m=int(direct_m.sum(dtype=np.int64)),
        cost=round(sum(day.cost for day in days), 2) if setup.rules.has_costs else None,
    )
    summary = with_bounds(summary, setup, solutions)
    plan = Plan(
        summary,
        tuple(_vehicle(setup, f"V{number}", day, names, clock) for number, day in enumerate(days, 1)),
        setup.community.skipped + unserved,
        setup.community,
        setup.rules,
        setup.settings,
        setup.travel,
        setup.legs,
        bound_scope(setup, summary, solutions),
        tuple(neighborhoods),
        single_types=single_types(setup, solutions),
    )
    plan = replace(plan, legs=kept_legs(plan, setup))
    if faults := broken_rules(plan):
        raise BrokenPlanError(
            "\n".join(["The solver's plan breaks the rules. Please report this as a bug.", *faults[:20]])
        )
    return plan


def with_shapes(plan: Plan, setup: Setup, workers: int = 1) -> Plan:
    """The plan with the shape of each road that it drives and the map around, where its source knows them."""
    places = plan.community.places
    driven = sorted(
        {leg for vehicle in plan.vehicles for leg in pairwise(plan.path(vehicle)) if leg[0] != leg[1]}
    )
    new = [leg for leg in driven if leg not in plan.shapes]
    asked = setup.source.many_shapes([(places[source], places[target]) for source, target in new], workers)
    shapes = {**plan.shapes, **dict(zip(new, asked, strict=True))}
    shown = [places[at] for at in sorted({at for leg in driven for at in leg})]
    return replace(
        plan,
        shapes={leg: shape for leg in driven if (shape := shapes[leg])},
        backdrop=setup.source.backdrop(shown) if driven else None,
    )


def _vehicle(setup: Setup, name: str, day: Schedule, names: list[TripName], clock: Clock) -> Vehicle:
    """A schedule by name and in real time."""
    stops = []
    for stop, at, time_s in zip(day.stops, day.places, clock.time_s(day.times_s).tolist(), strict=True):
        trip, place = names[stop // 2], setup.place(at)
        point = place.name if place.kind == "stop" else None
        stops.append(
            Stop(trip.commuter, trip.trip, "dropoff" if stop % 2 else "pickup", time_s, trip.shift, point)
        )
    charges = (
        Charge(setup.place(charge.place).name, time_s, until_s, charge.before)
        for charge in day.charges
        for time_s, until_s in [clock.time_s([charge.time_s, charge.until_s]).tolist()]
    )
    depot = stops[0].commuter if setup.settings.shape == "carpool" else setup.place(day.depot).name
    kind = None if day.type is None else setup.rules.vehicles[day.type].name
    return Vehicle(name, depot, tuple(stops), kind, tuple(charges))


def _neighborhood(
    setup: Setup, part: Part, solution: Solution, days: list[Schedule], names: list[TripName]
) -> Neighborhood:
    has_depot, trips = setup.settings.shape != "carpool", setup.problem.trips
    bottleneck = None
    if solution.bottleneck is not None:
        pressing = list(solution.bottleneck.trips)
        ends_s = trips.earliest_pickup_s[pressing].min(), trips.latest_dropoff_s[pressing].max()
        start_s, end_s = Clock(setup.rules.traffic).time_s(ends_s).tolist()
        named = tuple(names[trip] for trip in pressing)
        bottleneck = Bottleneck(solution.bottleneck.vehicles, start_s, end_s, named)
    distance_m = sum(day.distance_m for day in days)
    if not has_depot:
        distance_m = setup.problem.distance_m(solution.routes, depot_legs=False)
    return Neighborhood(
        depot=setup.place(part.depot).name if has_depot else None,
        commuters=tuple(dict.fromkeys(names[trip].commuter for trip in part.trips.tolist())),
        vehicles=len(solution.routes),
        distance_m=distance_m,
        vehicles_bound=solution.vehicles_bound,
        distance_bound_m=solution.distance_bound_m,
        bottleneck=bottleneck,
        statistics=solution.statistics,
    )
