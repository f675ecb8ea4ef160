"""Turns any problem into a plain one, whose bounds hold for it. See docs/bounds.md."""

from dataclasses import replace

import numpy as np

from commutepool.model.arrays import Indices, Ints
from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.closure import closure


def as_stated(problem: Problem) -> Problem:
    """The problem under the rules as stated, where the search was given tighter ones."""
    looser = problem.relaxation
    if looser is None:
        return problem
    points = looser.meeting_points or problem.meeting_points
    return replace(looser, depot=problem.depot, types=looser.types or problem.types, meeting_points=points)


def home_options(problem: Problem) -> Indices:
    """A row for each trip, with its door and its meeting points. The door also fills the row up."""
    doors = problem.trips.home[:, None].astype(np.int64)
    if problem.meeting_points is None:
        return doors
    points = problem.meeting_points.place
    return np.hstack([doors, np.where(points < 0, doors, points)])


def relax(problem: Problem, *, timed_stops: bool = True) -> Problem:
    """One vehicle type, one depot and no meeting points, on legs that no chain of stops can beat.

    Every valid route is valid here too and no longer, also with any of its trips left out, if a vehicle may
    wait before a drop-off. Unless `timed_stops`, a chain's stops count as taking no time.
    """
    # A vehicle can pass a charger without a stop.
    via_s = problem.stop_time_s if timed_stops and not _has_range(problem) else 0
    options = home_options(problem)

    def least(matrix: Ints, via: int) -> Ints:
        # Chains come first. Afterward they could leap from each of a rider's meeting points to any other.
        matrix = closure(matrix, via)
        for side in (matrix, matrix.T) if options.shape[1] > 1 else ():
            np.minimum.at(side, options[:, 0], side[options].min(axis=1))
        return matrix

    legs = problem.matrix
    return _plain(problem, DenseLegs(least(legs.time_s, via_s), least(legs.distance_m, 0)))


def on_true_legs(problem: Problem) -> Problem | None:
    """As `relax`, but with the legs as given. None where a route may use other places than its trips' own."""
    return None if problem.meeting_points or _has_range(problem) else _plain(problem, problem.matrix)


def _has_range(problem: Problem) -> bool:
    return any(spec.range_m is not None for spec in problem.types)


def _plain(problem: Problem, legs: DenseLegs) -> Problem:
    """Several depots become a further place, whose legs are the least of any of theirs."""
    depots = sorted({problem.depot if spec.depot is None else spec.depot for spec in problem.types})

    def widened(matrix: Ints) -> Ints:
        matrix = np.vstack([matrix, matrix[depots].min(axis=0)])
        return np.column_stack([matrix, matrix[:, depots].min(axis=1)])

    if len(depots) > 1:
        legs, depots = DenseLegs(widened(legs.time_s), widened(legs.distance_m)), [legs.size]
    return Problem(problem.trips, legs, (depots or [problem.depot])[0], problem.capacity, problem.stop_time_s)
