"""The DARP procedure for commuters: the fleet first and then distance, each as an LP and then as a MIP."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from commutepool.model.plan import Statistics
from commutepool.model.problem import Problem, Route
from commutepool.solve.budget import Budget
from commutepool.solve.darp.column_generation import ColumnGeneration, Pause, Work, rounded_up
from commutepool.solve.darp.greedy_plan import greedy_plan
from commutepool.solve.darp.integer_plan import integer_plan
from commutepool.solve.darp.master import Column, Goal, Master
from commutepool.solve.darp.network import Network, commuter_network
from commutepool.solve.darp.peak_bound import peak_bounds
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search import search
from commutepool.solve.task import Solution, Task

# Each is a share of the time that is left when its step begins.
SEARCH_SHARE = 0.2
REORDER_SHARE = 0.15
GREEDY_SHARE = 0.3
PEAK_SHARE = 0.3
FLEET_SHARE = 0.2
COLD_FLEET_SHARE = 0.6
LP_SHARE = 0.85
MIP_SHARE = 0.8
LAST_SHARE = 0.95
ROUNDS_SHARE = 0.7
"""No round starts after this share of an LP's time, which leaves the rest for exact pricing to end."""

# Under `budget.iterations`, the work of each step for one iteration of the search.
LABELS_PER_ITERATION = 20
LEAST_LABELS = 100_000
ITERATIONS_PER_REORDERING = 4
ITERATIONS_PER_NODE = 1000

REORDER_HEAT = 0.03
SPARE_VEHICLES = 2
GREEDY_PRIZE = 2
"""A trip is worth its direct distance there and back to a greedy plan."""
GUESSED_SHARE = 0.8
"""The first guess at the duals spreads this share of the plan's distance over its trips."""
PHASES = ("search", "graph", "peak", "master", "pricing", "mip")


