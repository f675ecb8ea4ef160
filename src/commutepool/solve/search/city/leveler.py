"""Lowers the highest load of a pool of mini routes, in sectors side by side."""

import math
import time
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import numpy as np

from commutepool._core.level import STEP_S, WHOLE_PEAK, Leveling, level
from commutepool.model.arrays import Floats, Indices, Ints
from commutepool.model.problem import Route
from commutepool.model.route import trip_of
from commutepool.solve.budget import Budget
from commutepool.solve.runtime.jobs import Jobs
from commutepool.solve.search.annealer import Annealer
from commutepool.solve.search.city.apart import run_apart
from commutepool.solve.search.city.empty_drives import EmptyDrives, expect_empty_drives
from commutepool.solve.search.city.pool import Pool
from commutepool.solve.search.city.sectors import bearings, sectors_of

HEAT = (0.06, 0.012)
"""The first temperature and the last, in mean trip times."""
OFF_PEAK_EFFORT, LEAST_EFFORT = 0.25, 0.001
"""How often a trip that is far from the peaks is tried, against one within them."""
SECTORS_WHEN_COUNTED = 2
TRIPS_IN_SECTOR = 1000, 20_000
"""Fewer have too many partners beyond their borders. More are slow, as their legs outgrow the cache."""
DISTANCE_WEIGHT = 0.03
"""What the meters of a second's drive cost, where a second of the peak costs about 1, unless costs say."""
MARGIN_S = 7200
"""The load is followed for this long before the first trip and after the last, for the empty drives."""


@dataclass(frozen=True, eq=False)
class Sector:
    """The job for one worker: some of the mini routes, and what it must know of the others."""

    routes: list[Route]
    spans: Ints
    drives: EmptyDrives
    first_s: int
    load: Floats
    pressure: Floats
    off_peak_effort: float
    meter_price: float
    trip_s: float
    m_per_s: float
    seed: int
    sectors: int = 1
    temperatures: tuple[float, float] = (1, 1)
    fine: float = 0

    def at_places(self, places: Indices) -> "Sector":
        """The job for a problem that has only these places."""
        return replace(self, drives=self.drives.at_places(places))


class Leveled(NamedTuple):
    """What a sector's job returns beside its mini routes."""

    spans: Ints
    pressure: Floats
    iterations: int
    seconds: float


class Leveler:
    """Holds the pool and the prices from round to round.

    Attributes:
        overhead_s: What the last round took beyond its annealing. On a cluster, that is sending the legs.
    """

    def __init__(
        self, annealer: Annealer, mini_routes: list[Route], seed: int, off_peak_effort: float = 1
    ) -> None:
        problem, trips = annealer.problem, annealer.problem.trips
        time_s, distance_m = problem.legs.between(trips.origin, trips.destination)
        trip_s = 1 + float(time_s.mean())
        m_per_s = (1 + float(distance_m.mean())) / trip_s
        meter_price = DISTANCE_WEIGHT / m_per_s
        if annealer.by_cost and problem.types and (spec := problem.types[0]).cost_per_day > 0:
            meter_price = min(1e6, WHOLE_PEAK * spec.cost_per_km / 1000 / spec.cost_per_day)
        self.drives = expect_empty_drives(problem, m_per_s)
        self.iterations, self.overhead_s = 0, 0.0
        self._annealer, self._random = annealer, Random(seed)
        self._bearings = bearings(annealer)
        first_s = int(trips.earliest_pickup_s.min()) - MARGIN_S
        none = np.zeros((int(trips.latest_dropoff_s.max()) + MARGIN_S - first_s) // STEP_S)
        no_spans = np.zeros((0, 2), dtype=np.int32)
        self._whole = Sector(
            mini_routes,
            no_spans,
            self.drives,
            first_s,
            none,
            none,
            off_peak_effort,
            meter_price,
            trip_s,
            m_per_s,
            seed,
        )
        mini_routes, booked = level_sector(annealer, self._whole, Budget(iterations=0))
        self._take(Pool(mini_routes, booked.spans), none)

    @property
    def highest_load(self) -> float:
        """Over any five minutes, as a plan can shift the peaks that are shorter."""
        steps = 300 // STEP_S
        return float(np.convolve(self._whole.load, np.full(steps, 1 / steps)).max())

    def sectors_for(self, budget: Budget, jobs: Jobs) -> int:
        """Into how many to cut the pool."""
        trips, slots = len(self._bearings), budget.abreast(SECTORS_WHEN_COUNTED, jobs.slots(budget))
        return min(slots * math.ceil(trips / slots / TRIPS_IN_SECTOR[1]), max(2, trips // TRIPS_IN_SECTOR[0]))

    def play(
        self, temperatures: tuple[float, float], count: int, budget: Budget, jobs: Jobs, fine: float = 0
    ) -> None:
        """Cut the pool into `count` new sectors, and anneal each once. `fine` is in mean trip times."""
        began = time.monotonic()
        first = [trip_of(mini[0]) for mini in self.pool.mini_routes]
        parts = [self.pool.take(own) for own in sectors_of(self._bearings[first], count, self._random)]
        sectors = [
            replace(
                self._whole,
                routes=part.mini_routes,
                spans=part.spans,
                sectors=count,
                temperatures=temperatures,
                fine=fine,
                seed=self._random.getrandbits(63),
            )
            for part in parts
        ]
        results = dict(run_apart(jobs, level_sector, self._annealer, sectors, budget))
        routes, rest = zip(*(results[at] for at in range(len(sectors))), strict=True)
        spans, pressures, iterations, seconds = zip(*rest, strict=True)
        self.iterations += sum(max(1, own) for own in iterations)
        self._take(
            Pool([mini for own in routes for mini in own], np.vstack(spans)), np.mean(pressures, axis=0)
        )
        busy_s = sum(seconds) / min(len(sectors), jobs.slots(budget))
        self.overhead_s = max(0, time.monotonic() - began - busy_s)

    def _take(self, pool: Pool, pressure: Floats) -> None:
        self.pool = pool
        load = pool.load(self._whole.first_s, len(pressure))
        self._whole = replace(self._whole, routes=[], load=load, pressure=pressure)


def level_sector(annealer: Annealer, sector: Sector, budget: Budget) -> tuple[list[Route], Leveled]:
    """The sector's new mini routes, and what else came of it."""
    began = time.monotonic()
    leveling = Leveling(
        iterations=int(min(2**60, budget.most_steps(1))),
        first_temperature=sector.temperatures[0] * sector.trip_s,
        last_temperature=sector.temperatures[1] * sector.trip_s,
        meter_price=sector.meter_price,
        meters_per_second=sector.m_per_s,
        off_peak_effort=sector.off_peak_effort,
        fine=sector.fine * sector.trip_s,
        seed=sector.seed,
    )
    routes, spans, pressure, iterations = level(
        annealer.partners,
        sector.routes,
        sector.spans,
        sector.drives.approach,
        sector.drives.onward,
        sector.first_s,
        sector.load,
        sector.pressure,
        sector.sectors,
        leveling,
        budget.stop,
        budget.remaining_s,
    )
    return routes, Leveled(spans.reshape(-1, 2), pressure, iterations, time.monotonic() - began)
