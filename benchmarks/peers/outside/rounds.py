"""Runs a peer in rounds, which gives far smaller fleets than one run with a price on each vehicle."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from benchmarks.peers.outside.instance import Instance, Numbers, Routes
from benchmarks.peers.outside.record import Record
from benchmarks.peers.outside.windows import narrowed, with_limits

SHEDDING_SHARE, MIXED_SHEDDING_SHARE = 0.8, 0.6
"""Of the time. Fleets are compared first, so only the end of a run goes to distance alone."""
LIMITED_SHARE = 0.25
"""With no ride limit, a peer finds smaller fleets if it keeps to one for this share of the time."""


@dataclass(frozen=True)
class Round:
    """A vehicle for each of `kinds`, the first of which begin with the routes of `start`.

    Attributes:
        windows_s: The starts and the ends of windows that imply the ride limits.
        is_shedding: Whether `start` misses trips, and the first plan that serves all will do.
    """

    kinds: list[int]
    start: Routes
    windows_s: tuple[Numbers, Numbers]
    seconds: float
    is_shedding: bool
    seed: int


def in_rounds(solve: Callable[[Instance, Round], Routes | None], record: Record, round_share: float) -> None:
    """Take a vehicle away after each success, and shorten the plan after each failure.

    A mixed fleet sheds vehicles of its main type, and is then given every type. `solve` returns a plan for
    every trip, if it finds one. It gets at most `round_share` of the time for each round.
    """
    instance, rng, has_failed = record.instance, np.random.default_rng(0), False
    limited, is_mixed = with_limits(instance), len(instance.kind_seats) > 1
    shedding_s = record.limit_s * (MIXED_SHEDDING_SHARE if is_mixed else SHEDDING_SHARE)
    step = len(record.routes) // 8 or 1  # A plan that is given may have far too many vehicles.
    while record.left_s:
        instance = limited if record.used_s < LIMITED_SHARE * record.limit_s else record.instance
        start, is_shedding = list(record.routes), not record.routes
        kinds = [instance.main_kind] * (len(start) or len(alone(instance)))
        if record.used_s < shedding_s and len(start) > 1 and not has_failed:
            start.sort(key=len)
            for _ in range(min(step, len(start) // 8) or 1):
                del start[rng.integers(min(3, len(start)))], kinds[0]
            is_shedding = True
        elif is_mixed and start and record.used_s >= shedding_s:
            spare = instance.kind_count > np.bincount(record.kinds, minlength=len(instance.kind_count))
            kinds = record.kinds + np.flatnonzero(spare).tolist()
        seconds = min(record.left_s, round_share * record.limit_s) if start else record.left_s
        windows_s, seed = narrowed(instance, record.routes, rng), int(rng.integers(2**31))
        routes = solve(instance, Round(kinds, start, windows_s, seconds, is_shedding, seed))
        if routes:
            record.offer(routes)
        has_failed = is_shedding and not routes
        step = max(1, step // (1 + has_failed))


def alone(instance: Instance) -> Routes:
    """A plan that serves each trip alone. Its fleet is large enough, and more would slow a peer down."""
    free: list[tuple[int, list[int]]] = []
    early_s = narrowed(instance, [], np.random.default_rng(0))[0]
    pickup_s = np.maximum(early_s[::2], early_s[1::2] - instance.direct_s)
    for trip in np.argsort(pickup_s).tolist():
        ready = (at for at in free if at[0] + instance.time_s[at[1][-1], 2 * trip] <= pickup_s[trip])
        if (latest := max(ready, default=None)) is not None:
            free.remove(latest)
        route = [*(latest[1] if latest else ()), 2 * trip, 2 * trip + 1]
        free.append((pickup_s[trip] + instance.direct_s[trip] + instance.stop_time_s, route))
    return [route for _, route in free]
