"""What the tests of the bounds share."""

from dataclasses import replace

from commutepool.intake.generate import generate_community
from commutepool.model.legs import DenseLegs
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.prepare.setup import prepare
from commutepool.solve.closure import closure
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.task import Task


def one_vehicle_a_trip(problem, objective="fleet"):
    routes = [[2 * trip, 2 * trip + 1] for trip in range(len(problem.trips))]
    return Incumbent(Task(problem, objective), routes, lambda vehicles, distance_m: None)


def town(commuters, seed=0, **rules):
    return prepare(generate_community(commuters, seed), Rules(**rules), Settings()).problem


def relax(problem):
    """The problem on times and distances that no detour can beat."""
    legs = problem.matrix
    return replace(
        problem, legs=DenseLegs(closure(legs.time_s, problem.stop_time_s), closure(legs.distance_m))
    )
