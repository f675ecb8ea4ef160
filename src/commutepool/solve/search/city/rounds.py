"""Decides, round after round, what each piece of the plan should try for."""

import math
import time
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from commutepool.model.problem import Route
from commutepool.model.route import trips_of
from commutepool.solve.budget import Budget
from commutepool.solve.candidate import measure
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.runtime.jobs import Jobs
from commutepool.solve.search.annealer import Annealer, heat_at
from commutepool.solve.search.city.apart import run_apart
from commutepool.solve.search.city.piece import Piece, work_on
from commutepool.solve.search.city.sectors import bearings, sectors_of
from commutepool.solve.search.city.split import cut_in_time, join_in_time

ELIMINATION_ENDS = 0.7
"""The share of the budget after which the fleet stays as it is, and all work goes into distance."""
LAST_ELIMINATION_START = ELIMINATION_ENDS - 0.02
"""A round that started later would be too short to eliminate a route."""
LONGEST_ROUND_S = 44
"""Each round ends in a valid plan and a checkpoint."""
SECTORS_END = 0.45
"""The share of the budget after which sectors may trade trips and vehicles again."""
LEAST_VEHICLES_IN_SECTOR = 60
PIECES_WHEN_COUNTED = 2
ELIMINATION_HEAT = (1.5, 0.5)
SHORTENING_HEAT = (0.2, 0.004)
POLISHING_HEAT = (0.03, 0.004)


@dataclass
class Half:
    """One half of the day.

    Attributes:
        sectors: The routes from which the search goes on, which may be worse than `best`.
        cut: The share of its vehicles that the next attempt goes without.
        shortening_since: The progress at which it last stopped eliminating routes.
    """

    best: list[Route]
    sectors: list[list[Route]]
    cut: float = 0.03
    shortening_since: float = 0


