"""The job that runs on one worker: some vehicles' routes, made fewer or shorter."""

from dataclasses import dataclass, replace
from random import Random

from commutepool._core.search import Outcome
from commutepool.model.problem import Route
from commutepool.model.route import trips_of
from commutepool.solve.budget import Budget
from commutepool.solve.search.annealer import NEVER, Annealer, Annealing, Style, heat_at

SLICES = 10
ELIMINATION_SHARE = 0.85
WINDOW_PRICE_BY_HEAT = 256_000
"""Being late by a window's width costs this many meters for each unit of the first temperature."""
LEAST_WINDOW_S = 80
"""Is added to that width, which may be nothing."""
VEHICLE_ABSORBS_S = 2500
"""About how much lateness goes away when a crowded fleet gets one more vehicle."""
CROWD = Style((0.3, 0.1), (500, 500, 500), focus=0.9, stop_when_valid=True, ignores_cost=True)

FIT = Style((0.03, 0.01), (200, 200, 200), focus=0.8, stop_when_valid=True, ignores_cost=True)
"""Cold, as the mini routes are good already."""


@dataclass(frozen=True)
class Piece:
    """Valid routes, and what to do with them.

    Attributes:
        vehicles: With fewer than there are routes, the fleet to aim for. Otherwise, how many may be used.
        least_vehicles: A smaller fleet is of no use.
        temperatures: The first and the last.
        stays_on_time: Whether the fleet is so tight that lateness, once let in, would not go again.
    """

    routes: list[Route]
    vehicles: int
    least_vehicles: int
    temperatures: tuple[float, float]
    seed: int = 0
    stays_on_time: bool = False


def work_on(annealer: Annealer, piece: Piece, budget: Budget) -> tuple[list[Route], int]:
    """Valid routes for the piece's trips, which need not be better, and the iterations spent."""
    work = _Work(annealer, piece, budget)
    if piece.vehicles < len(piece.routes):
        routes = work.eliminate()
        return work.shorten(routes, len(routes), (0.05, 0.02)), work.iterations
    return work.shorten(piece.routes, piece.vehicles, piece.temperatures), work.iterations


def fit(annealer: Annealer, piece: Piece, budget: Budget) -> tuple[list[Route], int]:
    """As `work_on`, for routes that are a little late: valid ones with hardly more than its vehicles."""
    work = _Work(annealer, piece, budget)
    return work.fit(), work.iterations


class _Work:
    def __init__(self, annealer: Annealer, piece: Piece, budget: Budget) -> None:
        self.iterations = 0
        self._annealer, self._piece, self._budget = annealer, piece, budget
        self._trips = trips_of(piece.routes)
        self._random = Random(piece.seed)

    def eliminate(self) -> list[Route]:
        """Crowd the trips into too few vehicles, cool, and add back as few vehicles as make it valid."""
        piece = self._piece
        hot = piece.temperatures[0]
        price = max(1, hot * WINDOW_PRICE_BY_HEAT / (LEAST_WINDOW_S + self._annealer.window_s))
        step = len(piece.routes) - piece.vehicles
        routes = valid = self._eliminate_the_idle(piece.routes)
        for done in range(SLICES):
            if len(valid) <= piece.least_vehicles or self._is_spent:
                break
            heat = [heat_at(piece.temperatures, at / SLICES) for at in (done, done + 1)]
            style = Style(
                (heat[0], heat[1]),
                (price,) * 3,
                focus=0.8,
                stop_when_valid=True,
                by_time=True,
                ignores_cost=True,
            )
            share = ELIMINATION_SHARE / (SLICES - ELIMINATION_SHARE * done)
            outcome = self._anneal(style, routes, max(piece.least_vehicles, len(valid) - step), share)
            routes = outcome.last
            if outcome.best:
                valid, step = outcome.best, -(-step // 2)
        return self._settle(routes, len(valid)) or valid

    def fit(self) -> list[Route]:
        """Work the lateness off at a rising price, and add vehicles for what is left."""
        routes, vehicles, price = self._piece.routes, self._piece.vehicles, FIT.lateness_prices[0]
        for share in (0.4, 0.25, 0.25):
            outcome = self._anneal(replace(FIT, lateness_prices=(price,) * 3), routes, vehicles, share)
            if outcome.best:
                return outcome.best
            routes, price = outcome.last, 8 * price
        return self._settle(
            routes, 2 * vehicles, FIT, 1 + outcome.lateness // VEHICLE_ABSORBS_S
        ) or self._annealer.complete(routes, self._piece.seed, self._trips)

    def shorten(self, routes: list[Route], vehicles: int, temperatures: tuple[float, float]) -> list[Route]:
        """Anneal. It ends where the cooling does, as the next round goes on from there."""
        if self._is_spent:
            return routes
        prices = (500, 500, 5000) if self._piece.stays_on_time else (1, 30, 5000)
        outcome = self._anneal(Style(temperatures, prices), routes, vehicles, 0.97)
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

    def _settle(
        self, routes: list[Route], enough: int, style: Style = CROWD, added: int = 0
    ) -> list[Route] | None:
        """Valid routes from late ones, unless that takes more than `enough` vehicles and one in a hundred."""
        vehicles, price = len(routes) + added, CROWD.lateness_prices[0]
        while vehicles <= enough * 1.01:
            style = replace(style, lateness_prices=(price,) * 3)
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
