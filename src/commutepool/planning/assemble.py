"""Builds a checked Plan from the solvers' routes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from commutepool.check.check_plan import broken_rules
from commutepool.model.clock import Clock
from commutepool.model.community import Unserved
from commutepool.model.legs import SparseLegs
from commutepool.model.plan import Bottleneck, Neighborhood, Plan, Stop, Summary, TripName, Vehicle
from commutepool.model.problem import Problem
from commutepool.model.shape import SHAPE_NAMES
from commutepool.planning.kept_legs import kept_legs
from commutepool.planning.trip_names import trip_names
from commutepool.prepare.setup import Part, Setup
from commutepool.solve.stop_times import stop_times
from commutepool.solve.task import Solution
from commutepool.system.errors import BrokenPlanError


def assemble(
    setup: Setup,
    solutions: list[Solution],
    wished_pickup_s: dict[int, int] | None = None,
    *,
    schedule_for: Problem | None = None,
    workers: int = 1,
) -> Plan:
    """The plan made of one solution for each part. They use the whole problem's trip numbers.

    `schedule_for` is the setup's problem with narrower windows, which the stop times then keep.
    """
    problem, names = setup.problem, trip_names(setup.community, setup.problem)
    routes = [route for solution in solutions for route in solution.routes]
    schedule = stop_times(
        schedule_for or problem,
        routes,
        may_wait_to_drop_off=setup.settings.shape == "free",
        wished_pickup_s=wished_pickup_s,
        workers=workers,
    )
    if schedule is None:
        raise BrokenPlanError(
            "The solver returned routes that have no schedule. Please report this as a bug."
        )
    times_s = Clock(setup.rules.traffic).time_s(schedule).tolist()

    vehicles: list[Vehicle] = []
    neighborhoods = []
    for part, solution in zip(setup.parts, solutions, strict=True):
        neighborhood = _neighborhood(setup, part, solution, names)
        neighborhoods.append(neighborhood)
        for route in sorted(solution.routes, key=lambda route: (times_s[route[0]], route[0])):
            stops = tuple(
                Stop(name.commuter, name.trip, "dropoff" if stop % 2 else "pickup", times_s[stop], name.shift)
                for stop in route
                for name in [names[stop // 2]]
            )
            vehicles.append(Vehicle(f"V{len(vehicles) + 1}", neighborhood.depot or stops[0].commuter, stops))

    reasons = {trip: reason for solution in solutions for trip, reason in solution.unserved.items()}
    day = setup.community.commuters[0].day
    unserved = tuple(
        Unserved(names[trip].commuter, names[trip].trip, reasons[trip], names[trip].shift, day)
        for trip in sorted(reasons)
    )
    served = np.setdiff1d(np.arange(len(names)), list(reasons))
    direct_m = problem.legs.between(problem.trips.origin[served], problem.trips.destination[served])[1]
    summary = Summary(
        commuters=len({names[trip].commuter for trip in served.tolist()}),
        vehicles=len(vehicles),
        distance_m=sum(part.distance_m for part in neighborhoods),
        solo_distance_m=int(direct_m.sum(dtype=np.int64)),
        vehicles_bound=_total([part.vehicles_bound for part in neighborhoods]),
        distance_bound_m=_distance_bound_m(setup, solutions),
    )
    plan = Plan(
        summary,
        tuple(vehicles),
        setup.community.skipped + unserved,
        setup.community,
        setup.rules,
        setup.settings,
        setup.travel,
        problem.legs,
        _scope(setup, summary, solutions),
        tuple(neighborhoods),
    )
    plan = replace(plan, legs=kept_legs(plan, setup))
    if faults := broken_rules(plan):
        raise BrokenPlanError(
            "\n".join(["The solver's plan breaks the rules. Please report this as a bug.", *faults[:20]])
        )
    return plan


def with_shapes(plan: Plan, setup: Setup) -> Plan:
    """The plan with the shape of each road that it drives, where the travel source knows them."""
    places = plan.community.places
    driven = sorted(
        {leg for vehicle in plan.vehicles for leg in pairwise(plan.path(vehicle)) if leg[0] != leg[1]}
    )
    new = [leg for leg in driven if leg not in plan.shapes]
    asked = setup.source.shapes([(places[source], places[target]) for source, target in new])
    shapes = {**plan.shapes, **dict(zip(new, asked, strict=True))}
    return replace(plan, shapes={leg: shape for leg in driven if (shape := shapes[leg])})


def _neighborhood(setup: Setup, part: Part, solution: Solution, names: list[TripName]) -> Neighborhood:
    has_depot, trips = setup.settings.shape != "carpool", setup.problem.trips
    bottleneck = None
    if solution.core is not None:
        core = list(solution.core.trips)
        ends_s = trips.earliest_pickup_s[core].min(), trips.latest_dropoff_s[core].max()
        start_s, end_s = Clock(setup.rules.traffic).time_s(ends_s).tolist()
        bottleneck = Bottleneck(solution.core.vehicles, start_s, end_s, tuple(names[trip] for trip in core))
    return Neighborhood(
        depot=setup.name_of(part.depot) if has_depot else None,
        commuters=tuple(dict.fromkeys(names[trip].commuter for trip in part.trips.tolist())),
        vehicles=len(solution.routes),
        distance_m=replace(setup.problem, depot=part.depot).distance_m(solution.routes, depot_legs=has_depot),
        vehicles_bound=solution.vehicles_bound,
        distance_bound_m=solution.distance_bound_m,
        bottleneck=bottleneck,
        statistics=solution.statistics,
    )


def _total(bounds: list[int | None]) -> int | None:
    return None if None in bounds else sum(bound or 0 for bound in bounds)


def _distance_bound_m(setup: Setup, solutions: list[Solution]) -> int | None:
    """Under the fleet objective, a rival plan may give one neighborhood what the others can spare."""
    if setup.settings.objective != "fleet":
        return _total([part.distance_bound_m for part in solutions])
    gaps = [len(part.routes) - (part.vehicles_bound or min(1, len(part.routes))) for part in solutions]
    spare = sum(gaps)
    return _total(
        [
            part.distance_bound_for(len(part.routes) + spare - gap)
            for part, gap in zip(solutions, gaps, strict=True)
        ]
    )


def _scope(setup: Setup, summary: Summary, solutions: list[Solution]) -> str | None:
    if summary.vehicles_bound is None and summary.distance_bound_m is None:
        return None
    fleet = "one fleet" if len(solutions) == 1 else "within neighborhoods"
    assumes = setup.settings.group_size is None and isinstance(setup.problem.legs, SparseLegs)
    return f"{SHAPE_NAMES[setup.settings.shape]}, {fleet}{', no shortcuts' if assumes else ''}"