class Rounds:
    """Offers the incumbent a plan after each round."""

    def __init__(
        self,
        annealer: Annealer,
        incumbent: Incumbent,
        budget: Budget,
        jobs: Jobs,
        *,
        is_leveled: bool = False,
    ) -> None:
        self._is_leveled = is_leveled
        self.iterations = 0
        self._annealer, self._incumbent, self._budget, self._jobs = annealer, incumbent, budget, jobs
        self._random = Random(budget.seed)
        began = time.monotonic()
        halves = cut_in_time(annealer.problem, incumbent.best.routes)
        self._halves = [Half(routes, [routes]) for routes in halves]
        self._overhead_s = 5 * (time.monotonic() - began)
        if incumbent.task.start is None and not is_leveled and budget.remaining_s > 30 * self._overhead_s:
            for half, slots in self._share_slots():
                self._divide(half, min(slots, len(half.best) // LEAST_VEHICLES_IN_SECTOR))
        self._gauge, self._seconds = budget.gauge(), budget.remaining_s

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        return self._gauge(self.iterations)

    @property
    def are_over(self) -> bool:
        """Whether too little is left for another round."""
        return self.progress >= 0.99 or self._budget.remaining_s <= 3 * self._overhead_s

    def play(self) -> None:
        """Search all pieces once."""
        start = self.progress
        end = self._end_of_round(start)
        pieces: list[Piece] = []
        rivals: list[tuple[Half, list[range]]] = []
        for rank, (half, slots) in enumerate(self._share_slots()):
            if start >= SECTORS_END or slots < len(half.sectors):
                half.sectors = [[route for sector in half.sectors for route in sector]]
            # Workers that have no sector of their own try the same piece with another seed.
            copies, places = max(1, slots // len(half.sectors)), []
            for piece in self._pieces(half, rank, start, end):
                places.append(range(len(pieces), len(pieces) + copies))
                pieces += [replace(piece, seed=self._random.getrandbits(63)) for _ in range(copies)]
            rivals.append((half, places))

        budget = self._budget.each(end - start, self._seconds - self._overhead_s / (end - start), len(pieces))
        results = dict(run_apart(self._jobs, work_on, self._annealer, pieces, budget))

        began = time.monotonic()
        self.iterations += sum(max(1, iterations) for _, iterations in results.values())
        for half, places in rivals:
            self._take(half, [[results[at][0] for at in copies] for copies in places])
        plan = join_in_time(self._annealer, [half.best for half in self._halves], self._budget.seed)
        if self._incumbent.offer(plan):
            self._budget.checkpoint(plan)
        self._overhead_s = time.monotonic() - began

    def _share_slots(self) -> list[tuple[Half, int]]:
        """Each half with its number of workers, the larger half first."""
        slots = self._budget.abreast(PIECES_WHEN_COUNTED, self._jobs.slots(self._budget))
        ranked = sorted(self._halves, key=lambda half: -len(half.best))
        return [(half, -(-(slots - rank) // len(ranked))) for rank, half in enumerate(ranked)]

    def _divide(self, half: Half, count: int) -> None:
        types = self._annealer.problem.types
        # Sectors would each draw on the whole of a type's count.
        if count > 1 and (len(types) <= 1 or all(spec.count is None for spec in types)):
            trips = np.array(trips_of(half.best))
            sectors = [trips[own] for own in sectors_of(bearings(self._annealer)[trips], count)]
            half.sectors = [self._annealer.complete([], self._budget.seed, own.tolist()) for own in sectors]

    def _end_of_round(self, start: float) -> float:
        """Rounds double in length, as a long cooling does better than two short ones."""
        length = 1 if self._is_leveled else max(0.06, min(start, 0.25))
        if not self._budget.is_counted:
            worthwhile_s = min(15 * self._overhead_s, LONGEST_ROUND_S)
            length = max(min(length, LONGEST_ROUND_S / self._seconds), worthwhile_s / self._seconds)
        limit = ELIMINATION_ENDS if start < LAST_ELIMINATION_START and length < 0.5 else 1
        return start + (limit - start) / max(1, math.ceil((limit - start) / length - 0.25))

    def _pieces(self, half: Half, rank: int, start: float, end: float) -> list[Piece]:
        fleet = max(len(each.best) for each in self._halves)
        least = self._least_fleet(fleet, rank, start)
        if len(half.best) > least and start < LAST_ELIMINATION_START:
            half.shortening_since = end
            vehicles = max(least, len(half.best) - math.ceil(half.cut * len(half.best)))
            hot = heat_at(ELIMINATION_HEAT, start / ELIMINATION_ENDS)
            temperatures = hot, hot / 7
        else:
            if len(half.sectors) == 1 and len(half.sectors[0]) > fleet:
                half.sectors = [half.best]
            vehicles = max(sum(map(len, half.sectors)), self._spare_fleet(fleet, start))
            since = min(half.shortening_since, start)
            heat = POLISHING_HEAT if self._is_leveled else SHORTENING_HEAT
            first, last = (heat_at(heat, (at - since) / (1 - since)) for at in (start, end))
            temperatures = first, last

        total = sum(map(len, half.sectors))
        pieces, before = [], 0
        for routes in half.sectors:
            after = before + len(routes)
            own, own_least = (size * after // total - size * before // total for size in (vehicles, least))
            pieces.append(
                Piece(routes, max(1, own), max(1, own_least), temperatures, stays_on_time=self._is_leveled)
            )
            before = after
        return pieces

    def _least_fleet(self, fleet: int, rank: int, progress: float) -> int:
        task = self._incumbent.task
        if self._is_leveled:
            return fleet
        if task.objective == "distance" or (
            self._annealer.by_cost and (task.start or progress >= SECTORS_END)
        ):
            return task.vehicle_limit or fleet
        # The smaller half only has to keep ahead of the larger.
        return max(self._incumbent.vehicles_bound or 1, int(0.93 * fleet) if rank else 1)

    def _spare_fleet(self, fleet: int, progress: float) -> int:
        """How many vehicles a half may use to be shorter."""
        task = self._incumbent.task
        if task.objective != "fleet" or self._incumbent.excess_vehicles:
            return min(fleet + fleet // 5 + 1, task.vehicle_limit or 10**7)
        if self._is_leveled or progress >= LAST_ELIMINATION_START:
            return fleet
        return int(0.85 * fleet) if self.iterations else 0

    def _take(self, half: Half, attempts: list[list[list[Route]]]) -> None:
        """Go on from the best attempt at each sector."""
        task = self._incumbent.task
        # Vehicles that the other half needs anyway cost nothing.
        free = max((len(each.best) for each in self._halves if each is not half), default=0)

        def rank(plan: list[Route], free: int = free) -> tuple[float, ...]:
            measured = measure(task, plan)
            if len(self._halves) > 1:  # A vehicle's day is paid for once, and not in each half.
                measured = replace(measured, cost=max(len(plan), free))
            return measured.rank(task, free)

        own_free = free if len(attempts) == 1 else 0
        half.sectors = [min(own, key=lambda plan: rank(plan, own_free)) for own in attempts]
        routes = [route for sector in half.sectors for route in sector]
        half.cut = min(0.03, max(0.006, 0.7 * (1 - len(routes) / len(half.best))))
        half.best = min(half.best, routes, key=rank)
