"""Runs the compiled annealing on one problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from commutepool._core.search import Outcome, Partners, Schedule, anneal, complete, shorten_walks
from commutepool.model.problem import Problem, Route
from commutepool.solve.budget import Budget
from commutepool.solve.compiled import compile_problem

PARTNERS = 40
METERS_PER_SECOND = 12
NEVER = 10**5
"""A price that is not worth paying, for a second of lateness or for leaving a trip out."""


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


class Annealer:
    """Threads may share it."""

    def __init__(self, problem: Problem, by_cost: bool = False) -> None:
        self.problem, self.by_cost = problem, by_cost
        self.instance = compile_problem(problem)
        self._partners = Partners(self.instance, PARTNERS)
        direct_m = problem.legs.between(problem.trips.origin, problem.trips.destination)[1]
        self._scale_m = 1 + float(direct_m.mean())

    def __reduce__(self) -> tuple[type["Annealer"], tuple[Problem, bool]]:
        return Annealer, (self.problem, self.by_cost)

    def complete(self, routes: list[Route], seed: int, trips: Sequence[int] | None = None) -> list[Route]:
        """A valid plan for `trips`, or for all, which keeps what it can of `routes`."""
        return complete(
            self._partners, routes, range(len(self.problem.trips)) if trips is None else trips, seed
        )

    def shorten_walks(self, routes: list[Route]) -> list[Route]:
        """A valid plan with each rider as near home as the same cost allows."""
        return (
            routes
            if self.problem.meeting_points is None
            else shorten_walks(self._partners, routes, self.by_cost)
        )

    def run(self, annealing: Annealing, budget: Budget) -> Outcome:
        """Anneal. If the budget's time is shorter than the annealing, it cools faster."""
        style = annealing.style
        # A battery counts meters, so they cannot stand for time.
        by_time = style.by_time and all(spec.range_m is None for spec in self.problem.types)
        partners, scale_m = self._timed if by_time else (self._partners, self._scale_m)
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
        """The partners and the scale where distances stand for times."""
        trips = self.problem.trips
        direct_s = self.problem.legs.between(trips.origin, trips.destination)[0]
        partners = Partners(self.instance.by_time(METERS_PER_SECOND), PARTNERS)
        return partners, 1 + float((METERS_PER_SECOND * direct_s).mean())
