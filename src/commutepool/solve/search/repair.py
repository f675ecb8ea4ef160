"""Fits a changed roster into earlier routes, with pickups held near their earlier times."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from random import Random

import numpy as np

from commutepool._core.search import servable_alone
from commutepool.model.problem import Problem, Route
from commutepool.model.route import trips_of
from commutepool.solve.budget import Budget
from commutepool.solve.candidate import measure
from commutepool.solve.compiled import compile_problem
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.runtime.jobs import Threads
from commutepool.solve.search.annealer import Annealer, Annealing, Style
from commutepool.solve.search.city import LARGE_TRIPS
from commutepool.solve.search.city.leveling import Leveling, can_level
from commutepool.solve.task import Solution, Task

HELD_WITHIN_S = 120
MAKE_ROOM = Style((0.05, 0.05), (500, 500, 500), focus=1.0, stop_when_valid=True, ignores_cost=True)
"""Cold, and only around what is late, so the rest of the plan stays as it is."""
SAVE_COST = Style((0.01, 0.01), (500, 500, 500))
ITERATIONS = 1500
"""A longer attempt may save a vehicle more, but shifts hundreds of pickups for it."""
PERSIST = Style(
    (0.25, 0.08), (300, 300, 300), focus=0.9, stop_when_valid=True, by_time=True, ignores_cost=True
)
"""For a large plan that was given time, and cannot be leveled. An attempt goes on from the last failure."""
ITERATIONS_PER_TRIP = 3
FAR_VEHICLES = 8
"""More new vehicles than this are not won back by making room."""
SPARE_VEHICLES = 2
"""So many more are not worth leveling a large plan for, which shifts most pickups at the peaks."""
ATTEMPTS = 6
"""So many failures in a row end the search for a smaller fleet."""


def hold_pickups(problem: Problem, pickups_s: dict[int, int]) -> Problem:
    """The problem with each of these trips' pickups held within two minutes of its time.

    A window stays wide enough for the trip to be served alone, so the problem always has a plan.
    """
    trips = problem.trips
    held, was_s = np.array(list(pickups_s.items()), dtype=np.int64).reshape(-1, 2).T
    alone_s = problem.stop_time_s + problem.legs.between(trips.origin[held], trips.destination[held])[0]
    early_s, late_s = trips.earliest_pickup_s.copy(), trips.latest_pickup_s.copy()
    first_alone_s = np.maximum(early_s[held], trips.earliest_dropoff_s[held] - alone_s)
    last_alone_s = np.minimum(late_s[held], trips.latest_dropoff_s[held] - alone_s)
    early_s[held] = np.maximum(early_s[held], np.minimum(was_s - HELD_WITHIN_S, last_alone_s))
    late_s[held] = np.minimum(late_s[held], np.maximum(was_s + HELD_WITHIN_S, first_alone_s))
    narrow = replace(problem, trips=replace(trips, earliest_pickup_s=early_s, latest_pickup_s=late_s))
    servable = servable_alone(compile_problem(narrow)) if problem.types else None
    if servable and not all(servable[trip] for trip in pickups_s):  # The types' hours may have changed.
        return hold_pickups(problem, {trip: time_s for trip, time_s in pickups_s.items() if servable[trip]})
    return narrow


def repair(task: Task, vehicles: int, budget: Budget, *, persists: bool = False) -> Solution:
    """A plan for every trip that changes little of the task's start, with few vehicles beyond `vehicles`."""
    problem = task.problem
    annealer = Annealer(problem, task.objective == "cost")
    found = [annealer.complete(task.start or [], budget.seed)]
    budget.report(len(found[0]), problem.distance_m(found[0]))
    cheaper = _cheaper(annealer, found[0], task, budget) if task.objective == "cost" else []
    vehicles, is_large = max(1, vehicles), len(problem.trips) > LARGE_TRIPS

    def keep(plans: Iterable[list[Route]]) -> None:
        for routes in plans:
            found.append(routes)
            budget.report(len(routes), problem.distance_m(routes))

    is_far = is_large and can_level(task) and len(found[0]) > vehicles + FAR_VEHICLES
    keep(
        _ever_fewer(annealer, found[0], vehicles, MAKE_ROOM, ITERATIONS, budget.share(0.05 if is_far else 1))
    )
    if is_large and len(found[-1]) > vehicles + (0 if persists else SPARE_VEHICLES):
        incumbent = Incumbent(task, found[-1], lambda vehicles, distance_m: None)
        if (
            can_level(task)
            and Leveling(annealer, incumbent, budget.quiet(), Threads(), enough=vehicles).run()
        ):
            keep([incumbent.best.routes] if incumbent.best.vehicles < len(found[-1]) else [])
        elif persists:
            length = ITERATIONS_PER_TRIP * len(problem.trips)
            keep(_ever_fewer(annealer, incumbent.best.routes, vehicles, PERSIST, length, budget))
    if task.objective == "cost":  # One vehicle fewer may take a dearer type.
        found = [min(found + cheaper, key=lambda plan: measure(task, plan).rank(task))]
    return Solution(annealer.shorten_walks(found[-1]))


def _ever_fewer(
    annealer: Annealer, routes: list[Route], vehicles: int, style: Style, length: int, budget: Budget
) -> Iterator[list[Route]]:
    """Valid plans, each with fewer vehicles than the one before, down to `vehicles`."""
    trips, random, left = range(len(annealer.problem.trips)), Random(budget.seed), budget.most_steps(1)
    start, failures = routes, 0
    while len(routes) > vehicles and failures < ATTEMPTS and left > 0 and not budget.spent:
        annealing = Annealing(
            style, start, len(routes) - 1, int(min(length, left)), random.getrandbits(63), trips
        )
        outcome = annealer.run(annealing, budget)
        left -= max(1, outcome.iterations)
        if outcome.best:
            start = routes = outcome.best
            failures = 0
            yield routes
        else:
            start, failures = routes if style is MAKE_ROOM else outcome.last, failures + 1


def _cheaper(annealer: Annealer, routes: list[Route], task: Task, budget: Budget) -> list[list[Route]]:
    """Short searches by cost around the newcomers: from `routes`, and from vehicles of their own."""
    old = trips_of(task.start or [])
    if not (new := sorted(set(trips_of(routes)) - set(old))):
        return []
    apart = annealer.complete(task.start or [], budget.seed, old) + annealer.complete([], budget.seed, new)
    iterations = int(min(ITERATIONS, budget.most_steps(2)))
    annealings = (
        Annealing(SAVE_COST, start, len(start), iterations, budget.seed, seeds=new)
        for start in (routes, apart)
    )
    return [best for annealing in annealings if (best := annealer.run(annealing, budget).best)]
