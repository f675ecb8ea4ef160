"""What the parts' solutions prove, and show, about the whole plan."""

import math
from dataclasses import replace

from commutepool.model.legs import SparseLegs
from commutepool.model.plan import SingleType, Summary
from commutepool.model.shape import SHAPE_NAMES
from commutepool.prepare.setup import Setup
from commutepool.solve.task import Solution


def with_bounds(summary: Summary, setup: Setup, solutions: list[Solution]) -> Summary:
    """The summary with each bound that every part has. None is for a plan that leaves riders out."""
    if any(part.unserved for part in solutions):
        return summary
    costs = [part.cost_bound for part in solutions if part.cost_bound is not None]
    has_cost = summary.cost is not None and len(costs) == len(solutions)
    return replace(
        summary,
        vehicles_bound=_total([part.vehicles_bound for part in solutions]),
        distance_bound_m=_distance_bound_m(setup, solutions),
        cost_bound=math.floor(sum(costs) * 100 + 1e-6) / 100 if has_cost else None,
    )


def single_types(setup: Setup, solutions: list[Solution]) -> tuple[SingleType, ...]:
    """The fleet of each type that by itself served every part, within its count."""
    found = []
    for kind, *parts in zip(setup.rules.vehicles, *(part.single_types for part in solutions), strict=False):
        plans = list(filter(None, parts))
        vehicles = sum(plan.vehicles for plan in plans)
        if len(plans) == len(parts) and (kind.count is None or vehicles <= kind.count):
            distance_m, cost = sum(plan.distance_m for plan in plans), sum(plan.cost for plan in plans)
            found.append(SingleType(kind.name, vehicles, distance_m, round(cost, 2)))
    return tuple(found)


def bound_scope(setup: Setup, summary: Summary, solutions: list[Solution]) -> str | None:
    """Which plans the summary's bounds are for."""
    if summary.vehicles_bound is None and summary.distance_bound_m is None and summary.cost_bound is None:
        return None
    fleet = "one fleet" if len(setup.parts) == 1 else "within neighborhoods"
    scope = f"{SHAPE_NAMES[setup.settings.shape]}, {fleet}"
    scope += "" if setup.rules.on_time is None else ", on time or not"
    if setup.settings.group_size is not None or not isinstance(setup.problem.legs, SparseLegs):
        return scope
    is_for_any_leg = all(part.bottleneck and part.bottleneck.for_any_leg for part in solutions)
    return scope if is_for_any_leg else f"{scope}, known legs"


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
