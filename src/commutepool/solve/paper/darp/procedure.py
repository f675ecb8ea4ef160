"""The DARP procedure for commuters: the fleet first and then distance, each as an LP and then as a MIP."""

from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np

from commutepool.model.plan import Statistics
from commutepool.model.problem import Problem, Route
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.lp.column_generation import rounded_up
from commutepool.solve.paper import Path
from commutepool.solve.paper.darp.column_generation import Generation, Pause
from commutepool.solve.paper.darp.master import Goal, Master, best_cover
from commutepool.solve.paper.darp.network import Network, commuter_network
from commutepool.solve.paper.darp.peak_bound import peak_bounds
from commutepool.solve.paper.darp.repair import repair
from commutepool.solve.search import search
from commutepool.solve.task import Solution, Task

# Each is a share of the time that is left when its step begins.
SEARCH_SHARE = 0.2
REORDER_SHARE = 0.15
PEAK_SHARE = 0.3
FLEET_SHARE = 0.2
COLD_FLEET_SHARE = 0.6
LP_SHARE = 0.85
MIP_SHARE = 0.8
LAST_SHARE = 0.95
PUBLISHED_LP_SHARE = 0.75
ROUNDS_SHARE = 0.7
"""No round starts after this share of an LP's time, which leaves the rest for exact pricing to end."""

# In a counted budget, the work of each step for one iteration of the search.
LABELS_PER_ITERATION = 20
LEAST_LABELS = 100_000
ITERATIONS_PER_REORDERING = 4
ITERATIONS_PER_NODE = 1000

REPAIR_ITERATIONS_PER_TRIP = 10
REORDER_HEAT = 0.03
SPARE_VEHICLES = 2
GUESSED_SHARE = 0.8
"""The first guess at the duals spreads this share of the plan's distance over its trips."""
PHASES = ("search", "graph", "peak", "master", "pricing", "mip")


def solve(task: Task, budget: Budget) -> Solution:
    """The best plan found, whose routes may mix pickups and drop-offs, with bounds over all such plans."""
    budget = budget.timed(*PHASES)
    procedure = _Procedure(task, budget)
    if not budget.spent:
        procedure.run(budget)
        procedure.use_what_is_left(budget)
    solution = procedure.incumbent.solution()
    return replace(solution, statistics=procedure.statistics() | budget.seconds)


def paper_seeds(problem: Problem) -> list[Route]:
    """A vehicle for each commuter's direct trips, or one for each trip where the stay is too short."""
    trips, routes = problem.trips, list[Route]()
    for trip in np.lexsort([trips.outbound, trips.commuter]).tolist():
        last = routes[-1][-1] >> 1 if routes else None
        if last is not None and trips.commuter[last] == trips.commuter[trip]:
            step_s = problem.stop_time_s + problem.matrix.time_s[trips.destination[last], trips.origin[trip]]
            if trips.latest_dropoff_s[last] + step_s <= trips.earliest_pickup_s[trip]:
                routes[-1] += [2 * trip, 2 * trip + 1]
                continue
        routes.append([2 * trip, 2 * trip + 1])
    return routes


