"""Runs the compiled annealing for punctuality."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache
from random import Random

import numpy as np
from numpy.typing import NDArray

from commutepool._core.punctual import HOLDS, NOT_HELD, WHOLE_OVERRUN, Steadied, steady
from commutepool._core.search import Partners
from commutepool.model.clock import Clock
from commutepool.model.legs import NO_LEG
from commutepool.model.problem import Route
from commutepool.model.promise import GRACE_S, Variation
from commutepool.model.route import trips_of
from commutepool.solve.budget import ITERATIONS_PER_S, Budget
from commutepool.solve.compiled import compile_problem
from commutepool.solve.punctual.goal import Goal
from commutepool.solve.punctual.prices import Prices
from commutepool.solve.search.annealer import PARTNERS
from commutepool.solve.task import Task

MOVE_PRICE = 2
"""Of a held pickup that moves, in mean trip lengths."""
HOT, WARM, COOL, HELD_TEMPERATURES = (10, 0.5), (2, 0.3), (0.4, 0.04), (0.02, 0.01)
"""The first and the last, in mean trip lengths. An earlier plan is not stirred up."""
ITERATIONS_A_DEGREE = 2
"""For each trip."""
ITERATION_COST = 10
"""One iteration takes about as long as so many of the search's."""
LATE_DAYS, MOST_DAYS = 24, 2048
"""A sample has enough days for the average trip to be late on so many. Polishing takes twice that."""
MANY_TRIPS, ERRORS_A_DECADE = 1000, 1.2
DRIVES, SAMPLES = 48, 4
USUAL_CAUTION = 1.4
PIECE_VEHICLES = 100
"""A fleet with more is steadied in pieces, side by side."""


@dataclass(frozen=True, eq=False)
class Timed:
    """Routes, with each trip's planned pickup, and the caution from which that follows."""

    routes: list[Route]
    pickups_s: dict[int, int]
    cautions: list[float]


