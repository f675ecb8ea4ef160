"""Raises the bound on the distance or the cost with the flow LP, and turns its solutions into plans."""

import math
from dataclasses import dataclass, replace

from commutepool._core.bounds import MiniRoutes
from commutepool.model.problem import Problem, Route
from commutepool.model.rules import PAPER_CAPACITY
from commutepool.solve.bounds.flow_dive import dive
from commutepool.solve.bounds.flow_lp import FlowLp, Round
from commutepool.solve.bounds.flow_pricing import Listing
from commutepool.solve.bounds.labeled import labeled_bounds
from commutepool.solve.bounds.listed import listed_bounds
from commutepool.solve.bounds.meter import LAST_STEPS, Meter
from commutepool.solve.bounds.relax import on_true_legs, relax
from commutepool.solve.bounds.tariffs import tariffs_of
from commutepool.solve.compiled import compile_problem
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search.annealer import Annealer, Annealing, Style
from commutepool.solve.search.driver import merge
from commutepool.solve.search.portfolio import EJECT_PATIENTLY, SHORTEN_ON_TIME

FIRST_STEPS = 3 * 10**6
"""What listing one trip's mini routes may take, before labeling has had its turn."""
MARGIN = 0.01
"""Far more than the rounding error in a sum of some thousand duals."""
SPARED = 0.02
"""With no more than this share of the trips left out, listing still proves more than labeling."""
LARGE_TRIPS = 300
"""With more, these dives find a smaller fleet sooner than those of the route LP, and so try that first."""
LONGER = 1.2
"""A smaller fleet is not expected to drive more than this times as far."""
SHARES = (0.05, 0.01, 0.005, 0.02)
"""Of the mini routes, for each step of the dives for one fleet."""
SMALLER_DIVES = 2
TRIPS_PER_DIVE = 50
"""With fewer trips, two dives would pin the same."""
MEND = Style((0.1, 0.05), (30, 100, 5000), focus=1, stop_when_valid=True)
EJECT = replace(EJECT_PATIENTLY[1], focus=1)
POLISH = replace(SHORTEN_ON_TIME, temperatures=(0.04, 0.005))
ITERATIONS_PER_TRIP, ITERATIONS_PER_FLOW_STEP = 50, 3000


@dataclass(frozen=True, eq=False)
class Front:
    """The solved LP of one fleet, what a round took of the meter, and the shares of its next dives."""

    lp: FlowLp
    round_cost: float
    shares: list[float]