class _Procedure:
    """One run. It has a valid plan from the start, and the columns that one stage hands to the next."""

    def __init__(self, task: Task, budget: Budget) -> None:
        self._task, self._counts = task, Counter(columns=0, iterations=0, labels=0)
        start = paper_seeds(task.problem)
        self._columns: list[Path] = [tuple(route) for route in start]
        if not task.cold_start:
            with budget.timing("search"):
                # The search only knows mini routes, and the task's start may be in free order.
                start = search(replace(task, start=None), budget.share(SEARCH_SHARE)).routes
        self.incumbent = Incumbent(task, start, budget.report, budget.report_bound)
        if task.start is not None:
            self.incumbent.offer(task.start)
        self._bounds: dict[Goal, int] = {}
        self._figures: Statistics = {"edges": None, "lp_value": None}

    def run(self, budget: Budget) -> None:
        task, incumbent = self._task, self.incumbent
        with budget.timing("graph"):
            network = self._network
        self._figures["edges"] = int(network.edges.sum())
        if task.as_published:
            self._run_as_published(network, budget)
            return
        if not task.cold_start:
            self._reorder(network, budget.share(REORDER_SHARE))
        if task.objective == "distance":
            if task.cold_start:
                self._repair([], network.trips, budget.share(REORDER_SHARE))
            self._figures["lp_value"] = self._stage(Goal(False, network.trips), budget)
            return
        if task.bounds:
            self._bound_by_peak(budget.share(PEAK_SHARE))
        share = COLD_FLEET_SHARE if task.cold_start else FLEET_SHARE
        self._figures["lp_value"] = self._stage(Goal(True, network.trips), budget.share(share))
        self._figures["distance_lp_value"] = self._stage(Goal(False, incumbent.best.vehicles), budget)

    def _run_as_published(self, network: Network, budget: Budget) -> None:
        """Section 6.3: both LPs, the second within the first one's fleet, and then both MIPs."""
        by_fleet, generating = self._task.objective == "fleet", budget.share(PUBLISHED_LP_SHARE)
        lp_value = self._figures["lp_value"] = self._relax(Goal(by_fleet, network.trips), generating)
        if by_fleet and lp_value is not None:
            self._figures["distance_lp_value"] = self._relax(Goal(False, rounded_up(lp_value)), generating)
        if by_fleet:
            self._cover(Goal(True, network.trips), budget)
        self._cover(Goal(False, self.incumbent.best.vehicles if by_fleet else network.trips), budget)

    def use_what_is_left(self, budget: Budget) -> None:
        if not (self._task.cold_start or self.incumbent.is_optimal or budget.spent):
            self._reorder(self._network, replace(budget.share(LAST_SHARE), seed=budget.seed + 1))

    @cached_property
    def _network(self) -> Network:
        return commuter_network(self._task.problem)

    def statistics(self) -> Statistics:
        def gap(value: int, bound: int | None) -> float | None:
            return None if bound is None else (value - bound) / max(value, 1)

        best = self.incumbent.best
        vehicles, distance_m = self.incumbent.vehicles_bound, self.incumbent.distance_bound_m
        figures = self._figures | self._counts
        if self._task.objective == "fleet":
            figures |= {"bound": vehicles, "gap": gap(best.vehicles, vehicles)}
            figures |= {"distance_bound": distance_m, "distance_gap": gap(best.distance_m, distance_m)}
        else:
            figures |= {"bound": distance_m, "gap": gap(best.distance_m, distance_m)}
        return figures

    def _reorder(self, network: Network, budget: Budget) -> None:
        """Shorten the best plan with routes that mix pickups and drop-offs."""
        spare: list[Route] = [[]] * (SPARE_VEHICLES if self._task.objective == "distance" else 0)
        with budget.timing("search"):
            routes = [*self.incumbent.best.routes, *spare]
            found = network.search(routes, REORDER_HEAT, budget.in_steps(ITERATIONS_PER_REORDERING))
        self.incumbent.offer(found.best or self.incumbent.best.routes)

    def _bound_by_peak(self, budget: Budget) -> None:
        counts = Counter[str]()  # Apart, so that the statistics count the paper's two stages.
        with budget.timing("peak"):
            self.incumbent.prove_vehicles(1)
            for vehicles in peak_bounds(self._task.problem, counts, budget.timed(), _pause(counts, budget)):
                self.incumbent.prove_vehicles(vehicles)
                if self.incumbent.fleet_is_proved:
                    break

    def _stage(self, goal: Goal, budget: Budget) -> float | None:
        """Solve one objective's LP and then its MIP. Return the LP's value."""
        lp_value = self._relax(goal, budget.share(LP_SHARE))
        self._cover(goal, budget.share(MIP_SHARE))
        return lp_value

    def _relax(self, goal: Goal, budget: Budget) -> float | None:
        """Generate columns as far as the budget allows, record the bound, and return the LP's value."""
        if budget.spent:
            return None
        task, best = self._task, self.incumbent.best
        pause = _pause(self._counts, budget, 1 if task.as_published else ROUNDS_SHARE)
        master = Master(self._network, goal, as_published=task.as_published)
        master.add([*best.routes, *self._columns])
        known = (self.incumbent.vehicles_bound or 1) if goal.count_vehicles else 0
        generation = Generation(
            master, self._counts, interior=np.random.default_rng(budget.seed), known=known
        )
        if not goal.count_vehicles and not task.as_published:
            direct_m = 1 + master.network.direct
            guess = GUESSED_SHARE * best.distance_m * direct_m / direct_m.sum()
            generation.approach(guess, best.vehicles, budget, pause)
            master.add(best.routes)  # The box may have dropped every cover of the trips.
        generation.run(budget, pause)
        if task.bounds and not generation.converged and not task.as_published:
            generation.prove(budget)
        with budget.timing("master"):
            lp = master.solve(budget) or generation.lp
        self._columns = master.routes
        self._figures[self._key(goal, "converged")] = generation.converged
        bound = self._bounds[goal] = max(known, rounded_up(generation.bound))
        if task.bounds and goal.count_vehicles:
            self.incumbent.prove_vehicles(bound)
        elif task.bounds and bound > 0:
            most = goal.max_vehicles if task.objective == "fleet" else None
            self.incumbent.prove_distance(bound, max_vehicles=most)
        return None if lp is None else lp.objective

    def _cover(self, goal: Goal, budget: Budget) -> None:
        """Solve the MIP over the columns, unless the best plan meets this goal's bound."""
        best = self.incumbent.best
        finished = self._bounds.get(goal, 0) >= (best.vehicles if goal.count_vehicles else best.distance_m)
        if not finished and not budget.spent:
            with budget.timing("mip"):
                nodes = budget.in_steps(ITERATIONS_PER_NODE)
                cover, finished = best_cover(self._network, goal, self._columns, best.routes, nodes)
                if cover:
                    self._repair(cover, len(cover) if goal.count_vehicles else goal.max_vehicles, budget)
        self._figures[self._key(goal, "mip_finished")] = finished

    def _key(self, goal: Goal, name: str) -> str:
        """A statistic's name, which sets the second stage of the fleet objective apart."""
        return f"distance_{name}" if self._task.objective == "fleet" and not goal.count_vehicles else name

    def _repair(self, columns: list[Path], vehicles: int, budget: Budget) -> None:
        iterations = 0 if self._task.as_published else REPAIR_ITERATIONS_PER_TRIP * self._network.trips
        if routes := repair(self._network, columns, vehicles, replace(budget, iterations=iterations)):
            self.incumbent.offer(routes)


def _pause(counts: Counter[str], budget: Budget, share: float = ROUNDS_SHARE) -> Pause:
    """Whether an LP that begins now has had its rounds."""
    rounds, free = budget.share(share), counts["labels"] + LEAST_LABELS
    return lambda: not rounds.allows((counts["labels"] - free) / LABELS_PER_ITERATION)
