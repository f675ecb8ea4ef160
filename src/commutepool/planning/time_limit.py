"""How long a run may take, and how much of that goes to work that cannot be cut short."""

import math
from dataclasses import replace

from commutepool.prepare.setup import Setup
from commutepool.solve.budget import Budget

FIRST_ROUTES_S_PER_TRIP = 6e-5
"""Among 18,000 trips. It grows with their number to the power GROWTH. Both are fitted to one core's times."""
GROWTH = 0.15
ASSEMBLY_S_PER_TRIP = 6e-5
"""For setting the stop times and checking the plan."""
START_S = 0.1
SLOWER_MACHINE = 2.5


def time_limit_s(setup: Setup, *, is_replan: bool = False) -> float:
    """The limit that was given, or by default 10 s for 100 commuters and 95 s for 9,000.

    Neighborhoods, a promise and the paper's methods get more. A plan from an earlier one gets less,
    unless pickups may move.
    """
    settings = setup.settings
    if settings.time_limit or settings.iterations:
        return settings.time_limit or math.inf
    if is_replan and not settings.may_move:
        return math.ceil(1 + first_plan_s(setup))
    seconds = max(math.sqrt(len(setup.community.commuters)), 2 * len(setup.parts), 2 * first_plan_s(setup))
    seconds *= 1 if setup.rules.on_time is None else 2
    return math.ceil(seconds * (3 if settings.is_procedure else 1))


def first_plan_s(setup: Setup) -> float:
    """About how long the quickest checked plan takes."""
    routes_s = sum(
        FIRST_ROUTES_S_PER_TRIP * len(part.trips) * (len(part.trips) / 18_000) ** GROWTH
        for part in setup.parts
    )
    return START_S + routes_s + len(setup.problem.trips) * ASSEMBLY_S_PER_TRIP


def overrun_warning(setup: Setup, limit_s: float) -> str | None:
    """What to say at once where the limit may be too short for any plan."""
    needed_s = first_plan_s(setup)
    if SLOWER_MACHINE * needed_s <= limit_s:
        return None
    about_s = float(f"{needed_s:.2g}")
    return (
        f"A first plan for {len(setup.problem.trips):,} trips will take about {about_s:g} s, so the time "
        f"limit of {limit_s:g} s may pass first. If it does, the run ends as soon as it has a plan."
    )


def before_assembly(setup: Setup, budget: Budget) -> Budget:
    """The solvers' part of the budget."""
    return replace(budget, deadline=budget.deadline - len(setup.problem.trips) * ASSEMBLY_S_PER_TRIP)