def solve(task: Task, budget: Budget) -> Solution:
    """The best plan found, whose routes may mix pickups and drop-offs, with bounds over all such plans."""
    procedure = _Procedure(task, budget)
    if not budget.spent:
        procedure.run(budget)
        procedure.use_what_is_left(budget)
    solution = procedure.incumbent.solution()
    return replace(solution, statistics=procedure.statistics())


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
        self._task, self._work = task, Work()
        start = paper_seeds(task.problem)
        self._columns: list[Column] = [tuple(route) for route in start]
        if not task.cold_start:
            with self._work.timing("search"):
                # The search only knows mini routes, and the task's start may be in free order.
                start = search(replace(task, start=None), budget.share(SEARCH_SHARE)).routes
        self.incumbent = Incumbent(task, start, budget.report)
        if task.start is not None:
            self.incumbent.offer(task.start)
        self._figures: Statistics = {"edges": None, "lp_value": None}

    def run(self, budget: Budget) -> None:
        task, incumbent = self._task, self.incumbent
        with self._work.timing("graph"):
            network = self._network
        self._figures["edges"] = int(network.edges.sum())
        if not task.cold_start:
            self._reorder(network, budget.share(REORDER_SHARE))
        if task.objective == "distance":
            if task.cold_start:
                with self._work.timing("pricing"):
                    incumbent.offer(
                        greedy_plan(network, GREEDY_PRIZE * network.direct, budget.share(GREEDY_SHARE))
                    )
            self._figures["lp_value"] = self._stage(network, Goal(False, network.trips), budget)
            return
        if task.bounds:
            self._bound_by_peak(budget.share(PEAK_SHARE))
        share = COLD_FLEET_SHARE if task.cold_start else FLEET_SHARE
        self._figures["lp_value"] = self._stage(network, Goal(True, network.trips), budget.share(share))
        self._figures["distance_lp_value"] = self._stage(
            network, Goal(False, incumbent.best.vehicles), budget
        )

    def use_what_is_left(self, budget: Budget) -> None:
        if not (self._task.cold_start or self.incumbent.is_optimal or budget.spent):
            self._reorder(self._network, replace(budget.share(LAST_SHARE), seed=budget.seed + 1))

    @cached_property
    def _network(self) -> Network:
        return commuter_network(self._task.problem)

    def statistics(self) -> Statistics:
        def gap(value: int, bound: int | None) -> float | None:
            return None if bound is None else (value - bound) / max(value, 1)

        work, best = self._work, self.incumbent.best
        vehicles, distance_m = self.incumbent.vehicles_bound, self.incumbent.distance_bound_m
        figures = self._figures | {
            "columns": work.columns,
            "iterations": work.iterations,
            "labels": work.labels,
        }
        if self._task.objective == "fleet":
            figures |= {"bound": vehicles, "gap": gap(best.vehicles, vehicles)}
            figures |= {"distance_bound": distance_m, "distance_gap": gap(best.distance_m, distance_m)}
        else:
            figures |= {"bound": distance_m, "gap": gap(best.distance_m, distance_m)}
        return figures | {f"{phase}_s": round(work.seconds[phase], 3) for phase in PHASES}

    def _reorder(self, network: Network, budget: Budget) -> None:
        """Shorten the best plan with routes that mix pickups and drop-offs."""
        spare: list[Route] = [[]] * (SPARE_VEHICLES if self._task.objective == "distance" else 0)
        iterations = budget.iterations and budget.iterations // ITERATIONS_PER_REORDERING
        with self._work.timing("search"):
            routes = [*self.incumbent.best.routes, *spare]
            found = network.core.search(
                routes, REORDER_HEAT, iterations, budget.seed, budget.stop, budget.remaining_s
            )
        self.incumbent.offer(found.best or self.incumbent.best.routes)

    def _bound_by_peak(self, budget: Budget) -> None:
        work = Work()  # Apart, so that the statistics count the paper's two stages.
        with self._work.timing("peak"):
            self.incumbent.prove_vehicles(1)
            for vehicles in peak_bounds(self._task.problem, work, budget, _pause(work, budget)):
                self.incumbent.prove_vehicles(vehicles)
                if self.incumbent.fleet_is_proved:
                    break

    def _stage(self, network: Network, goal: Goal, budget: Budget) -> float | None:
        """Generate columns for one objective, record its bound and solve its MIP. Return the LP's value."""
        if budget.spent:
            return None
        task, incumbent = self._task, self.incumbent
        master = Master(network, goal)
        master.add([*incumbent.best.routes, *self._columns])
        generation = ColumnGeneration(master, self._work, interior=np.random.default_rng(budget.seed))
        bound = self._generate(generation, budget.share(LP_SHARE))
        with self._work.timing("master"):
            lp = master.solve(budget) or generation.lp  # Pricing may have used up the LP's own time.
        self._columns = master.routes
        if task.bounds and goal.count_vehicles:
            incumbent.prove_vehicles(bound)
        elif task.bounds and bound > 0:
            incumbent.prove_distance(
                bound, max_vehicles=goal.max_vehicles if task.objective == "fleet" else None
            )

        best, budget = incumbent.best, budget.share(MIP_SHARE)
        if bound < (best.vehicles if goal.count_vehicles else best.distance_m):
            if budget.iterations is not None:
                budget = replace(budget, iterations=1 + budget.iterations // ITERATIONS_PER_NODE)
            with self._work.timing("mip"):
                incumbent.offer(
                    integer_plan(network, goal, master.routes, best.routes, budget) or best.routes
                )
        return None if lp is None else lp.objective

    def _generate(self, generation: ColumnGeneration, budget: Budget) -> int:
        """Solve a stage's LP as far as the budget allows, and return the bound."""
        master, pause, known = generation.master, _pause(self._work, budget), 0
        if master.goal.count_vehicles:
            known = self.incumbent.vehicles_bound or 1
        else:
            direct_m = 1 + master.network.direct
            guess = GUESSED_SHARE * self.incumbent.best.distance_m * direct_m / direct_m.sum()
            generation.approach(guess, self.incumbent.best.vehicles, budget, pause)
            master.add(self.incumbent.best.routes)  # The box may have dropped every cover of the trips.
        # Costs are whole, so this is the paper's rule: stop when ceil(z) - bound < 1.
        generation.run(budget, lambda value, bound: max(known, rounded_up(bound)) >= rounded_up(value), pause)
        if self._task.bounds and not generation.solved:
            generation.prove(budget)
        return max(known, rounded_up(generation.bound))


def _pause(work: Work, budget: Budget) -> Pause:
    """Whether an LP that begins now has had its rounds."""
    rounds, labels = budget.share(ROUNDS_SHARE), np.inf
    if budget.iterations is not None:
        labels = work.labels + LEAST_LABELS + LABELS_PER_ITERATION * budget.iterations
    return lambda: rounds.spent or work.labels >= labels
