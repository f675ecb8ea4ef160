"""Solves each part of a setup, side by side, and puts the plan together."""

import threading
from dataclasses import replace

import numpy as np

from commutepool.model.arrays import Indices
from commutepool.model.legs import DenseLegs
from commutepool.model.plan import Plan
from commutepool.model.problem import Route
from commutepool.model.route import renumbered, trip_of
from commutepool.planning.assemble import assemble
from commutepool.planning.goal_of import goal_of
from commutepool.planning.other_legs import other_legs_of
from commutepool.planning.share_counts import has_counts_to_share, shared_out, types_used, with_bounds_of
from commutepool.planning.time_limit import before_assembly
from commutepool.planning.trip_names import routes_in
from commutepool.prepare.setup import Part, Setup
from commutepool.solve.budget import Budget
from commutepool.solve.keep_order import is_whole_plan
from commutepool.solve.methods import METHODS, solve_by
from commutepool.solve.runtime.jobs import Jobs, Threads
from commutepool.solve.task import Solution, Task

FIRST_SHARE = 0.7
"""Of the time, for a round after which the parts may have to share out the vehicles anew."""


def solve_setup(
    setup: Setup, budget: Budget, start: Plan | list[Route] | None = None, jobs: Jobs | None = None
) -> Plan:
    """A checked plan without road shapes. It is no worse than `start`, if that is valid for this setup."""
    routes = routes_in(setup, start)[0] if isinstance(start, Plan) else start or []
    solving, jobs = before_assembly(setup, budget), jobs or Threads()
    if has_counts_to_share(setup):
        setup, solutions = _within_counts(setup, solving, routes, jobs)
    else:
        solutions = solve_parts(setup, solving, routes, jobs)
    return replace(assemble(setup, solutions, workers=budget.workers), interrupted=budget.stop.is_set())


def _within_counts(
    setup: Setup, budget: Budget, start: list[Route], jobs: Jobs
) -> tuple[Setup, list[Solution]]:
    """Each part is solved with the whole counts to draw on, and then again where the shares must change."""
    firsts = solve_parts(setup, budget.share(FIRST_SHARE), start, jobs)
    parts, solutions = list(setup.parts), list(firsts)
    used = np.array([types_used(setup, part, found) for part, found in zip(parts, solutions, strict=True)])
    for share in (FIRST_SHARE, 1):
        if again := shared_out(setup, used, solutions):
            some = replace(setup, parts=tuple(again.values()), settings=replace(setup.settings, bounds=False))
            routes = [route for at in again for route in solutions[at].routes]
            for at, found in zip(
                again, solve_parts(some, budget.share(share).quiet(), routes, jobs), strict=True
            ):
                parts[at], solutions[at] = (
                    again[at],
                    with_bounds_of(firsts[at], found, setup.settings.objective),
                )
                used[at] = types_used(setup, parts[at], found)
    return replace(setup, parts=tuple(parts)), solutions


def solve_parts(setup: Setup, budget: Budget, start: list[Route], jobs: Jobs) -> list[Solution]:
    """One solution for each part, in the whole problem's trip numbers."""
    settings = setup.settings
    tasks = [_task(setup, part, start) for part in setup.parts]
    if len(tasks) == 1:
        found = solve_by(settings.method, tasks[0], budget, jobs)
        return [
            found
            if len(setup.parts[0].trips) == len(setup.problem.trips)
            else _renumber(found, setup.parts[0].trips)
        ]

    # Until its job is done, a neighborhood counts as it starts, or as driving alone.
    solutions = [
        _renumber(Solution(task.start or []), part.trips)
        for task, part in zip(tasks, setup.parts, strict=True)
    ]
    figures = [_figures(setup, task, task.start) for task in tasks]
    lock = threading.Lock()

    def keep(at: int, solution: Solution) -> None:
        with lock:
            solutions[at] = _renumber(solution, setup.parts[at].trips)
            budget.checkpoint([route for part in solutions for route in part.routes])

    def solve_here(method: str, at: int, own: Budget) -> Solution:
        """On this machine, a long job's plans reach the checkpoint before it ends."""
        return solve_by(method, tasks[at], replace(own, checkpoint=lambda routes: keep(at, Solution(routes))))

    if isinstance(jobs, Threads):
        finished = jobs.run(solve_here, settings.method, range(len(tasks)), budget)
    else:
        finished = jobs.run(solve_by, settings.method, tasks, budget)
    for at, solution in finished:
        keep(at, solution)
        figures[at] = _figures(setup, tasks[at], solution.routes)
        budget.report(*map(sum, zip(*figures, strict=True)))
    return solutions


def _task(setup: Setup, part: Part, start: list[Route]) -> Task:
    settings, problem = setup.settings, setup.problem_of(part)
    if settings.group_size is not None and not (
        len(part.trips) == len(problem.trips) and isinstance(problem.legs, DenseLegs)
    ):
        problem = problem.part(part.trips)
    number = {trip: at for at, trip in enumerate(part.trips.tolist())} if start else {}
    routes = [renumbered(route, number) for route in start if all(trip_of(stop) in number for stop in route)]
    task = Task(
        problem,
        settings.objective,
        routes or None,
        settings.bounds,
        settings.cold_start or settings.as_published,
        settings.max_vehicles,
        settings.as_published,
        other_legs=other_legs_of(setup),
        goal=goal_of(setup, part.trips),
    )
    usable = METHODS[settings.method].repairs_start or is_whole_plan(task, settings.shape)
    return task if usable else replace(task, start=None)


def _figures(setup: Setup, task: Task, routes: list[Route] | None) -> tuple[int, int]:
    problem, trips = task.problem, task.problem.trips
    if routes is None:
        return len(np.unique(trips.commuter)), int(
            problem.legs.between(trips.origin, trips.destination)[1].sum()
        )
    return len(routes), problem.distance_m(routes, depot_legs=setup.settings.shape != "carpool")


def _renumber(solution: Solution, trips: Indices) -> Solution:
    number = trips.tolist()
    own = solution.bottleneck
    bottleneck = own and replace(own, trips=tuple(number[trip] for trip in own.trips))
    return replace(
        solution,
        routes=[renumbered(route, number) for route in solution.routes],
        bottleneck=bottleneck,
        unserved={number[trip]: reason for trip, reason in solution.unserved.items()},
        pickups_s={number[trip]: time_s for trip, time_s in solution.pickups_s.items()},
    )
