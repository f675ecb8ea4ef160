"""The summary says what the stops add up to."""

from collections.abc import Iterator

from commutepool.check.day import Day
from commutepool.check.violation import Cause, Violation
from commutepool.model.plan import Plan

_ROUNDING = 0.011
"""A cost is given to the cent."""


def summary_faults(plan: Plan, days: list[Day]) -> Iterator[Violation]:
    """Figures that are wrong, and bounds that the plan itself beats."""
    served = {
        (stop.commuter, stop.shift, stop.trip): day.direct for day in days for stop in day.vehicle.stops
    }
    counted: dict[str, float | None] = {
        "commuters": len({commuter for commuter, _, _ in served}),
        "vehicles": len(days),
        "distance_m": sum(sum(day.legs_m) for day in days),
        "solo_distance_m": sum(direct[key][1] for key, direct in served.items()),
        "cost": round(sum(map(_cost, days)), 2) if plan.rules.has_costs else None,
    }
    for name, value in counted.items():
        stated = getattr(plan.summary, name)
        if (stated is None) != (value is None) or abs((stated or 0) - (value or 0)) > _ROUNDING:
            yield Violation(Cause.WRONG_FIGURE, name=name, found=stated, limit=value)
    for name, of in (
        ("vehicles_bound", "vehicles"),
        ("distance_bound_m", "distance_m"),
        ("cost_bound", "cost"),
    ):
        if ((bound := getattr(plan.summary, name)) or 0) > (counted[of] or 0) + _ROUNDING:
            yield Violation(Cause.BOUND_ABOVE_PLAN, name=name, found=bound, limit=counted[of])


def _cost(day: Day) -> float:
    return (day.kind.cost_per_day or 0) + (day.kind.cost_per_km or 0) * sum(day.legs_m) / 1000