class FlowProof:
    """Bounds the cost under the cost objective, and else the distance. `problem` has the rules as stated."""

    def __init__(self, incumbent: Incumbent, problem: Problem, meter: Meter) -> None:
        self._incumbent, self._problem, self._meter = incumbent, problem, meter
        self._objective, best = incumbent.task.objective, incumbent.best
        by_cost = self._objective == "cost"
        self._unit = (1 + best.distance_m) / best.cost if by_cost and best.cost else 1
        self._tariffs = tariffs_of(problem, "cost" if by_cost else "distance", self._unit)

    def run(self) -> None:
        """List the mini routes or, if they are too many, label them under looser rules."""
        if self._proved >= self._best or self._list(FIRST_STEPS, SPARED):
            return
        relaxed = relax(self._problem, timed_stops=False)
        for last in labeled_bounds(
            relaxed, self._tariffs, self._meter, self._best, self._most_vehicles, lambda: self._proved
        ):
            self._record(last)
        if self._problem.capacity <= PAPER_CAPACITY:  # No larger party can be listed.
            self._list(LAST_STEPS, 0)

    @property
    def _best(self) -> float:
        best = self._incumbent.best
        return self._unit * best.cost if self._objective == "cost" else best.distance_m

    @property
    def _proved(self) -> float:
        incumbent = self._incumbent
        return self._unit * (
            (incumbent.cost_bound if self._objective == "cost" else incumbent.distance_bound_m) or 0
        )

    def _most_vehicles(self) -> int | None:
        return self._incumbent.best.vehicles if self._objective == "fleet" else None

    def _record(self, last: Round) -> None:
        if self._objective == "cost":
            self._incumbent.prove_cost(max(0, last.bound - MARGIN) / self._unit)
            return
        own = None if last.fleet is None else int(last.fleet)
        # The same duals hold for any other fleet, at their price for a vehicle.
        for fleet in {own, self._most_vehicles()}:
            bound = last.bound - last.fleet_price * ((fleet or 0) - (own or 0))
            if bound > self._proved:
                self._incumbent.prove_distance(math.ceil(bound - MARGIN), max_vehicles=fleet)

    def _list(self, max_steps: int, spared: float) -> bool:
        """Return whether the mini routes could be listed, and then solve the LP over them."""
        relaxed, exact = relax(self._problem), on_true_legs(self._problem)
        table = MiniRoutes(
            compile_problem(relaxed), compile_problem(exact) if exact else None, by_distance=True
        )
        listed = self._meter.list_most(table, len(relaxed.trips), max_steps, spared)
        if listed is None:
            return False
        if exact and not listed.all():  # A bound for some trips needs the relaxed rules.
            table, exact = MiniRoutes(compile_problem(relaxed), by_distance=True), None
            if (listed := self._meter.list_most(table, len(listed), max_steps, spared)) is None:
                return False
        lp = FlowLp(
            exact or relaxed,
            self._tariffs,
            Listing(table),
            self._meter,
            self._best,
            covered=None if listed.all() else listed,
        )
        self._close_gap(lp)
        return True

    def _close_gap(self, lp: FlowLp) -> None:
        """Dive for a smaller fleet while that works, and else take turns with dives for the same one."""
        incumbent, fronts = self._incumbent, dict[int | None, Front]()
        fewer = 2 if len(self._problem.trips) > LARGE_TRIPS else 0
        while True:
            fleet = self._most_vehicles()
            aim = fleet and max(fleet - fewer, incumbent.vehicles_bound or 1)
            if aim not in fronts:
                fronts[aim] = self._climb(lp.copy(), aim, warm=bool(fronts))
            front = fronts[aim]
            if aim == fleet and (not front.shares or self._best - self._proved < 1):
                return
            if front.shares:
                lp, most = front.lp, aim or incumbent.task.max_vehicles
                self._offer(dive(lp, most, front.shares.pop(0), front.round_cost))
            fewer = 1 if aim is None or incumbent.best.vehicles <= aim else (fleet or 0) - aim - 1

    def _climb(self, lp: FlowLp, fleet: int | None, *, warm: bool) -> Front:
        def goal() -> float:
            return self._best * (1 if fleet == self._most_vehicles() else LONGER) - 1 + MARGIN

        left, rounds = self._meter.left, 1
        for last in listed_bounds(lp, goal, fleet, warm=warm):
            self._record(last)
            rounds += 1
        shares = list(SHARES[: 1 + len(self._problem.trips) // TRIPS_PER_DIVE])
        if fleet != self._most_vehicles():
            shares = shares[:SMALLER_DIVES]
        return Front(lp, (left - self._meter.left) / rounds if math.isfinite(left) else 0, shares)

    def _offer(self, routes: list[Route]) -> None:
        """Mend the routes as gently as can be. Heat would undo what the LP has found."""
        incumbent, budget, trips = self._incumbent, self._meter.budget, range(len(self._problem.trips))
        annealer = Annealer(incumbent.task.problem, self._objective == "cost")
        iterations = ITERATIONS_PER_TRIP * len(trips)
        annealing = Annealing(MEND, routes, max(1, len(routes)), 2 * iterations, budget.seed, trips)
        mended = annealer.run(annealing, budget).best
        if not mended and len(routes) <= incumbent.best.vehicles:
            mended = annealer.run(replace(annealing, style=EJECT, iterations=6 * iterations), budget).best
        if mended:
            merge(annealer, incumbent, mended)
            polish = replace(annealing, style=POLISH, routes=mended, iterations=iterations)
            merge(annealer, incumbent, annealer.run(polish, budget).best or mended)
        self._meter.count(3 * iterations // ITERATIONS_PER_FLOW_STEP)
