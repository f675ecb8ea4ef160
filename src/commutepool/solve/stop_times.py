"""Sets the time of every stop once the routes are fixed, as riders would choose them.

It is an LP over times with limited differences. Its matrix is totally unimodular, so the times are whole.
"""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from commutepool.model.arrays import Ints
from commutepool.model.problem import Problem, Route
from commutepool.solve.budget import Budget
from commutepool.solve.lp.highs import Entries, Model

STOPS_AT_ONCE = 1000
ORDER_WEIGHT = 1000
"""A second between one person's trips outweighs a second of so many rides."""


@dataclass(frozen=True)
class Limits:
    """What a vehicle's hours and charges ask of the stops of its route.

    Attributes:
        first_s: The earliest time of the first stop.
        last_s: The latest time of the last stop.
        span_s: The most time from the first stop to the last.
        longer_s: For a stop after a charge, how much longer than its leg the way there takes.
    """

    first_s: float = -np.inf
    last_s: float = np.inf
    span_s: float = np.inf
    longer_s: Mapping[int, int] = field(default_factory=dict)


def stop_times(
    problem: Problem,
    routes: list[Route],
    *,
    may_wait_to_drop_off: bool,
    wished_pickup_s: dict[int, int] | None = None,
    must_keep_order: bool = True,
    workers: int = 1,
    limits: Sequence[Limits] = (),
    firm_wishes: bool = False,
) -> Ints | None:
    """The time of each stop, numbered as in a Route, or None if the routes have no schedule.

    Short rides come first. Then inbound riders arrive, and outbound riders leave, as near their wished time
    as they can. A trip in `wished_pickup_s` wishes for that pickup instead, and more than for a short ride.
    Before all that, a person has a stop's time between two trips. Where the routes do not allow it they have
    less, and without `must_keep_order` even less than none. `limits` has an entry for each route, or none.
    With `firm_wishes`, a wished pickup outweighs all the rides of its vehicle.
    """
    trips, stop_s = problem.trips, problem.stop_time_s
    ride_weight = problem.capacity + 1  # A second of one ride outweighs one of every wish in a full vehicle.
    wish_s = np.repeat(trips.wish_s, 2)
    pull = np.column_stack([trips.outbound, ~trips.outbound]).ravel().astype(np.float64)
    wish_weight = (problem.capacity + 1 if firm_wishes else 2) * ride_weight
    for trip, time_s in (wished_pickup_s or {}).items():
        wish_s[2 * trip], pull[2 * trip], pull[2 * trip + 1] = time_s, wish_weight, 0
    places = trips.stop_places
    early_s = np.column_stack([trips.earliest_pickup_s, trips.earliest_dropoff_s]).ravel()
    late_s = np.column_stack([trips.latest_pickup_s, trips.latest_dropoff_s]).ravel()
    times_s, column, longer_s = np.zeros((3, len(wish_s)), dtype=wish_s.dtype)
    spans_s = {}
    for route, limit in zip(routes, limits, strict=False):
        early_s[route[0]] = max(early_s[route[0]], limit.first_s)
        late_s[route[-1]] = min(late_s[route[-1]], limit.last_s)
        longer_s[list(limit.longer_s)] = list(limit.longer_s.values())
        if limit.span_s < np.inf:
            spans_s[route[0]] = limit.span_s
    served = {stop // 2 for route in routes for stop in route} if problem.overlaps else set()
    overlaps = [pair for pair in problem.overlaps if served.issuperset(pair)]

    def schedule(batch: list[Route], pairs: list[tuple[int, int]]) -> bool:
        stops, model = np.concatenate(batch), Model()
        costs = np.where(stops % 2, ride_weight, -ride_weight)
        column[stops] = model.add_columns(costs, lower=early_s[stops], upper=late_s[stops])

        before, after = (np.concatenate([route[cut] for route in batch]) for cut in (np.s_[:-1], np.s_[1:]))
        step_s = stop_s + problem.legs.between(places[before], places[after])[0] + longer_s[after]
        may_wait = may_wait_to_drop_off | (after % 2 == 0)
        model.add_rows(step_s, np.where(may_wait, np.inf, step_s), _sum(column[after], column[before]))

        dropoffs = stops[stops % 2 == 1]
        limit_s = stop_s + trips.ride_limit_s[dropoffs // 2]
        model.add_rows(0, limit_s, _sum(column[dropoffs], column[dropoffs - 1]))

        if spanned := [(route[0], route[-1]) for route in batch if route[0] in spans_s]:
            firsts, lasts = np.array(spanned).T
            model.add_rows(0, [spans_s[first] for first in firsts], _sum(column[lasts], column[firsts]))

        wishing = stops[pull[stops] > 0]
        over, under = model.add_columns(pull[wishing]), model.add_columns(pull[wishing])
        model.add_rows(wish_s[wishing], wish_s[wishing], _sum(column[wishing], over, under))

        if pairs:
            first, second = np.array(pairs).T
            weights = np.full(len(pairs), ORDER_WEIGHT * wish_weight)
            short = model.add_columns(weights, upper=stop_s if must_keep_order else np.inf)
            between = _sum(column[2 * second], column[2 * first + 1], short)
            model.add_rows(np.full(len(pairs), stop_s), np.inf, between)

        solution = model.solve_lp(Budget())
        if solution is not None:
            times_s[stops] = np.rint(solution.values[: len(stops)])
        return solution is not None

    # Routes that share a person whose windows overlap are timed together.
    tied = {trip for pair in overlaps for trip in pair}
    together = [route for route in routes if tied and any(stop // 2 in tied for stop in route)]
    batches = _batches([route for route in routes if not tied or all(s // 2 not in tied for s in route)])
    if together and not schedule(together, overlaps):
        return None
    with ThreadPoolExecutor(workers) as pool:
        done = all((pool.map if workers > 1 else map)(lambda batch: schedule(batch, []), batches))
    return times_s if done else None


def _sum(*columns: Ints) -> Entries:
    """Rows of the first column, less the second, plus any third."""
    count, width = len(columns[0]), len(columns)
    signs = np.tile([1, -1, 1][:width], count)
    return Entries(width * np.arange(count + 1), np.column_stack(columns).ravel(), signs)


def _batches(routes: list[Route]) -> list[list[Route]]:
    """Routes are independent, so they are solved a few at a time and the time stays linear."""
    batches: list[list[Route]] = []
    stops = STOPS_AT_ONCE
    for route in routes:
        if stops >= STOPS_AT_ONCE:
            batches.append([])
            stops = 0
        batches[-1].append(route)
        stops += len(route)
    return batches