class Steadier:
    """One thread at a time may use it."""

    def __init__(self, task: Task, goal: Goal) -> None:
        problem, trips, promise = task.problem, task.problem.trips, goal.promise
        self._task, self._promise = task, promise
        self._instance = compile_problem(problem)
        self._partners = Partners(self._instance, PARTNERS)
        self._scale_m = 1 + float(problem.legs.between(trips.origin, trips.destination)[1].mean())
        self._allowed = 1 - promise.share
        self._days = int(np.clip(2 ** np.ceil(np.log2(LATE_DAYS / self._allowed)), 128, MOST_DAYS))
        clock = Clock(promise.traffic)
        grace_s = clock.gain_s(
            GRACE_S, clock.real(trips.earliest_pickup_s), clock.real(trips.latest_pickup_s)
        )[0]
        deadline_s = np.where(trips.outbound, NO_LEG, goal.deadline_s)
        held_s = np.full(len(trips), NOT_HELD)
        held_s[list(goal.held_s)] = list(goal.held_s.values())
        columns = goal.stand_s, grace_s.round(), deadline_s, trips.wish_s, held_s
        self._times_s = np.column_stack(columns).astype(np.int32)
        self._cautions: list[float] = np.where(held_s == NOT_HELD, USUAL_CAUTION, HOLDS).tolist()
        self._holds = bool(goal.held_s)
        self.forget()

    def forget(self) -> None:
        """Start over with the prices, for other routes."""
        are_harsh = self._task.objective == "fleet" and not self._holds
        self.prices = Prices(self._task.problem.trips.outbound, self._allowed, are_harsh=are_harsh)

    def _temperatures(self, iterations_a_trip: float, *, polishes: bool) -> tuple[float, float]:
        """They follow the prices, but melt no more than there is time to set again."""
        if self._holds:
            return HELD_TEMPERATURES
        first, last = (self.prices.harshness * each for each in (WARM if polishes else HOT))
        first = max(COOL[0], min(first, iterations_a_trip / ITERATIONS_A_DEGREE))
        return first, max(COOL[1], min(last, first / 4))

    def run(
        self,
        start: Timed | list[Route],
        budget: Budget,
        spare_vehicles: int = 0,
        *,
        changes_routes: bool = True,
        polishes: bool = False,
    ) -> list[Timed]:
        """What one annealing on each worker makes of the routes, or one plan from a large fleet's pieces."""
        routes = start.routes if isinstance(start, Timed) else start
        cautions = start.cautions if isinstance(start, Timed) else self._cautions
        random, count = Random(budget.seed), budget.abreast(2)
        in_pieces = len(routes) > PIECE_VEHICLES and all(
            spec.count is None for spec in self._task.problem.types
        )
        if in_pieces:
            count = min(count, 1 + len(routes) // PIECE_VEHICLES)
            mixed = random.sample(routes, len(routes))
            works = [(mixed[at::count], (spare_vehicles + at) // count) for at in range(count)]
        else:
            works = [(routes, spare_vehicles)] * (count if changes_routes else 1)
        iterations = int(min(2**60, budget.most_steps(count * ITERATION_COST if changes_routes else 1)))
        prices_m, days = self._scale_m * self.prices.by_trip(), min(MOST_DAYS, self._days << polishes)
        floor = self._promise.aims[1]
        # The aim is above the floor by the sample's standard error, and by more where many trips could slip.
        errors = 1 + ERRORS_A_DECADE * math.log10(max(1, len(prices_m) / MANY_TRIPS))
        aims = np.full(len(prices_m), min(1.0, floor + errors * math.sqrt(floor * (1 - floor) / days)))
        work_done = budget.worth_s * ITERATIONS_PER_S / ITERATION_COST * (count if in_pieces else 1)
        first, last = self._temperatures(work_done / len(prices_m), polishes=polishes)

        def anneal(work: tuple[list[Route], int], seed: int) -> Steadied:
            return steady(
                self._partners,
                work[0],
                cautions,
                times_s=self._times_s,
                prices_m=prices_m,
                aims=aims,
                overruns=sample(self._promise.variation, days, seed),
                recovery=self._promise.variation.overrun(0.99),
                steepness=1 / self._allowed,
                move_price_m=MOVE_PRICE * self._scale_m,
                spare_vehicles=work[1],
                by_cost=self._task.objective == "cost",
                changes_routes=changes_routes,
                iterations=iterations,
                first_temperature=first * self._scale_m,
                last_temperature=last * self._scale_m,
                seed=seed,
                stop=budget.stop,
                seconds=budget.remaining_s,
            )

        with ThreadPoolExecutor(budget.workers) as pool:
            found = list(pool.map(anneal, works, [random.getrandbits(63) for _ in works]))
        return [_joined(pieces, cautions) for pieces in ([found] if in_pieces else [[own] for own in found])]


def _joined(pieces: list[Steadied], cautions: list[float]) -> Timed:
    joined = Timed([], {}, list(cautions))
    for piece in pieces:
        routes, pickups_s, own = piece.routes, piece.pickups_s, piece.cautions
        joined.routes.extend(routes)
        for trip in trips_of(routes):
            joined.pickups_s[trip], joined.cautions[trip] = pickups_s[trip], own[trip]
    return joined


def sample(variation: Variation, days: int, seed: int) -> NDArray[np.int16]:
    """The overrun of a vehicle's n-th drive on each day."""
    return np.random.default_rng(seed).permutation(_overruns(variation, days, seed % SAMPLES))


@lru_cache(maxsize=4 * SAMPLES)
def _overruns(variation: Variation, days: int, seed: int) -> NDArray[np.int16]:
    """A row for each drive.

    So few days would correlate by chance, and the annealing would lean on that. The drives therefore take
    their factors in orders that are uncorrelated with the days' and with one another.
    """
    day, leg = variation.factors(days)
    draws = np.random.default_rng(seed).standard_normal((DRIVES, days))
    basis = [np.full(days, days**-0.5)]
    for row in (np.linspace(-1, 1, days), *draws):
        row = row - sum(unit * (unit * row).sum() for unit in basis)
        basis.append(row / np.sqrt((row * row).sum()))
    overruns = day * leg[np.argsort(np.argsort(basis[2:], axis=1, kind="stable"), axis=1)] - 1
    return np.minimum(overruns * WHOLE_OVERRUN, np.iinfo(np.int16).max).round().astype(np.int16)
