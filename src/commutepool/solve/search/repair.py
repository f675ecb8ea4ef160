"""Fits a changed roster into earlier routes, with pickups held near their earlier times."""

from dataclasses import replace
from random import Random

import numpy as np

from commutepool._core.search import servable_alone
from commutepool.model.problem import Problem, Route
from commutepool.model.route import trips_of
from commutepool.solve.budget import Budget
from commutepool.solve.candidate import measure
from commutepool.solve.compiled import compile_problem
from commutepool.solve.search.annealer import Annealer, Annealing, Style
from commutepool.solve.task import Solution, Task

HELD_WITHIN_S = 120
MAKE_ROOM = Style((0.05, 0.05), (500, 500, 500), focus=1.0, stop_when_valid=True, ignores_cost=True)
"""Cold, and only around what is late, so the rest of the plan stays as it is."""
SAVE_COST = Style((0.01, 0.01), (500, 500, 500))
ITERATIONS = 1500
"""Of the first attempts. A longer one may save a vehicle more, but shifts hundreds of pickups for it."""
MOST_ITERATIONS_PER_TRIP = 4
"""Each failure doubles the length of the attempts, up to this."""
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


def repair(task: Task, vehicles: int, budget: Budget) -> Solution:
    """A plan for every trip that changes little of the task's start, with few vehicles beyond `vehicles`."""
    problem = task.problem
    annealer, random = Annealer(problem, task.objective == "cost"), Random(budget.seed)
    routes, failures = annealer.complete(task.start or [], budget.seed), 0
    budget.report(len(routes), problem.distance_m(routes))
    left, found = budget.most_steps(1), [routes]
    length, longest = ITERATIONS, max(ITERATIONS, MOST_ITERATIONS_PER_TRIP * len(problem.trips))
    while len(routes) > max(1, vehicles) and failures < ATTEMPTS and left > 0 and not budget.spent:
        annealing = Annealing(
            MAKE_ROOM, routes, len(routes) - 1, int(min(length, left)), random.getrandbits(63)
        )
        outcome = annealer.run(annealing, budget)
        left -= max(1, outcome.iterations)
        if outcome.best:
            routes, failures = outcome.best, 0
            found.append(routes)
            budget.report(len(routes), problem.distance_m(routes))
        else:
            failures, length = failures + 1, min(2 * length, longest)
    if task.objective == "cost":  # One vehicle fewer may take a dearer type.
        found += _cheaper(annealer, found[0], task, budget)
        routes = min(found, key=lambda plan: measure(task, plan).rank(task))
    return Solution(annealer.shorten_walks(routes))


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
