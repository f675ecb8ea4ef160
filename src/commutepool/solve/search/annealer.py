"""Runs the compiled annealing on one problem."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from commutepool._core.search import Outcome, Partners, Schedule, anneal, complete, shorten_walks
from commutepool.model.arrays import Indices, Ints
from commutepool.model.problem import Problem, Route
from commutepool.solve.budget import Budget
from commutepool.solve.compiled import compile_problem

PARTNERS = 40
METERS_PER_SECOND = 12
NEVER = 10**5
"""A price that is not worth paying, for a second of lateness or for leaving a trip out."""


def heat_at(ends: tuple[float, float], share: float) -> float:
    """The temperature after that share of a cooling from the first of `ends` to the last."""
    return float(ends[0] * (ends[1] / ends[0]) ** min(share, 1))


@dataclass(frozen=True)
class Style:
    """How to anneal. Temperatures and waiting prices are in mean trip lengths, so they suit any town.

    Attributes:
        lateness_prices: The least, the first and the most, in meters for a second.
        focus: The share of iterations spent around what is late or left out.
        by_time: Whether to save driving time in place of distance. Time is what a tight fleet lacks.
        ignores_cost: Whether to save distance even under the cost objective, so that every type is free.
        least_waiting_price: If given, prices are held level above it. See cpp/search/waiting_prices.hpp.
    """

    temperatures: tuple[float, float]
    lateness_prices: tuple[float, float, float]
    waiting_price: float = NEVER
    waiting_price_rise: float = 0
    focus: float = 0.1
    stop_when_valid: bool = False
    by_time: bool = False
    ignores_cost: bool = False
    least_waiting_price: float | None = None


@dataclass(frozen=True)
class Annealing:
    """One annealing. Most fields are those of `Work` in cpp/search/anneal.hpp.

    Attributes:
        then: What to do with the valid plan, if this annealing finds one.
    """

    style: Style
    routes: list[Route]
    vehicles: int
    iterations: int
    seed: int
    trips: Sequence[int] = ()
    seeds: Sequence[int] = ()
    twins: Sequence[int] = ()
    most_mini_routes: int = 2**30
    then: "Annealing | None" = None


@dataclass(frozen=True, eq=False)
class Excerpt:
    """All that annealing reads of some trips, so that it does on another machine just what it would here.

    Attributes:
        problem: Those trips and their places. A last trip, which no plan may serve, stands for every partner
            that is left out.
        partners: Their rows, by distance and by time.
        scales_m: The whole problem's, by distance and by time.
    """

    problem: Problem
    by_cost: bool
    partners: tuple[Ints, Ints]
    scales_m: tuple[float, float]
    window_s: float


class Annealer:
    """Threads may share it.

    Attributes:
        window_s: How far a typical trip can be moved. The less that is, the harder lateness is to work off.
    """

    def __init__(self, problem: Problem, by_cost: bool = False, *, excerpt: Excerpt | None = None) -> None:
        self.problem, self.by_cost, self._excerpt = problem, by_cost, excerpt
        self.instance = compile_problem(problem)
        self.partners, self._scale_m = self._prepared(by_time=False)
        trips = problem.trips
        widths_s = np.minimum(
            trips.latest_pickup_s - trips.earliest_pickup_s, trips.latest_dropoff_s - trips.earliest_dropoff_s
        )
        self.window_s = excerpt.window_s if excerpt else float(np.median(widths_s))

    def excerpt(self, trips: Ints) -> tuple[Excerpt, Indices]:
        """That of these trips, which must ascend, and the places that it has."""
        chosen = np.append(trips, trips[:1] if len(trips) else 0).astype(np.int32)
        number = np.full(len(self.problem.trips) + 1, len(trips), dtype=np.int32)
        number[trips], number[-1] = np.arange(len(trips)), -1

        def rows_of(partners: Partners) -> Ints:
            rows = partners.rows(chosen, 1 + PARTNERS).reshape(len(chosen), -1)
            rows[:, 1:] = number[rows[:, 1:]]
            return rows

        whole, (timed, timed_scale_m) = replace(self.problem, overlaps=(), relaxation=None), self._timed
        rows, scales_m = (rows_of(self.partners), rows_of(timed)), (self._scale_m, timed_scale_m)
        excerpt = Excerpt(whole.part(chosen, dense=False), self.by_cost, rows, scales_m, self.window_s)
        return excerpt, whole.take(chosen).places_in_use

    def complete(self, routes: list[Route], seed: int, trips: Sequence[int] | None = None) -> list[Route]:
        """A valid plan for `trips`, or for all, which keeps what it can of `routes`."""
        return complete(
            self.partners, routes, range(len(self.problem.trips)) if trips is None else trips, seed
        )

    def shorten_walks(self, routes: list[Route]) -> list[Route]:
        """A valid plan with each rider as near home as the same cost allows."""
        return (
            routes
            if self.problem.meeting_points is None
            else shorten_walks(self.partners, routes, self.by_cost)
        )

    def run(self, annealing: Annealing, budget: Budget) -> Outcome:
        """Anneal. If the budget's time is shorter than the annealing, it cools faster."""
        style = annealing.style
        # A battery counts meters, so they cannot stand for time.
        by_time = style.by_time and all(spec.range_m is None for spec in self.problem.types)
        partners, scale_m = self._timed if by_time else (self.partners, self._scale_m)
        waiting_price = 10**12 if style.waiting_price == NEVER else style.waiting_price * scale_m
        least = style.least_waiting_price
        schedule = Schedule(
            iterations=annealing.iterations,
            first_temperature=style.temperatures[0] * scale_m,
            last_temperature=style.temperatures[1] * scale_m,
            least_lateness_price=style.lateness_prices[0],
            lateness_price=style.lateness_prices[1],
            most_lateness_price=style.lateness_prices[2],
            waiting_price=waiting_price,
            least_waiting_price=waiting_price if least is None else least * scale_m,
            waiting_price_rise=style.waiting_price_rise * scale_m,
            focus=style.focus,
            stop_when_valid=style.stop_when_valid,
            seed=annealing.seed,
        )
        work = (
            annealing.routes,
            annealing.trips,
            annealing.vehicles,
            annealing.most_mini_routes,
            annealing.seeds,
            annealing.twins,
        )
        by_cost = self.by_cost and not style.ignores_cost and not by_time
        return anneal(partners, *work, by_cost, schedule, budget.stop, budget.remaining_s)

    @cached_property
    def _timed(self) -> tuple[Partners, float]:
        return self._prepared(by_time=True)

    def _prepared(self, *, by_time: bool) -> tuple[Partners, float]:
        """The partners, and the mean trip's meters. With `by_time`, distances stand for times."""
        instance = self.instance.by_time(METERS_PER_SECOND) if by_time else self.instance
        if given := self._excerpt:
            return Partners.from_rows(instance, given.partners[by_time]), given.scales_m[by_time]
        time_s, distance_m = self.problem.legs.between(
            self.problem.trips.origin, self.problem.trips.destination
        )
        return Partners(instance, PARTNERS), 1 + float(
            (METERS_PER_SECOND * time_s if by_time else distance_m).mean()
        )
