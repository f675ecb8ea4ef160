"""What the search tries next. No one style wins on every town, so it draws them at random."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import accumulate, groupby
from random import Random

import numpy as np

from commutepool.model.problem import Route, Trips
from commutepool.model.route import trip_of
from commutepool.solve.search.annealer import NEVER, Annealing, Style

CROWD = Style((3, 0.3), (300, 300, 300), focus=0.8, stop_when_valid=True)
"""Crowds the trips into fewer vehicles and works the lateness off. An easy vehicle goes at once."""
EJECT = Style((0.12, 0.12), (NEVER, NEVER, NEVER), 4.5, 0.04, focus=0.85, stop_when_valid=True)
"""Stays on time and leaves trips out, each at a price that rises until it pushes another out."""
EJECT_PATIENTLY = (
    Style((0.3, 0.3), (NEVER, NEVER, NEVER), 4.5, 0.006, focus=0.75, stop_when_valid=True, by_time=True),
    Style((0.15, 0.15), (NEVER, NEVER, NEVER), 4.5, 0.003, focus=0.85, stop_when_valid=True, by_time=True),
)
"""Slower prices keep the routes efficient meanwhile, which the hardest vehicles need."""
TRADE = tuple(
    Style((3, 1.2), (price,) * 3, 40, 0.01, 0.6, stop_when_valid=True, by_time=True, least_waiting_price=10)
    for price in (3000, 10_000)
)
"""Leaves out the trips that are easiest to fit again. It does best where many riders share their times."""
QUICK_FOR_SHIFTS = tuple(
    (replace(TRADE[1], waiting_price_rise=rise), effort) for rise, effort in ((0.12, 50), (0.04, 100))
)
QUICK = ((replace(EJECT, by_time=True), 50),)
"""With the iterations for each trip. Prices that rise fast win all but the last vehicle sooner."""
PATIENT_FOR_SHIFTS = *TRADE, EJECT_PATIENTLY[0], *TRADE, EJECT_PATIENTLY[1]
PATIENT = *EJECT_PATIENTLY, TRADE[0], *EJECT_PATIENTLY, TRADE[1]
"""Trading is hot, and leaves longer routes, so with scattered times it is not the first choice."""
TRIPS_A_SHIFT = 4
"""With more trips than this for each wished time, the riders work in shifts."""
REPACK = Style((0.15, 0.15), (5, 20, 5000), 2, 0.005, focus=0.8, stop_when_valid=True)

SHORTEN = Style((0.3, 0.02), (1, 10, 5000), focus=0.35)
"""Best where the fleet has slack. In a tight one it can get so late that it never comes back."""
SHORTEN_ON_TIME = Style((0.3, 0.02), (5000, 5000, 5000), 2, 0.01, focus=0.3)
SHORTEN_HOT = Style((0.6, 0.025), (100, 200, 5000), 2.5, 0.01, focus=0.3)
POLISH = Style((0.06, 0.006), (1, 30, 5000), focus=0.3)

SHARES = {SHORTEN: 0.2, SHORTEN_ON_TIME: 0.15, SHORTEN_HOT: 0.1, POLISH: 0.2, REPACK: 0.25, EJECT: 0.1}
WIDTHS = (40, 60, 80, 110)
"""How many trips a stretch of the day holds."""
ITERATIONS_PER_TRIP = 130
CROWD_S = 1800


class Portfolio:
    """Draws the annealings for one problem."""

    def __init__(self, trips: Trips, seed: int) -> None:
        self._random = Random(seed)
        self._trips = range(len(trips))
        self._by_time: list[int] = np.argsort(trips.wish_s, kind="stable").tolist()
        times_s = np.sort(trips.wish_s)
        crowds = np.searchsorted(times_s, times_s + CROWD_S) - np.searchsorted(times_s, times_s - CROWD_S)
        self._times_s: list[int] = times_s.tolist()
        self._crowds_so_far = list(accumulate(crowds.tolist()))
        has_shifts = len(trips) > TRIPS_A_SHIFT * len(set(self._times_s))
        self._quick, self._patient = (
            (QUICK_FOR_SHIFTS, PATIENT_FOR_SHIFTS) if has_shifts else (QUICK, PATIENT)
        )

    def eliminate(self, routes: list[Route], vehicles: int, failures: int) -> Annealing:
        """An attempt at a plan in so many vehicles. Each failure makes the next more patient."""
        if failures == 0:
            style, effort = CROWD, 5.0
        elif failures <= len(self._quick):
            style, effort = self._quick[failures - 1]
        else:
            turn = failures - len(self._quick) - 1
            style, effort = self._patient[turn % len(self._patient)], 300 * (1 + failures / 40)
        kept = self._random.sample(routes, min(vehicles, len(routes))) if failures > 1 else routes
        return Annealing(
            replace(style, ignores_cost=True),
            kept,
            vehicles,
            int(effort * len(self._trips)),
            self._seed(),
            self._trips,
        )

    def then_cheapen(self, elimination: Annealing) -> Annealing:
        """Elimination takes any type and any detour, so its plan is dear until it is annealed again."""
        iterations = ITERATIONS_PER_TRIP * len(self._trips)
        cheapen = Annealing(SHORTEN_ON_TIME, [], elimination.vehicles, iterations, self._seed())
        return replace(elimination, then=cheapen)

    def shorten(self, routes: list[Route], vehicles: int, done: int) -> Annealing:
        """Anneal one stretch of the day again, for longer the more were `done` at this fleet size."""
        if done == 0:
            return Annealing(SHORTEN_ON_TIME, routes, vehicles, 50 * len(self._trips), self._seed())
        stretch = self._stretch()
        iterations = int(len(stretch) * ITERATIONS_PER_TRIP * (1 + done / 30) ** 0.5)
        style = self._random.choices(list(SHARES), list(SHARES.values()))[0]
        if style is POLISH:
            return Annealing(style, routes, vehicles, 25 * len(self._trips), self._seed())
        annealing = Annealing(style, routes, vehicles, iterations, self._seed(), seeds=stretch)
        return self._repack(annealing) if style.stop_when_valid else annealing

    def _stretch(self) -> list[int]:
        """Trips that follow each other in time. Crowded hours are the hard ones, so they come up more."""
        width = min(len(self._trips), self._random.choice(WIDTHS))
        middle = self._random.choices(self._trips, cum_weights=self._crowds_so_far)[0]
        first = min(max(middle - width // 2, 0), len(self._trips) - width)
        times_s = self._times_s  # A shift is taken whole, as its riders are each other's partners.
        return self._by_time[
            bisect_left(times_s, times_s[first]) : bisect_right(times_s, times_s[first + width - 1])
        ]

    def _repack(self, annealing: Annealing) -> Annealing:
        """Do without one mini route of the stretch, and only then shorten it.

        That saves a round trip, but takes a long chain of moves that each cost something, so annealing by
        distance alone seldom finds it.
        """
        minis = [mini for route in annealing.routes for mini in _mini_routes(route)]
        within = set(annealing.seeds)
        dropped = min(
            self._random.choices([mini for mini in minis if not within.isdisjoint(mini)], k=5), key=len
        )
        capped = replace(annealing, most_mini_routes=len(minis) - 1)
        return replace(
            capped,
            routes=[[stop for stop in route if trip_of(stop) not in dropped] for route in annealing.routes],
            trips=self._trips,
            iterations=annealing.iterations * 2 // 3,
            then=replace(capped, style=replace(SHORTEN_ON_TIME, temperatures=(0.2, 0.02))),
        )

    def _seed(self) -> int:
        return self._random.getrandbits(63)


def _mini_routes(route: Route) -> list[list[int]]:
    return [
        [trip_of(stop) for stop in stops] for drops, stops in groupby(route, lambda stop: stop % 2) if drops
    ]
