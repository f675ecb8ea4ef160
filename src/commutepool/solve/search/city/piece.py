"""The job that runs on one worker: some vehicles' routes, made fewer or shorter."""

from dataclasses import dataclass, replace
from random import Random

from commutepool._core.search import Outcome
from commutepool.model.problem import Route
from commutepool.model.route import trips_of
from commutepool.solve.budget import Budget
from commutepool.solve.search.annealer import NEVER, Annealer, Annealing, Style

SLICES = 10
ELIMINATION_SHARE = 0.85
WINDOW_PRICE_BY_HEAT = 256_000
"""Being late by a window's width costs this many meters for each unit of the first temperature."""
LEAST_WINDOW_S = 80
"""Is added to that width, which may be nothing."""
VEHICLE_ABSORBS_S = 2500
"""About how much lateness goes away when a crowded fleet gets one more vehicle."""
MOST_TRIPS_BY_TIME = 40_000
"""Saving time in place of distance takes a second copy of the legs."""
CROWD = Style((0.3, 0.1), (500, 500, 500), focus=0.9, stop_when_valid=True, ignores_cost=True)


@dataclass(frozen=True)
class Piece:
    """Valid routes, and what to do with them.

    Attributes:
        vehicles: With fewer than there are routes, the fleet to aim for. Otherwise, how many may be used.
        least_vehicles: A smaller fleet is of no use.
        temperatures: The first and the last.
    """

    routes: list[Route]
    vehicles: int
    least_vehicles: int
    temperatures: tuple[float, float]
    seed: int = 0


def work_on(annealer: Annealer, piece: Piece, budget: Budget) -> tuple[list[Route], int]:
    """Valid routes for the piece's trips, which need not be better, and the iterations spent."""
    work = _Work(annealer, piece, budget)
    if piece.vehicles < len(piece.routes):
        routes = work.eliminate()
        return work.shorten(routes, len(routes), (0.05, 0.02)), work.iterations
    return work.shorten(piece.routes, piece.vehicles, piece.temperatures), work.iterations


class _Work:
    def __init__(self, annealer: Annealer, piece: Piece, budget: Budget) -> None:
        self.iterations = 0
        self._annealer, self._piece, self._budget = annealer, piece, budget
        self._trips = trips_of(piece.routes)
        self._random = Random(piece.seed)

    def eliminate(self) -> list[Route]:
        """Crowd the trips into too few vehicles, cool, and add back as few vehicles as make it valid."""
        piece = self._piece
        hot, cold = piece.temperatures
        price = max(1, hot * WINDOW_PRICE_BY_HEAT / (LEAST_WINDOW_S + self._annealer.window_s))
        by_time = len(self._annealer.problem.trips) <= MOST_TRIPS_BY_TIME
        step = len(piece.routes) - piece.vehicles
        routes = valid = self._eliminate_the_idle(piece.routes)
        for done in range(SLICES):
            if len(valid) <= piece.least_vehicles or self._is_spent:
                break
            heat = [hot * (cold / hot) ** (at / SLICES) for at in (done, done + 1)]
            style = Style(
                (heat[0], heat[1]),
                (price,) * 3,
                focus=0.8,
                stop_when_valid=True,
                by_time=by_time,
                ignores_cost=True,
            )
            share = ELIMINATION_SHARE / (SLICES - ELIMINATION_SHARE * done)
            outcome = self._anneal(style, routes, max(piece.least_vehicles, len(valid) - step), share)
            routes = outcome.last
            if outcome.best:
                valid, step = outcome.best, -(-step // 2)
        return self._settle(routes, len(valid)) or valid

    def shorten(self, routes: list[Route], vehicles: int, temperatures: tuple[float, float]) -> list[Route]:
        """Anneal. It ends where the cooling does, as the next round goes on from there."""
        if self._is_spent:
            return routes
        outcome = self._anneal(Style(temperatures, (1, 30, 5000)), routes, vehicles, 0.97)
        gently = Style((temperatures[1],) * 2, (5000, 5000, 5000), focus=0.9, stop_when_valid=True)
        return self._anneal(gently, outcome.last, vehicles, 1).best or outcome.best or routes

    @property
    def _is_spent(self) -> bool:
        return not self._budget.allows(self.iterations)

    def _eliminate_the_idle(self, routes: list[Route]) -> list[Route]:
        """Take the vehicles that go without a fight, many at a time."""
        while (vehicles := max(self._piece.least_vehicles, len(routes) * 24 // 25)) < len(routes):
            outcome = self._anneal(CROWD, routes, vehicles, 0.8, len(self._trips) // 2)
            if not outcome.best:
                break
            routes = outcome.best
        return routes

    def _settle(self, routes: list[Route], enough: int) -> list[Route] | None:
        """Valid routes from late ones, unless that takes more than `enough` vehicles and one in a hundred."""
        vehicles, price = len(routes), CROWD.lateness_prices[0]
        while vehicles <= enough * 1.01:
            style = replace(CROWD, lateness_prices=(price,) * 3)
            outcome = self._anneal(style, routes, vehicles, 0.3, len(self._trips) // 2 + 100)
            if outcome.best:
                return outcome.best
            routes = outcome.last
            if self._is_spent:
                routes = self._annealer.complete(routes, self._piece.seed, self._trips)
                return routes if len(routes) <= enough else None
            vehicles += 1 + outcome.lateness // VEHICLE_ABSORBS_S
            price = min(4 * price, NEVER)  # Or a few seconds stay cheaper than a vehicle from the depot.
        return None

    def _anneal(
        self, style: Style, routes: list[Route], vehicles: int, share: float, most: int = 2**60
    ) -> Outcome:
        """Spend at most that share of what is left of the budget."""
        most = max(1, round(min(most, share * (self._budget.most_steps(1) - self.iterations))))
        annealing = Annealing(style, routes, vehicles, most, self._random.getrandbits(63), self._trips)
        outcome = self._annealer.run(annealing, self._budget.share(share))
        self.iterations += max(1, outcome.iterations)
        return outcome
