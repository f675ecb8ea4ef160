"""In which order to pad, search and steady. See docs/traffic.md."""

import math

from commutepool.solve.punctual.attempts import Attempt, Attempts
from commutepool.solve.punctual.padded_plans import PaddedPlans
from commutepool.solve.punctual.reinforce import last_resort, reinforce, room_for_vehicles, wanted_vehicles
from commutepool.solve.search.city import is_large

FIRST_STRENGTH, FINEST_STEP, MOST_STRENGTH = 0.9, 0.1, 8
SMALL_SHARES, LARGE_SHARES = (0.06, 0.03, 0.04), (0.35, 0.12, 0.05)
"""Of the budget: for the first search, for each later one, and for a round of steadying."""
PAPER_SHARE = 0.15
SHORTEN_FROM = 0.88
"""The rest of the budget is for the distance of the best plan."""
PATIENCE = 6
"""After so many rounds in vain, other routes are more likely to keep the promise."""
HOPELESS = 1.4
"""Steadying does not mend routes that are so many times too often late."""


def by_steadying(attempts: Attempts, padded: PaddedPlans) -> None:
    """Keep the promise first, with as many vehicles as it takes, and then try again with fewer."""
    shares = LARGE_SHARES if is_large(attempts.task.problem) else SMALL_SHARES
    first, later, share = map(attempts.worthwhile, shares)
    if not padded.repairs:
        first = later = PAPER_SHARE
    routes = padded.search(FIRST_STRENGTH, attempts.part(first))
    rival: Attempt | None = attempts.steady(routes, attempts.part(share))
    if rival and not attempts.best:
        rival = reinforce(attempts, rival, share)

    while attempts.best and attempts.progress < SHORTEN_FROM:
        if rival and _is_promising(attempts, rival):
            spare = min(room_for_vehicles(attempts, rival), wanted_vehicles(attempts, rival))
            budget = attempts.part(attempts.worthwhile(share / 2) if attempts.is_near(rival) else share)
            rival = attempts.steady(rival, budget, spare if rival.rounds > 1 else 0)
        elif (
            attempts.progress + later + 2 * share > SHORTEN_FROM
            or (strength := _next_strength(attempts, padded)) is None
        ):
            break
        else:
            routes = padded.search(strength, attempts.part(later))
            rival = attempts.steady(routes, attempts.part(share)) if attempts.may_be_better(routes) else None
    _shorten(attempts, attempts.worthwhile(share / 2))


def _is_promising(attempts: Attempts, rival: Attempt) -> bool:
    if not attempts.may_be_better(rival.trial.plan.routes) or rival.rounds >= PATIENCE:
        return False
    return rival.rounds == 1 or max(rival.trial.lateness) < HOPELESS or room_for_vehicles(attempts, rival) > 0


def _next_strength(attempts: Attempts, padded: PaddedPlans) -> float | None:
    """The most padding that a smaller fleet can take is the best start for it, so bisect for that."""
    weak = max((at for at, routes in padded.found.items() if attempts.may_be_better(routes)), default=0)
    strong = min((at for at in padded.found if at > weak), default=min(2 * weak, MOST_STRENGTH))
    if not weak and strong < 2 * FINEST_STEP:
        return None
    return weak + max((strong - weak) * (0.5 if weak else 0.65), FINEST_STEP / 10)


def _shorten(attempts: Attempts, share: float) -> None:
    """Lateness gets cheaper while the promise holds, so the plan gives up the slack that it does not need."""
    current = attempts.best
    while current and attempts.progress < 1 - share / 4:
        may_grow = attempts.task.objective != "fleet" and room_for_vehicles(attempts, current) > 0
        current = attempts.steady(current, attempts.part(share), int(may_grow))
        if current.trial.shortfall and attempts.progress > 1 - 2 * share:
            current = attempts.best


def by_padding_alone(attempts: Attempts, padded: PaddedPlans) -> None:
    """For routes of a shape that steadying cannot keep: bisect for the least padding that is enough."""
    weak, strong, strength = 0.0, math.inf, FIRST_STRENGTH
    while True:
        routes = padded.search(strength, attempts.part(PAPER_SHARE))
        found = attempts.time(routes)
        weak, strong = (weak, strength) if found and not found.trial.shortfall else (strength, strong)
        strength = min(1.6 * strength, (weak + strong) / 2)
        if strength > MOST_STRENGTH:
            last_resort(attempts, routes)
            return
        is_over = attempts.progress >= 1 if attempts.best else attempts.budget.stop.is_set()
        if is_over or strong - weak < FINEST_STEP:
            return
